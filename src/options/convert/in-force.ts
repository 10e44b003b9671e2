import type { ConvertedTable } from '../../core/conversion.js'
import type { ForeignFormat } from '../../core/foreign-formats.js'
import type { FormatOption } from '../../formats/foreign/readers.js'
import { type ConvertOptions, releasedSignalName } from './checks.js'

function signalInForce(
  { reading }: ConvertOptions,
  format: ForeignFormat,
  { table, totals }: ConvertedTable,
): object {
  const name = releasedSignalName(format)
  if (table === 'pileup') return { [name]: reading.signal === 'mutation' }
  // No one value stands for XML that has both signals.
  if (totals.mutation > 0 && totals.stop > 0) return {}
  const isStop = reading.signal ? reading.signal === 'stop' : totals.stop > 0
  return { [name]: isStop ? 'stop' : 'mut' }
}

/** For the summary: the options that applied, under their released names and with the values that the file settled. */
export function optionsInForce(
  options: ConvertOptions,
  { format, applied }: { format: ForeignFormat; applied: readonly FormatOption[] },
  converted: ConvertedTable,
): Record<string, unknown> {
  const { reading, mask, figures } = options
  const listed: Record<FormatOption, object> = {
    strand: { strand: reading.strand },
    'counting.strand': { filterStrand: reading.keptStrand },
    'counting.library': { library: reading.library },
    referenceName: { chrName: converted.references[0]!.name },
    signal: signalInForce(options, format, converted),
    sample: { sample: reading.sample ?? null },
  }
  return Object.assign({ format }, ...applied.map((option) => listed[option]), { mask, figures })
}

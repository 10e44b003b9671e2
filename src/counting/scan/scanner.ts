import { InputError, type Warning } from '../../core/errors.js'
import type { InputFile, NamedFile } from '../../core/files.js'
import {
  indexByName,
  type Interval,
  type ReferenceList,
  type Sequences,
  toIntervals,
} from '../../core/references.js'
import { formatCount, quote } from '../../core/wording.js'
import { openAlignments } from '../../formats/alignments.js'
import { type AlignmentSource, forEachRecord, type RecordVisitor } from '../../formats/record-batch.js'
import type { ReadLedger } from '../../core/counts.js'
import type { ReadFilters } from '../options.js'
import { Assembler, type AssemblerSettings, type MateSettings } from './assembler.js'
import { SampleChooser } from './downsample.js'
import type { FragmentVisitor } from './fragment.js'
import { matchReferences, missingReference } from './reference-match.js'
import { withMargin } from './regions.js'

export interface Scan extends MateSettings {
  alignments: InputFile
  /** A BAI or CSI index, for `filters.regions`. */
  index?: InputFile
  reference: NamedFile
  sequences: Sequences
  filters: ReadFilters
  /** Sees every record before any filter, in each pass. */
  inspector?: RecordVisitor
  onProgress?: (progress: { fraction: number; reads: number }) => void
  warn?: (warning: Warning) => void
}

function toHeaderIntervals(
  regions: readonly Interval[],
  fasta: Sequences,
  header: ReferenceList,
): Interval[] {
  const indices = indexByName(header)
  return withMargin(regions).flatMap(({ reference, start, end }) => {
    const index = indices.get(fasta.names[reference]!)
    return index === undefined
      ? []
      : [{ reference: index, start, end: Math.min(end, header.lengths[index]!) }]
  })
}

async function onePass(
  source: AlignmentSource,
  settings: AssemblerSettings & Pick<Scan, 'inspector'>,
  visitor: FragmentVisitor,
  report: (fraction: number, reads: number) => void,
): Promise<{ ledger: ReadLedger; unmatchedMates: number }> {
  const assembler = new Assembler(settings, visitor)
  for await (const batch of source.batches()) {
    assembler.addBatch(batch)
    if (settings.inspector) forEachRecord(settings.file, source, batch, settings.inspector)
    report(batch.fraction, assembler.seen)
  }
  const ledger = assembler.finish()
  return { ledger, unmatchedMates: assembler.unmatchedMates }
}

/** Filters leave some reads without a mate. If most reads 1 and most reads 2 have none, their names do not match. */
function warnOfUnmatchedMates({ warn }: Scan, { seen, dropped }: ReadLedger, unmatchedMates: number): void {
  const mapped = seen - (dropped.unmapped ?? 0)
  if (2 * unmatchedMates <= mapped / 2) return
  warn?.({
    code: 'MATES_NOT_FOUND',
    message:
      `At least ${formatCount(2 * unmatchedMates)} of ${formatCount(mapped)} mapped records are paired but found no mate, so ` +
      'they count alone, and twice where mates overlap. Give mates one name, or end their names in /1 and /2.',
  })
}

/** Hands every fragment of a file that passes the filters to `visitor`. Throws if none does. */
export async function scanAlignments(scan: Scan, visitor: FragmentVisitor): Promise<ReadLedger> {
  const { alignments, index, sequences, filters, onProgress } = scan
  const regions = toIntervals(filters.regions, sequences, 'counting.regions')
  const intervals = (header: ReferenceList): Interval[] => toHeaderIntervals(regions, sequences, header)
  const source = await openAlignments(alignments, {
    sequences,
    ...(index && regions.length > 0 && { regions: { index, intervals } }),
  })
  try {
    const { names, lengths } = source.references
    const fastaIndices = matchReferences(source.references, sequences, scan)
    const missing = (i: number): Error => missingReference(names[i]!, sequences, scan)
    const settings = {
      ...scan,
      file: alignments,
      regions,
      header: { lengths, fastaIndices, missing },
    }
    let share = 1
    if (filters.downsample !== null) {
      share = 0.5
      const chooser = new SampleChooser(filters.downsample)
      await onePass(source, settings, chooser, (done, reads) => onProgress?.({ fraction: done / 2, reads }))
      visitor = chooser.filter(visitor)
    }
    const { ledger, unmatchedMates } = await onePass(source, settings, visitor, (done, reads) =>
      onProgress?.({ fraction: 1 - share + share * done, reads }),
    )
    if (ledger.used === 0) throw noUsableReads(alignments, ledger, filters)
    warnOfUnmatchedMates(scan, ledger, unmatchedMates)
    onProgress?.({ fraction: 1, reads: ledger.seen })
    return ledger
  } finally {
    await source.close()
  }
}

export function noUsableReads(file: NamedFile, reads: ReadLedger, filters: object): InputError {
  const causes = Object.entries(reads.dropped)
    .sort(([, a], [, b]) => b - a)
    .map(([reason, count]) => {
      const value = (filters as Record<string, unknown>)[reason]
      if (value === undefined) return `${formatCount(count)} as ${reason}`
      return `${formatCount(count)} by the filter ${reason}${Array.isArray(value) ? '' : ` (${JSON.stringify(value)})`}`
    })
  return new InputError('NO_USABLE_READS', {
    message:
      reads.seen === 0
        ? `${quote(file.name)} has no record to count. Check that the alignment ran, and any regions.`
        : `All ${formatCount(reads.seen)} records of ${quote(file.name)} were dropped: ${causes.join(', ')}. ` +
          'Loosen that filter, or check the alignment.',
    details: { file: file.name, reads },
  })
}

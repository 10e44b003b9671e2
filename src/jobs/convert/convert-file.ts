import { join } from 'node:path'
import { excerptRates } from '../../analysis/pileup/excerpt-rates.js'
import { CONVERTED_TABLES, type ConvertedTable, type SignalExcerpt } from '../../core/conversion.js'
import { InputError, type Warning } from '../../core/errors.js'
import type { InputFile } from '../../core/files.js'
import type { ForeignFormat } from '../../core/foreign-formats.js'
import { RangeSet } from '../../core/range-set.js'
import { quote } from '../../core/wording.js'
import type { StepContext } from '../../engine/definition.js'
import { convertPileups, convertReactivities } from '../../formats/foreign/convert.js'
import { readPileupExcerpts, readReactivityExcerpts } from '../../formats/foreign/excerpts.js'
import type { ForeignOptions } from '../../formats/foreign/options.js'
import { chooseReader, type ForeignReader, type FormatOption } from '../../formats/foreign/readers.js'
import { ReferenceBook } from '../../formats/positions/place.js'
import { profileEmpty } from '../../formats/reactivity/source.js'
import { checkFormatOptions } from '../../options/convert/checks.js'
import type { ConvertRequest } from '../../options/convert/schema.js'
import { withOptionalFasta } from '../inputs/optional-fasta.js'

export interface Conversion {
  request: ConvertRequest
  input: InputFile
  /** The file of stops, if `input` has only the mutations. */
  stops: InputFile | undefined
  fasta: InputFile | undefined
}

export async function openConversion({
  request,
  input,
  stops,
}: Conversion): Promise<{ format: ForeignFormat; reader: ForeignReader; applied: FormatOption[] }> {
  const { format, reader } = await chooseReader(input, stops, request.format)
  return { format, reader, applied: checkFormatOptions(request, { name: input.name, format }, reader) }
}

async function readExcerpts(
  context: StepContext,
  { table, references }: ConvertedTable,
): Promise<SignalExcerpt[]> {
  const name = CONVERTED_TABLES[table]
  const file = { name, path: context.artifactPath(name) }
  if (table === 'reactivity') return readReactivityExcerpts(file, references)
  return (await readPileupExcerpts(file, references)).map(excerptRates)
}

export async function convertFile(
  conversion: Conversion,
  context: StepContext,
): Promise<Record<string, unknown>> {
  const { request, input, fasta } = conversion
  const { format, reader, applied } = await openConversion(conversion)
  const { strand = '+', filterStrand = '+', library = 'forward', sample, figures = false } = request
  const isMutation = request.rfCountMutations ?? (request.rfNormSignal && request.rfNormSignal === 'mut')
  const warnings = new Map<string, Warning>()
  const converted = await withOptionalFasta(
    fasta,
    context.scratchDir,
    async (sequences): Promise<ConvertedTable> => {
      const book = new ReferenceBook(sequences)
      const reading: ForeignOptions = {
        strand,
        filterStrand,
        library,
        name: request.chrName,
        sample,
        signal: isMutation === undefined ? undefined : isMutation ? 'mutation' : 'stop',
        book,
        warn: (warning) => void warnings.set(warning.code, warning),
      }
      const common = {
        book,
        mask: new RangeSet([]),
        onProgress: (fraction: number) => context.onProgress({ fraction }),
      }
      if ('pileups' in reader) {
        const inputs = await reader.pileups(reading)
        const path = context.artifactPath(CONVERTED_TABLES.pileup)
        return convertPileups(inputs, { ...common, path, spillPath: join(context.scratchDir, 'rows') })
      }
      const source = await reader.reactivities(reading)
      return convertReactivities(input, source, {
        ...common,
        path: context.artifactPath(CONVERTED_TABLES.reactivity),
      })
    },
  )
  if (converted.rows === 0) {
    const remedy =
      warnings.get('STRAND_FILTERED')?.message ??
      'Check the file, and give "format" if that is not what it is.'
    throw new InputError('INSUFFICIENT_DATA', {
      message: `${quote(input.name)}, read as ${format}, has no position with data. ${remedy}`,
      details: { file: input.name, format },
    })
  }
  const isReactivity = converted.table === 'reactivity'
  if (isReactivity && converted.totals.mutation + converted.totals.stop === 0)
    context.warn(profileEmpty(input))
  for (const warning of warnings.values()) context.warn(warning)
  if (figures)
    await context.save('results', { format, converted, excerpts: await readExcerpts(context, converted) })
  const all: Record<FormatOption, unknown> = {
    strand,
    filterStrand,
    library,
    chrName: converted.references[0]!.name,
    rfCountMutations: request.rfCountMutations ?? false,
    rfNormSignal: request.rfNormSignal ?? (isReactivity && converted.totals.stop ? 'stop' : 'mut'),
    sample: sample ?? null,
  }
  const options = { format, ...Object.fromEntries(applied.map((option) => [option, all[option]])), figures }
  return { options, format, ...converted }
}

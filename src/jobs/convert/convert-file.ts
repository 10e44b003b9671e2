import { join } from 'node:path'
import { CONVERTED_TABLES, type ConvertedTable } from '../../core/conversion.js'
import { InputError, type Warning } from '../../core/errors.js'
import type { InputFile } from '../../core/files.js'
import type { ForeignFormat } from '../../core/foreign-formats.js'
import { checkRangesOfTable, RangeSet } from '../../core/range-set.js'
import { type Range, toIntervals } from '../../core/references.js'
import { quote } from '../../core/wording.js'
import type { FileOpener, JobFile, TaskContext, TaskOutputs } from '../../engine/task.js'
import { convertPileups, convertReactivities } from '../../formats/foreign/convert.js'
import type { ForeignOptions } from '../../formats/foreign/options.js'
import { chooseReader, type ForeignReader, type FormatOption } from '../../formats/foreign/readers.js'
import { ReferenceBook } from '../../formats/positions/place.js'
import { profileEmpty } from '../../formats/reactivity/source.js'
import { checkFormatOptions, type ConvertOptions } from '../../options/convert/checks.js'
import { optionsInForce } from '../../options/convert/in-force.js'
import { withOptionalFasta } from '../inputs/fasta.js'
import type { ConvertSummary } from './summary.js'

interface Conversion {
  input: JobFile
  /** The file of stops, if `input` has only the mutations. */
  stops: JobFile | null
  fasta: JobFile | null
  options: ConvertOptions
}

interface OpenConversion {
  file: InputFile
  format: ForeignFormat
  reader: ForeignReader
  applied: FormatOption[]
}

export interface Converted {
  format: ForeignFormat
  converted: ConvertedTable
}

/** Reads the first lines of the input, and refuses the options that its format has no use for. */
export async function openConversion(
  { input, stops, fasta, options }: Conversion,
  context: FileOpener,
): Promise<OpenConversion> {
  const file = await context.open(input)
  const { format, reader } = await chooseReader(file, stops && (await context.open(stops)), options.format)
  const applied = checkFormatOptions(options, { name: file.name, format, hasFasta: fasta !== null }, reader)
  return { file, format, reader, applied }
}

async function writeTable(
  { file, reader }: OpenConversion,
  reading: ForeignOptions,
  mask: readonly Range[],
  context: TaskOutputs,
): Promise<ConvertedTable> {
  const destination = {
    path: context.artifactPath(CONVERTED_TABLES['pileups' in reader ? 'pileup' : 'reactivity']),
    spillPath: join(context.scratchDir, 'rows'),
    book: reading.book,
    mask: new RangeSet(mask),
    onProgress: (fraction: number) => context.onProgress({ fraction }),
  }
  if ('pileups' in reader) return convertPileups(await reader.pileups(reading), destination)
  return convertReactivities(file, await reader.reactivities(reading), destination)
}

export async function convertFile(
  conversion: Conversion,
  context: TaskContext<ConvertSummary>,
): Promise<Converted> {
  const { fasta, options } = conversion
  const { mask } = options
  const opened = await openConversion(conversion, context)
  const { file, format } = opened
  const warnings = new Map<string, Warning>()
  const warn = (warning: Warning): void => void warnings.set(warning.code, warning)
  const converted = await withOptionalFasta(context, fasta, async (sequences) => {
    if (sequences) toIntervals(mask, sequences, 'mask')
    const book = new ReferenceBook(sequences)
    const table = await writeTable(opened, { ...options.reading, book, warn }, mask, context)
    if (!sequences) checkRangesOfTable(mask, book, 'mask')
    return table
  })
  if (converted.rows === 0) {
    const checkFile = mask.length > 0 ? 'Check "mask" and the file' : 'Check the file'
    const remedy =
      warnings.get('STRAND_FILTERED')?.message ?? `${checkFile}, and give "format" if that is not what it is.`
    throw new InputError('INSUFFICIENT_DATA', {
      message: `${quote(file.name)}, read as ${format}, has no position with data. ${remedy}`,
      details: { file: file.name, format },
    })
  }
  if (converted.table === 'reactivity' && converted.totals.mutation + converted.totals.stop === 0)
    context.warn(profileEmpty(file))
  for (const warning of warnings.values()) context.warn(warning)
  context.addToSummary({ options: optionsInForce(options, opened, converted), format, ...converted })
  return { format, converted }
}

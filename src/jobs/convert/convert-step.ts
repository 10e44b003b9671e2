import { join } from 'node:path'
import { InputError, type Warning } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { quote } from '../../core/wording.js'
import type { ForeignOptions } from '../../formats/foreign/options.js'
import { COUNT } from '../../formats/pileup/columns.js'
import {
  type PileupInput,
  type RowVisitor,
  scanIfOrdered,
  scanSorted,
} from '../../formats/pileup/ordered-rows.js'
import { hasReads, PileupWriter } from '../../formats/pileup/write.js'
import { ReferenceBook, repeatedPlace } from '../../formats/positions/place.js'
import { profileEmpty, type ReactivitySource, VALUE } from '../../formats/reactivity/source.js'
import { ModtectorWriter } from '../../formats/reactivity/write-modtector.js'
import type { StepContext } from '../../engine/definition.js'
import { withOptionalFasta } from '../inputs/optional-fasta.js'
import { chooseReader, type Conversion, type FormatOption } from './formats.js'
import { ARTIFACTS, type ConvertSummary, RowCensus } from './result.js'
import type { ConvertRequest } from '../../options/convert/schema.js'

type Written = Omit<ConvertSummary, 'format'>

async function writePileup(
  inputs: PileupInput[],
  book: ReferenceBook,
  context: StepContext,
): Promise<Written> {
  const extras = {
    effectiveDepth: inputs.some(({ source }) => source.effectiveDepth),
    stopDepth: inputs.some(({ source }) => source.stopDepth),
  }
  /** Writes the table from the start. Gives nothing if `scan` gives up. */
  const attempt = async (
    scan: (visit: RowVisitor) => Promise<boolean | void>,
  ): Promise<Written | undefined> => {
    const writer = new PileupWriter(context.artifactPath(ARTIFACTS.pileup), extras)
    const census = new RowCensus()
    const totals = { depth: 0, mutations: 0, stops: 0 }
    const finished = await scan((row, reference) => {
      if (!hasReads(row.counts)) return
      writer.write(row)
      census.add(row, reference)
      totals.depth += row.counts[COUNT.depth]!
      totals.mutations += row.counts[COUNT.mutations]!
      totals.stops += row.counts[COUNT.stops]!
    }).finally(() => writer.close())
    return finished === false
      ? undefined
      : { table: 'pileup', rows: census.rows, references: census.references, totals }
  }
  const options = {
    onProgress: (fraction: number) => context.onProgress({ fraction }),
    spillPath: join(context.scratchDir, 'rows'),
  }
  // Most files are in order already, and then need no scratch space.
  const streamed =
    inputs.length === 1
      ? await attempt((visit) => scanIfOrdered(inputs[0]!, book, visit, options))
      : undefined
  return streamed ?? (await attempt((visit) => scanSorted(inputs, book, visit, options)))!
}

async function writeReactivity(
  file: NamedFile,
  source: ReactivitySource,
  book: ReferenceBook,
  context: StepContext,
): Promise<Written> {
  const writer = new ModtectorWriter(context.artifactPath(ARTIFACTS.reactivity))
  const census = new RowCensus()
  const totals = { mutation: 0, stop: 0 }
  const last = { reference: -1, strand: '', position: 0 }
  await source
    .scan(
      (row) => {
        const reference = book.locate(file, row)
        if (reference === last.reference && row.strand === last.strand && row.position === last.position)
          throw repeatedPlace(file, row)
        last.reference = reference
        last.strand = row.strand
        last.position = row.position
        const ownLetter = row.letter
        row.letter = book.letterAt(file, reference, row)
        writer.write(row)
        // A reader of a format without bases never sets the letter of the row that it reuses.
        row.letter = ownLetter
        census.add(row, reference)
        if (!Number.isNaN(row.values[VALUE.mutation.reactivity])) totals.mutation++
        if (!Number.isNaN(row.values[VALUE.stop.reactivity])) totals.stop++
      },
      { onProgress: (fraction) => context.onProgress({ fraction }) },
    )
    .finally(() => writer.close())
  if (totals.mutation + totals.stop === 0) context.warn(profileEmpty(file))
  return { table: 'reactivity', rows: census.rows, references: census.references, totals }
}

function readingOptions(request: ConvertRequest): Omit<ForeignOptions, 'book' | 'warn'> {
  const {
    strand = '+',
    filterStrand = '+',
    library = 'forward',
    chrName: name,
    rfNormSignal,
    sample,
  } = request
  return {
    strand,
    filterStrand,
    library,
    name,
    sample,
    signal: rfNormSignal === 'mut' ? 'mutation' : rfNormSignal,
  }
}

/** The options that applied, with the values that the file settled. */
function resolvedOptions(
  request: ConvertRequest,
  takes: FormatOption[],
  { references, totals }: Written,
): Record<string, unknown> {
  const { strand, filterStrand, library } = readingOptions(request)
  const all: Record<FormatOption, unknown> = {
    strand,
    filterStrand,
    library,
    chrName: references[0]!.name,
    rfCountMutations: request.rfCountMutations ?? false,
    rfNormSignal: request.rfNormSignal ?? (totals.stop ? 'stop' : 'mut'),
    sample: request.sample ?? null,
  }
  return Object.fromEntries(takes.map((option) => [option, all[option]]))
}

export async function convert(
  conversion: Conversion,
  context: StepContext,
): Promise<Record<string, unknown>> {
  const {
    request,
    inputs: [file],
    fasta,
  } = conversion
  const { format, reader } = await chooseReader(conversion)
  const warnings = new Map<string, Warning>()
  const written = await withOptionalFasta(fasta, context.scratchDir, async (sequences) => {
    const book = new ReferenceBook(sequences)
    const options: ForeignOptions = {
      ...readingOptions(request),
      book,
      warn: (warning) => void warnings.set(warning.code, warning),
    }
    if ('pileups' in reader) return writePileup(await reader.pileups(options), book, context)
    return writeReactivity(file, await reader.reactivities(options), book, context)
  })
  if (written.rows === 0) {
    const remedy =
      warnings.get('STRAND_FILTERED')?.message ??
      'Check the file, and give "format" if that is not what it is.'
    throw new InputError('INSUFFICIENT_DATA', {
      message: `${quote(file.name)}, read as ${format}, has no position with data. ${remedy}`,
      details: { file: file.name, format },
    })
  }
  for (const warning of warnings.values()) context.warn(warning)
  const options = {
    format,
    ...resolvedOptions(request, reader.takes, written),
    figures: request.figures ?? false,
  }
  return { options, format, ...written }
}

// Streams the rows of another tool's file into one of our two tables.
import type { ConvertedPileup, ConvertedReactivities } from '../../core/conversion.js'
import type { NamedFile } from '../../core/files.js'
import type { RangeSet } from '../../core/range-set.js'
import type { ReadOptions } from '../bytes.js'
import { COUNT } from '../pileup/columns.js'
import { type PileupInput, type RowVisitor, scanIfOrdered, scanSorted } from '../pileup/ordered-rows.js'
import { hasReads, PileupWriter } from '../pileup/write.js'
import { type ReferenceBook, repeatedPlace } from '../positions/place.js'
import { newReactivityRow, type ReactivityRow, type ReactivitySource, VALUE } from '../reactivity/source.js'
import { ModtectorWriter } from '../reactivity/write-modtector.js'
import { RowCensus } from './row-census.js'

export interface Destination extends ReadOptions {
  path: string
  book: ReferenceBook
  /** These positions get no row in a pileup, and a row without values among reactivities. */
  mask: RangeSet
}

/** `spillPath` is a scratch file, for inputs that must be sorted. */
export async function convertPileups(
  inputs: readonly PileupInput[],
  destination: Destination & { spillPath: string },
): Promise<ConvertedPileup> {
  const { path, book, mask } = destination
  const extras = {
    effectiveDepth: inputs.some(({ source }) => source.effectiveDepth),
    stopDepth: inputs.some(({ source }) => source.stopDepth),
  }
  /** Writes the table from the start. Returns nothing if `scan` gives up. */
  const attempt = async (
    scan: (visit: RowVisitor) => Promise<boolean | void>,
  ): Promise<ConvertedPileup | undefined> => {
    const writer = new PileupWriter(path, extras)
    const census = new RowCensus()
    const totals = { depth: 0, mutations: 0, stops: 0 }
    const finished = await scan((row, reference) => {
      if (!hasReads(row.counts) || mask.has(row.name, row.position)) return
      writer.write(row)
      census.add(row, reference)
      totals.depth += row.counts[COUNT.depth]!
      totals.mutations += row.counts[COUNT.mutations]!
      totals.stops += row.counts[COUNT.stops]!
    }).finally(() => writer.close())
    if (finished === false) return undefined
    return { table: 'pileup', rows: census.rows, references: census.references, totals }
  }
  // Most files are in order already, and then need no scratch space.
  const streamed =
    inputs.length === 1
      ? await attempt((visit) => scanIfOrdered(inputs[0]!, book, visit, destination))
      : undefined
  return streamed ?? (await attempt((visit) => scanSorted(inputs, book, visit, destination)))!
}

export async function convertReactivities(
  file: NamedFile,
  source: ReactivitySource,
  { path, book, mask, onProgress }: Destination,
): Promise<ConvertedReactivities> {
  const writer = new ModtectorWriter(path)
  const census = new RowCensus()
  const totals = { mutation: 0, stop: 0 }
  // The source's row is left as it is, because its reader may go on using it.
  const written = newReactivityRow()
  const noValues = written.values
  let lastReference = -1
  const write = (row: ReactivityRow): void => {
    const reference = book.locate(file, row)
    if (reference === lastReference && row.strand === written.strand && row.position === written.position)
      throw repeatedPlace(file, row)
    lastReference = reference
    written.name = row.name
    written.strand = row.strand
    written.position = row.position
    written.letter = book.letterAt(file, reference, row)
    written.values = mask.has(row.name, row.position) ? noValues : row.values
    writer.write(written)
    census.add(written, reference)
    if (!Number.isNaN(written.values[VALUE.mutation.reactivity])) totals.mutation++
    if (!Number.isNaN(written.values[VALUE.stop.reactivity])) totals.stop++
  }
  await source.scan(write, { onProgress }).finally(() => writer.close())
  return { table: 'reactivity', rows: census.rows, references: census.references, totals }
}

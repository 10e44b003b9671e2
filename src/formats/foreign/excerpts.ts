// Which references have the most rows is known only once a table is written, so their excerpts are read back from it.
import type { ConvertedReference, Excerpt, PileupExcerpt, SignalExcerpt } from '../../core/conversion.js'
import type { NamedFile } from '../../core/files.js'
import { COUNT } from '../pileup/columns.js'
import { openPileupTable } from '../pileup/read.js'
import type { Place } from '../positions/place.js'
import { VALUE } from '../reactivity/source.js'
import { openReactivityTable } from '../reactivity/table.js'

const MOST_EXCERPTS = 6
const MOST_POSITIONS = 5000

function emptyExcerpts<Column extends string>(
  references: readonly ConvertedReference[],
  newColumns: (newColumn: () => Float64Array) => Record<Column, Float64Array>,
): Excerpt<Column>[] {
  const largest = references.toSorted((a, b) => b.rows - a.rows).slice(0, MOST_EXCERPTS)
  return largest.map((reference) => {
    const length = Math.min(reference.end - reference.start + 1, MOST_POSITIONS)
    const letters = Array.from({ length }, () => ' ')
    return { ...reference, letters, columns: newColumns(() => new Float64Array(length).fill(NaN)) }
  })
}

/** If an excerpt holds the row's place, notes its letter there and has `fill` note its values. */
function addRow<Column extends string>(
  excerpts: readonly Excerpt<Column>[],
  { name, strand, position, letter }: Place,
  fill: (columns: Record<Column, Float64Array>, index: number) => void,
): void {
  const excerpt = excerpts.find((one) => one.name === name && one.strand === strand)
  if (!excerpt || position - excerpt.start >= MOST_POSITIONS) return
  excerpt.letters[position - excerpt.start] = String.fromCharCode(letter)
  fill(excerpt.columns, position - excerpt.start)
}

export async function readPileupExcerpts(
  file: NamedFile,
  references: readonly ConvertedReference[],
): Promise<PileupExcerpt[]> {
  const excerpts = emptyExcerpts(references, (newColumn) => ({
    mutations: newColumn(),
    stops: newColumn(),
    depth: newColumn(),
    effectiveDepth: newColumn(),
    stopDepth: newColumn(),
  }))
  const source = await openPileupTable(file)
  await source.scan((row) =>
    addRow(excerpts, row, (columns, index) => {
      columns.mutations[index] = row.counts[COUNT.mutations]!
      columns.stops[index] = row.counts[COUNT.stops]!
      columns.depth[index] = row.counts[COUNT.depth]!
      if (source.effectiveDepth) columns.effectiveDepth[index] = row.counts[COUNT.effectiveDepth]!
      if (source.stopDepth) columns.stopDepth[index] = row.counts[COUNT.stopDepth]!
    }),
  )
  return excerpts
}

export async function readReactivityExcerpts(
  file: NamedFile,
  references: readonly ConvertedReference[],
): Promise<SignalExcerpt[]> {
  const excerpts = emptyExcerpts(references, (newColumn) => ({ mutation: newColumn(), stop: newColumn() }))
  const source = await openReactivityTable(file, {})
  await source.scan((row) =>
    addRow(excerpts, row, (columns, index) => {
      columns.mutation[index] = row.values[VALUE.mutation.reactivity]!
      columns.stop[index] = row.values[VALUE.stop.reactivity]!
    }),
  )
  return excerpts
}

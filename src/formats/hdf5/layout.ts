import type { Warning } from '../../core/errors.js'
import type { ReferenceList, Strand } from '../../core/references.js'
import { type Column, type Row, rowsOf, type Tracks } from '../../core/tracks.js'
import { formatCount } from '../../core/wording.js'
import { cellCount, type ChunkedDataset, type GroupWriter, type NumberArray } from './datasets.js'
import { rememberLast } from '../../core/parts.js'

/** Past this many rows × longest length, rows are joined end to end instead of padded. */
const MOST_PADDED_POSITIONS = 50_000_000

export const RAGGED_WARNING: Warning = {
  code: 'RAGGED_LAYOUT',
  message:
    `Padding every reference to the longest would take more than ${formatCount(MOST_PADDED_POSITIONS)} positions, so the ` +
    'HDF5 datasets are ragged: row i runs from offsets[i] to offsets[i + 1].',
}

export const UNKNOWN_LETTER = 0x4e

/** Ragged files are mostly empty, and a small chunk is more often wholly so. */
const CHUNK_POSITIONS = { padded: 8192, ragged: 2048 }

/** `length` slots from `slot` on lie at `place`, counted in positions from the dataset's start. */
export interface Run {
  place: number
  slot: number
  length: number
}

/** Where the slots of some tracks lie in a file's per-position datasets. */
export interface FileLayout {
  kind: 'padded' | 'ragged'
  /** The leading dimensions of such a dataset: rows × longest length, or the sum of the lengths. */
  shape: number[]
  /** By place. */
  runs: Run[]
}

export interface TracksLayout extends FileLayout {
  references: ReferenceList
  /** The tracks of each part, and the slot of the whole at which each begins. */
  parts: readonly (() => Tracks)[]
  firstSlots: number[]
  /** Their slots count within their parts. */
  rows: Row[]
  /** The place of each row's first position, and then the end. */
  offsets: number[]
}

const longest = (lengths: readonly number[]): number =>
  lengths.reduce((most, length) => Math.max(most, length), 0)

/** Lays rows of these lengths out in a file. */
export function placeRows(
  lengths: readonly number[],
  kind: FileLayout['kind'],
): Pick<TracksLayout, 'kind' | 'shape' | 'offsets'> {
  const width = longest(lengths)
  const offsets = [0]
  for (const length of lengths) offsets.push(offsets.at(-1)! + (kind === 'padded' ? width : length))
  return { kind, offsets, shape: kind === 'padded' ? [lengths.length, width] : [offsets.at(-1)!] }
}

export function layoutOf(source: Tracks | readonly (() => Tracks)[]): TracksLayout {
  const parts = 'segments' in source ? [() => source] : source
  const { references } = parts[0]!()
  const firstSlots = [0]
  const firstSlotByRow: number[] = []
  const rows = parts.flatMap((load) => {
    const tracks = load()
    const own = rowsOf(tracks)
    for (let row = 0; row < own.length; row++) firstSlotByRow.push(firstSlots.at(-1)!)
    firstSlots.push(firstSlots.at(-1)! + tracks.letters.length)
    return own
  })
  const lengths = rows.map((row) => references.lengths[row.reference]!)
  const placed = placeRows(
    lengths,
    rows.length * longest(lengths) > MOST_PADDED_POSITIONS ? 'ragged' : 'padded',
  )
  const runs = rows.flatMap((row, index) =>
    row.segments.map(({ start, end, offset }) => ({
      place: placed.offsets[index]! + start,
      slot: firstSlotByRow[index]! + offset,
      length: end - start,
    })),
  )
  return { ...placed, runs, references, parts, firstSlots, rows }
}

function firstRunPast(runs: readonly Run[], place: number): number {
  let low = 0
  for (let high = runs.length; low < high;) {
    const middle = (low + high) >>> 1
    if (runs[middle]!.place + runs[middle]!.length <= place) low = middle + 1
    else high = middle
  }
  return low
}

/** Finds the next cell that lies in a run, in a dataset with `width` cells per position. */
export function nextCellIn(runs: readonly Run[], width: number): (start: number) => number {
  return (start) => Math.max(start, (runs[firstRunPast(runs, start / width)]?.place ?? Infinity) * width)
}

/** Visits the runs inside `count` places from `first`, each with its distance from `first`. False if none. */
export function forEachRun(
  runs: readonly Run[],
  first: number,
  count: number,
  visit?: (at: number, slot: number, length: number) => void,
): boolean {
  const low = firstRunPast(runs, first)
  let next = low
  for (; next < runs.length && runs[next]!.place < first + count; next++) {
    const { place, slot, length } = runs[next]!
    const from = Math.max(place, first)
    visit?.(from - first, slot + from - place, Math.min(place + length, first + count) - from)
  }
  return next > low
}

export interface CellFormat extends Pick<ChunkedDataset, 'type' | 'background'> {
  /** The dimensions that follow the position. Default: none. */
  cell?: number[]
}

/** Sets the cells of `length` slots from `slot` on, starting at position `at`. */
export type CopySlots = (cells: NumberArray, at: number, slot: number, length: number) => void

export function positionDataset(
  layout: FileLayout,
  { type, background, cell = [] }: CellFormat,
  copy: CopySlots,
): ChunkedDataset {
  const width = cellCount(cell)
  return {
    type,
    background,
    shape: [...layout.shape, ...cell],
    chunkCells: CHUNK_POSITIONS[layout.kind] * width,
    nextCell: nextCellIn(layout.runs, width),
    fill: (cells, start) =>
      forEachRun(layout.runs, start / width, cells.length / width, (at, slot, length) =>
        copy(cells, at, slot, length),
      ),
  }
}

/** Copies from the part that has the slot. Slots must be asked for in order, so that each part is loaded once. */
export function copyInParts({ firstSlots }: TracksLayout, copierOf: (part: number) => CopySlots): CopySlots {
  const copierOfPart = rememberLast(copierOf)
  let part = 0
  return (cells, at, slot, length) => {
    while (slot >= firstSlots[part + 1]!) part++
    copierOfPart(part)(cells, at, slot - firstSlots[part]!, length)
  }
}

function copyColumn(layout: TracksLayout, columnOf: (part: number) => Column, width = 1): CopySlots {
  return copyInParts(layout, (part) => {
    const column = columnOf(part)
    return (cells, at, slot, length) =>
      cells.set(column.subarray(slot * width, (slot + length) * width), at * width)
  })
}

export function columnDataset(
  layout: TracksLayout,
  columnOf: (part: number) => Column,
  format: CellFormat,
): ChunkedDataset {
  return positionDataset(layout, format, copyColumn(layout, columnOf, format.cell?.[0]))
}

function rowSequences({ references, parts, rows }: TracksLayout): string[] {
  const starts = [0]
  for (const length of references.lengths) starts.push(starts.at(-1)! + length)
  const all = Buffer.alloc(starts.at(-1)!, UNKNOWN_LETTER)
  for (const load of parts) {
    const { segments, letters } = load()
    for (const { reference, start, end, offset } of segments)
      all.set(letters.subarray(offset, offset + end - start), starts[reference]! + start)
  }
  return rows.map(({ reference }) => all.toString('latin1', starts[reference], starts[reference + 1]))
}

/** Says what each row is. `segments` lists (row, 0-based start, end) for the stretches that can hold data. */
export function writeLayout(group: GroupWriter, layout: TracksLayout): void {
  const { references, parts, rows } = layout
  const segments = rows.flatMap((row, index) => row.segments.flatMap(({ start, end }) => [index, start, end]))
  group.setAttributes({ layout: layout.kind })
  group.add('names', { strings: rows.map((row) => references.names[row.reference]!) })
  group.add('strands', { strings: rows.map((row): Strand => row.strand) })
  group.add('lengths', { type: 'int64', values: rows.map((row) => references.lengths[row.reference]!) })
  group.add('segments', { type: 'uint32', values: segments, shape: [segments.length / 3, 3] })
  if (layout.kind === 'padded') {
    group.add('sequences', { strings: rowSequences(layout) })
  } else {
    group.add('offsets', { type: 'int64', values: layout.offsets })
    group.add(
      'sequences',
      columnDataset(layout, (part) => parts[part]!().letters, { type: 'uint8', background: UNKNOWN_LETTER }),
    )
  }
}

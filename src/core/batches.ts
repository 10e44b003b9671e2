// How tables of positions are cut into the parts of parts.ts, and joined again.
import { InputError } from './errors.js'
import type { Parts } from './parts.js'
import type { ReferenceList } from './references.js'
import {
  type Column,
  type RowRange,
  type Segment,
  slotCount,
  type Tracks,
  WHOLE_LAYOUT_BASES,
} from './tracks.js'
import { formatCount } from './wording.js'

export const BATCHING = {
  /** A count or a profile of more positions than this is made in batches. */
  mostWholePositions: 4_000_000,
  /** But not on a FASTA of up to so many bases. */
  mostWholeBases: WHOLE_LAYOUT_BASES,
  /** A batch takes references until it has this many bases. No reference is ever divided. */
  batchBases: 2 ** 18,
}

/** The most positions that are ever in memory at once. */
export const MOST_POSITIONS = 100_000_000

/** What was begun in one piece must be begun again in batches. */
export class NeedsBatches extends Error {}

/** The references [first, end). */
export type ReferenceBatch = Pick<RowRange, 'first' | 'end'>

/** Any object of per-position columns, which may be nested. */
export interface Tracked {
  tracks: Tracks
}

export function needsBatches({ lengths }: ReferenceList, positions: number): boolean {
  if (positions <= BATCHING.mostWholePositions || lengths.length < 2) return false
  return lengths.reduce((sum, length) => sum + length, 0) > BATCHING.mostWholeBases
}

/** They depend on the FASTA alone, so that every sample has the same. */
export function referenceBatches({ lengths }: ReferenceList): ReferenceBatch[] {
  const batches: ReferenceBatch[] = []
  let bases = Infinity
  lengths.forEach((length, reference) => {
    if (bases + length > BATCHING.batchBases) {
      batches.push({ first: reference, end: reference })
      bases = 0
    }
    bases += length
    batches.at(-1)!.end++
  })
  return batches
}

/** For each reference, the index of its batch. */
export function batchIndices(batches: readonly ReferenceBatch[]): Int32Array {
  const indices = new Int32Array(batches.at(-1)!.end)
  batches.forEach(({ first, end }, index) => indices.fill(index, first, end))
  return indices
}

/** The rows of each part, with the stretches that lie on them. */
export function dealIntoParts<Stretch extends Pick<Segment, 'reference' | 'strand'>>(
  references: ReferenceList,
  stretches: readonly Stretch[],
): { rows: RowRange; stretches: Stretch[] }[] {
  const batches = referenceBatches(references)
  const batchOf = batchIndices(batches)
  const parts = (['+', '-'] as const).flatMap((strand) =>
    batches.map((batch) => ({ rows: { ...batch, strand }, stretches: [] as Stretch[] })),
  )
  for (const stretch of stretches) {
    const index = batchOf[stretch.reference]! + (stretch.strand === '-' ? batches.length : 0)
    parts[index]!.stretches.push(stretch)
  }
  return parts
}

/** For each batch of references, its parts on both strands. */
export function byBatch<Part>(parts: readonly Part[]): (readonly Part[])[] {
  if (parts.length === 1) return [parts]
  const batches = parts.length / 2
  return parts.slice(0, batches).map((plus, index) => [plus, parts[batches + index]!])
}

/** An object like the first, with each column replaced by what `make` gives for those in its place. */
function mapColumns(all: readonly unknown[], make: (columns: Column[]) => Column): unknown {
  const first = all[0]
  if (ArrayBuffer.isView(first)) return make(all as Column[])
  if (typeof first !== 'object' || first === null) return first
  const fieldOf = (name: string): unknown[] => all.map((one) => (one as Record<string, unknown>)[name])
  return Object.fromEntries(Object.keys(first).map((name) => [name, mapColumns(fieldOf(name), make)]))
}

function newColumn(like: Column, length: number): Column {
  return new (like.constructor as new (length: number) => Column)(length)
}

function renumbered(segments: readonly Segment[]): Segment[] {
  let offset = 0
  return segments.map(({ reference, strand, start, end }) => {
    offset += end - start
    return { reference, strand, start, end, offset: offset - (end - start) }
  })
}

/** A copy that has only `kept`, which are among the table's segments and in their order. */
export function cutSlots<Table extends Tracked>(
  { tracks, ...columns }: Table,
  kept: readonly Segment[],
  part?: RowRange,
): Table {
  const segments = renumbered(kept)
  const cut = ([column]: Column[]): Column => {
    const width = column!.length / tracks.letters.length || 0
    const copy = newColumn(column!, width * slotCount(segments))
    kept.forEach(({ start, end, offset }, index) => {
      const values = column!.subarray(width * offset, width * (offset + end - start))
      copy.set(values, width * segments[index]!.offset)
    })
    return copy
  }
  const letters = cut([tracks.letters]) as Uint8Array
  return {
    ...(mapColumns([columns], cut) as Table),
    tracks: { references: tracks.references, segments, letters, ...(part && { part }) },
  }
}

/** The tables end to end. A column that one of them leaves empty is 0 there. */
export function joinSlots<Table extends Tracked>(tables: readonly Table[]): Table {
  if (tables.length === 1) return tables[0]!
  const segments = renumbered(tables.flatMap(({ tracks }) => tracks.segments))
  const sizes = tables.map(({ tracks }) => tracks.letters.length)
  const join = (columns: Column[]): Column => {
    const width = columns.reduce((most, { length }, index) => Math.max(most, length / sizes[index]! || 0), 0)
    const joined = newColumn(columns[0]!, width * slotCount(segments))
    let slot = 0
    columns.forEach((column, index) => {
      joined.set(column, width * slot)
      slot += sizes[index]!
    })
    return joined
  }
  const letters = join(tables.map(({ tracks }) => tracks.letters)) as Uint8Array
  const columns = tables.map(({ tracks: _tracks, ...rest }) => rest)
  return {
    ...(mapColumns(columns, join) as Table),
    tracks: { references: tables[0]!.tracks.references, segments, letters },
  }
}

/** Refuses to put more than the limit in memory. `purpose` names what needs them all at once. */
export function checkJoinedPositions(positions: number, purpose: string): void {
  if (positions <= MOST_POSITIONS) return
  throw new InputError('LIMIT_EXCEEDED', {
    message:
      `For ${purpose}, ${formatCount(positions)} positions would be in memory at once, and the limit is ` +
      `${formatCount(MOST_POSITIONS)}. Split the work into several jobs with counting.regions.`,
    details: { limit: MOST_POSITIONS },
  })
}

/**
 * One table that has only some of the segments. It still has every row, so that what is known by row
 * stays valid: a row of `-` that is left out keeps an empty segment. A single part is given back whole.
 */
export function excerptSlots<Table extends Tracked>(
  parts: Parts<Table>,
  isKept: (segment: Segment) => boolean,
  load: (part: Parts<Table>[number]) => Table,
): Table {
  if (parts.length === 1) return load(parts[0]!)
  const keptIn = ({ segments }: Tracks): Segment[] =>
    segments.flatMap((segment, index) => {
      if (isKept(segment)) return [segment]
      const opensRow = segment.strand === '-' && segments[index - 1]?.reference !== segment.reference
      return opensRow ? [{ ...segment, start: 0, end: 0 }] : []
    })
  const kept = parts.map((part) => keptIn(part.tracks()))
  const sizes = kept.map((segments) => slotCount(renumbered(segments)))
  checkJoinedPositions(
    sizes.reduce((sum, size) => sum + size),
    'the references that have structures or are drawn',
  )
  // A part that gives no position need not be loaded.
  const empty = cutSlots(load(parts[0]!), [])
  return joinSlots(parts.map((part, index) => cutSlots(sizes[index]! > 0 ? load(part) : empty, kept[index]!)))
}

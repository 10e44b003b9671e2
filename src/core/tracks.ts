import { type Interval, mergeIntervals, type ReferenceList, type Strand } from './references.js'

export interface StrandedInterval extends Interval {
  strand: Strand
}

/** A stretch of one strand. Position `p` (0-based) is at slot `offset + p - start` of every column. */
export interface Segment extends StrandedInterval {
  offset: number
}

/**
 * Says which position each slot of a per-position column stands for. Columns hold only the segments, so a
 * genome with reads on a few loci stays small. Positions rise along the reference on both strands.
 */
export interface Tracks {
  references: ReferenceList
  /** Disjoint. All of `+` come first, then all of `-`, each by reference and start. */
  segments: Segment[]
  /** The FASTA's ASCII letter at each slot, case kept. Not complemented on `-`. */
  letters: Uint8Array
  /** Set on a part of larger tracks (parts.ts): the only rows that it has. */
  part?: RowRange
}

/** One strand of the references [first, end). */
export interface RowRange {
  strand: Strand
  first: number
  end: number
}

/** One strand of one reference: a row of the HDF5 output. Its slots are [from, to), and may be none. */
export interface Row {
  reference: number
  strand: Strand
  segments: Segment[]
  from: number
  to: number
}

export type Column = Uint8Array | Uint32Array | Int32Array | Float32Array | Float64Array

/** Up to this many bases in all, every reference is laid out whole, with or without reads. */
export const WHOLE_LAYOUT_BASES = 8_000_000

/** Orders, joins and numbers the stretches that a column is to hold. */
export function layOut(intervals: readonly StrandedInterval[]): Segment[] {
  const segments: Segment[] = []
  let offset = 0
  for (const strand of ['+', '-'] as const) {
    for (const { reference, start, end } of mergeIntervals(
      intervals.filter((one) => one.strand === strand),
    )) {
      if (end === start) continue
      segments.push({ reference, strand, start, end, offset })
      offset += end - start
    }
  }
  return segments
}

export function slotCount(segments: readonly Segment[]): number {
  const last = segments.at(-1)
  return last ? last.offset + last.end - last.start : 0
}

/** A `+` row for every reference in order, then a `-` row for each reference that has segments there. */
export function rowsOf({ references, segments, part }: Tracks): Row[] {
  const { first, end } = part ?? { first: 0, end: references.names.length }
  const rows: Row[] = []
  if (part?.strand !== '-') {
    for (let reference = first; reference < end; reference++)
      rows.push({ reference, strand: '+', segments: [], from: 0, to: 0 })
  }
  for (const segment of segments) {
    const { reference, strand, offset } = segment
    let row = strand === '+' ? rows[reference - first] : rows.at(-1)
    if (row?.strand !== strand || row.reference !== reference) {
      rows.push((row = { reference, strand, segments: [], from: 0, to: 0 }))
    }
    if (row.segments.push(segment) === 1) row.from = offset
    row.to = offset + segment.end - segment.start
  }
  return rows
}

/** False if the tracks are a part that has none of the reference's rows. */
export function mayHold({ part }: Tracks, reference: number): boolean {
  return !part || (reference >= part.first && reference < part.end)
}

/** Negative if the segment lies wholly before the position, positive if after, 0 if it holds it. */
function compareTo(segment: Segment, reference: number, strand: Strand, position: number): number {
  if (segment.strand !== strand) return strand === '+' ? 1 : -1
  if (segment.reference !== reference) return segment.reference - reference
  return segment.end <= position ? -1 : Number(segment.start > position)
}

function firstNotBefore(
  segments: readonly Segment[],
  reference: number,
  strand: Strand,
  position: number,
): number {
  let low = 0
  let high = segments.length
  while (low < high) {
    const middle = (low + high) >>> 1
    if (compareTo(segments[middle]!, reference, strand, position) < 0) low = middle + 1
    else high = middle
  }
  return low
}

/** The slot of a 0-based position, or -1 if no segment holds it. */
export function slotOf(
  segments: readonly Segment[],
  reference: number,
  strand: Strand,
  position: number,
): number {
  const segment = segments[firstNotBefore(segments, reference, strand, position)]
  if (!segment || compareTo(segment, reference, strand, position) !== 0) return -1
  return segment.offset + position - segment.start
}

/** Visits each run of slots inside `interval`, with the 0-based position of its first slot. */
export function forEachOverlap(
  segments: readonly Segment[],
  { reference, strand, start, end }: StrandedInterval,
  visit: (slot: number, length: number, position: number) => void,
): void {
  for (let i = firstNotBefore(segments, reference, strand, start); i < segments.length; i++) {
    const segment = segments[i]!
    if (segment.reference !== reference || segment.strand !== strand || segment.start >= end) return
    const first = Math.max(start, segment.start)
    visit(segment.offset + first - segment.start, Math.min(end, segment.end) - first, first)
  }
}

export function sameSegments(a: readonly Segment[], b: readonly Segment[]): boolean {
  const same = (one: Segment, other: Segment): boolean =>
    one.reference === other.reference &&
    one.strand === other.strand &&
    one.start === other.start &&
    one.end === other.end
  return a === b || (a.length === b.length && a.every((segment, i) => same(segment, b[i]!)))
}

/**
 * A column of `from` laid out for `to`, with `fill` where `from` has nothing. `width` is its number of values
 * per slot. Returns the column itself, not a copy, when the layouts are equal.
 */
export function project<C extends Column>(
  column: C,
  from: readonly Segment[],
  to: readonly Segment[],
  { width = 1, fill = 0 }: { width?: number; fill?: number } = {},
): C {
  if (sameSegments(from, to)) return column
  const projected = new (column.constructor as new (length: number) => C)(slotCount(to) * width)
  if (fill !== 0) projected.fill(fill)
  for (const target of to) {
    forEachOverlap(from, target, (slot, length, position) => {
      const values = column.subarray(slot * width, (slot + length) * width)
      projected.set(values, (target.offset + position - target.start) * width)
    })
  }
  return projected
}

/** Tracks that hold every position of the given ones, which must share their reference list. */
export function unionTracks(all: readonly Tracks[]): Tracks {
  const first = all[0]!
  if (all.every((tracks) => sameSegments(tracks.segments, first.segments))) return first
  const segments = layOut(all.flatMap((tracks) => tracks.segments))
  const letters = new Uint8Array(slotCount(segments))
  for (const tracks of all) {
    for (const { reference, strand, start, end, offset } of tracks.segments) {
      letters.set(
        tracks.letters.subarray(offset, offset + end - start),
        slotOf(segments, reference, strand, start),
      )
    }
  }
  return { ...first, segments, letters }
}

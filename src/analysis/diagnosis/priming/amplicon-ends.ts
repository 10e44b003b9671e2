// The places at which many fragments end.
import { countBelow } from '../../../stats/ranks.js'
import { positionKey } from '../position-index.js'
import { type Anchors, NEIGHBOURHOOD, PEAK_SHARE, SAME_END } from './layout.js'
import { END, inwards, LEFT, opposite, type ReadEnds, type Side, SIDES } from './read-ends.js'

/** Clips and chance matches of an adapter move an aligned end this far from the primer's first base. */
export const END_SPREAD = 10
/** Fewer records in one place may be PCR copies of one molecule. */
const FEWEST_RECORDS = 8
/** An end beyond the usual one is part of the site if it has this share of the records. */
const LEAST_OUTER_SHARE = 0.005
/** The longest amplicon of tiling schemes for short reads. A read that took every cycle may be the start of one. */
const LONGEST_TILE = 600
/** The share of the records that must lie in overlapping amplicons. */
const LEAST_TILED_SHARE = 0.3
const LENGTHS_KEPT = 64
/** With more references than this, few have enough records in a sample to be judged alone. */
const LARGE_LIBRARY = 1000
const RECORDS_OF_LARGE_LIBRARY = 4000

export interface AmpliconEnd {
  key: number
  reference: number
  side: Side
  /** The outermost position of most fragments. */
  position: number
  /** The outermost position of nearly all. */
  outermost: number
  records: number
  /** How many of them only ran out of cycles here. */
  fullReads: number
  /** How many have the RNA's 3' end here. */
  threePrime: number
  /** How many ran out of cycles before they showed the other end. */
  unfinished: number
  /** The lengths of the first few fragments, as far as the records show them. */
  lengths: number[]
  /** Their upper quartile, which neither cut-short copies nor chimeras move. */
  length: number
  /** Whether it lies where the fragments of the other references end. */
  isAnchored: boolean
}

/** The ends of each side, in rising order. */
export type AmpliconEnds = [left: AmpliconEnd[], right: AmpliconEnd[]]

export function isThreePrime(end: AmpliconEnd): boolean {
  return 2 * end.threePrime > end.records
}

/** Whether the reads show that fragments end here, and not only that sequencing did. */
export function isShown(end: AmpliconEnd): boolean {
  return 2 * end.fullReads < end.records
}

export function anchorPosition(side: Side, anchor: number, referenceLength: number): number {
  return side === LEFT ? anchor : referenceLength - 1 - anchor
}

/** The references of a large designed library are pooled anyway, so a part of its records will do. */
export function recordStep(reads: ReadEnds, anchor: number | null): number {
  const isLargeLibrary = anchor !== null && reads.sample.references.names.length > LARGE_LIBRARY
  return isLargeLibrary ? reads.stepFor(RECORDS_OF_LARGE_LIBRARY) : 1
}

function countEnds(
  files: readonly ReadEnds[],
  side: Side,
  anchor: number | null,
  hasStops: boolean,
): AmpliconEnd[] {
  const bySlot = new Map<number, AmpliconEnd>()
  const otherSide = opposite(side)
  let end: AmpliconEnd | undefined
  for (const reads of files) {
    const { lengths } = reads.sample.references
    let total = 0
    const offsets = lengths.map((length) => (total += length) - length)
    const step = recordStep(reads, anchor)
    for (let i = 0; i < reads.count; i += step) {
      const kind = reads.kind(i, side)
      const isThreePrimeEnd = side === reads.threePrimeSide(i)
      if (kind === END.inner || (hasStops && (!isThreePrimeEnd || kind === END.fullRead))) continue
      const reference = reads.records.reference[i]!
      const own = reads.position(i, side)
      const anchored = anchor === null ? -Infinity : anchorPosition(side, anchor, lengths[reference]!)
      const isAnchored =
        Math.abs(own - anchored) <= SAME_END && anchored >= 0 && anchored < lengths[reference]!
      const position = isAnchored ? anchored : own
      // A map is several times quicker with small whole numbers for keys.
      const slot = offsets[reference]! + position
      if (end?.position !== position || end.reference !== reference) end = bySlot.get(slot)
      if (!end) {
        end = {
          key: positionKey(reference, position),
          reference,
          side,
          position,
          outermost: position,
          records: 0,
          fullReads: 0,
          threePrime: 0,
          unfinished: 0,
          lengths: [],
          length: 0,
          isAnchored,
        }
        bySlot.set(slot, end)
      }
      if (end.records++ < LENGTHS_KEPT) {
        const far = reads.fragmentPosition(i, otherSide)
        end.lengths.push(Math.abs((far >= 0 ? far : reads.position(i, otherSide)) - position) + 1)
      }
      if (kind === END.fullRead) end.fullReads++
      if (isThreePrimeEnd) end.threePrime++
      if (reads.kind(i, otherSide) === END.fullRead) end.unfinished++
      if ((own - end.outermost) * inwards(side) < 0) end.outermost = own
    }
  }
  return Array.from(Float64Array.from(bySlot.keys()).sort(), (slot) => bySlot.get(slot)!)
}

/** Whether `ends[index]` stands out among its neighbours. If so, it takes in the rarer ends just outside it. */
function claimPeak(ends: readonly AmpliconEnd[], index: number): boolean {
  const end = ends[index]!
  if (end.records < FEWEST_RECORDS && !end.isAnchored) return false
  let near = end.records
  let same = end.records
  let outermost = end.outermost
  for (let step = -1; step <= 1; step += 2) {
    for (let i = index + step; i >= 0 && i < ends.length; i += step) {
      const other = ends[i]!
      const distance = Math.abs(other.key - end.key)
      if (distance > NEIGHBOURHOOD) break
      near += other.records
      if (distance <= SAME_END) same += other.records
      if (distance > END_SPREAD) continue
      const isLarger = other.records > end.records || (other.records === end.records && step < 0)
      if (!end.isAnchored && (other.isAnchored || isLarger)) return false
      if (step !== inwards(end.side) && other.records >= LEAST_OUTER_SHARE * end.records)
        outermost = other.position
    }
  }
  if (!end.isAnchored && same < PEAK_SHARE * near) return false
  end.outermost = outermost
  end.length = end.lengths.sort((a, b) => a - b)[Math.floor(0.75 * end.lengths.length)]!
  return true
}

/** Where there are stops, 5' ends are the signal and are left out. */
export function findAmpliconEnds(
  files: readonly ReadEnds[],
  anchors: Anchors,
  hasStops: boolean,
): AmpliconEnds {
  const [left, right] = SIDES.map((side) => {
    const ends = countEnds(files, side, anchors[side], hasStops)
    return ends.filter((_, index) => claimPeak(ends, index))
  })
  return [left!, right!]
}

/** Finds the end among those of one side to which a record's end belongs. */
export class EndFinder {
  readonly keys: Float64Array

  constructor(ends: readonly AmpliconEnd[]) {
    this.keys = Float64Array.from(ends, ({ key }) => key)
  }

  /** Its index, or -1. */
  find(reference: number, position: number): number {
    const key = positionKey(reference, position)
    const index = countBelow(this.keys, key - END_SPREAD)
    return index < this.keys.length && this.keys[index]! <= key + END_SPREAD ? index : -1
  }
}

/** Whether the amplicon of `inner` begins inside that of `outer` and runs on beyond it. A cut-short copy does not. */
function isNextTile(outer: AmpliconEnd, inner: AmpliconEnd): boolean {
  const distance = Math.abs(inner.key - outer.key)
  const { length } = outer
  const reach = 2 * outer.unfinished > outer.records ? Math.max(length, LONGEST_TILE) : length
  return distance > NEIGHBOURHOOD && distance < reach && distance + inner.length > length + NEIGHBOURHOOD
}

/** How many amplicons overlap a neighbour, or 0 if those hold too few of the records for the library to be tiled. */
export function countTiles(ends: AmpliconEnds): number {
  const counts = SIDES.map((side) => {
    const shown = ends[side].filter(isShown)
    if (side !== LEFT) shown.reverse()
    const tiles = new Set<AmpliconEnd>()
    for (let i = 1; i < shown.length; i++) {
      const outer = shown[i - 1]!
      const inner = shown[i]!
      // A rare by-product beside an amplicon is no tile.
      const isComparable =
        20 * Math.min(outer.records, inner.records) >= Math.max(outer.records, inner.records)
      if (isComparable && isNextTile(outer, inner)) tiles.add(outer).add(inner)
    }
    const recordsOf = (some: AmpliconEnd[]): number => some.reduce((sum, { records }) => sum + records, 0)
    return recordsOf([...tiles]) >= LEAST_TILED_SHARE * recordsOf(shown) ? tiles.size : 0
  })
  return Math.max(...counts)
}

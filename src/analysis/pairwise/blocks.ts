import type { Interval } from '../../core/references.js'
import { slotOf } from '../../core/tracks.js'
import { bandIndex, type PairBlock, type PairCounts } from '../../core/counts.js'
import type { PairwiseInput, PairwiseRules } from './input.js'

/** A block with what is known of each of its positions. */
export interface AnnotatedBlock extends PairBlock {
  /** For each index, one past the last index that it was counted with. */
  reach: Int32Array
  valid: Uint8Array
  /** The share of the fragments counted here that could have shown an event. Below 1 if poor bases count as unmodified. */
  callable: Float64Array
  admitsPoorBases: boolean
  hiddenReach: number
}

/** The fragments that observe two positions, by where they have an event. */
export interface PairTable {
  depth: number
  neither: number
  onlyI: number
  onlyJ: number
  both: number
}

export function emptyTable(): PairTable {
  return { depth: 0, neither: 0, onlyI: 0, onlyJ: 0, both: 0 }
}

/** Fills and returns `table`, so that a loop over millions of pairs can use one. */
export function readTable(block: PairBlock, i: number, j: number, table = emptyTable()): PairTable {
  const at = bandIndex(block, i, j) * 4
  table.neither = block.cells[at]!
  table.onlyJ = block.cells[at + 1]!
  table.onlyI = block.cells[at + 2]!
  table.both = block.cells[at + 3]!
  table.depth = table.neither + table.onlyJ + table.onlyI + table.both
  return table
}

export function blockKey({ reference, strand }: Pick<PairBlock, 'reference' | 'strand'>): string {
  return strand + reference
}

export function reachOf({ positions, width }: PairBlock, maxDistance: number | null): Int32Array {
  let end = 0
  return positions.map((position, i) => {
    const limit = Math.min(positions.length, i + width)
    while (end < limit && positions[end]! - position <= (maxDistance ?? Infinity)) end++
    return end
  })
}

export function annotate(
  block: PairBlock,
  { tracks, valid, called }: PairwiseInput,
  { maxDistance, admitsPoorBases, hiddenReach }: PairwiseRules,
): AnnotatedBlock {
  const slots = block.positions.map((at) => slotOf(tracks.segments, block.reference, block.strand, at))
  return {
    ...block,
    admitsPoorBases,
    hiddenReach,
    reach: reachOf(block, maxDistance),
    valid: Uint8Array.from(slots, (slot) => (slot < 0 ? 0 : valid[slot]!)),
    callable: Float64Array.from(slots, (slot, i) => {
      const { depth } = readTable(block, i, i)
      return slot < 0 || depth <= 0 ? 1 : Math.min(1, called[slot]! / depth)
    }),
  }
}

/** The number of pairs of different positions that were counted. */
export function countedPairs(reach: Int32Array): number {
  return reach.reduce((total, end, i) => total + end - i - 1, 0)
}

/** Visits the counted pairs of valid positions that are at least `minDistance` (1 or more) apart. */
export function forEachDistantPair(
  block: AnnotatedBlock,
  minDistance: number,
  visit: (i: number, j: number, table: PairTable) => void,
): void {
  const { positions, reach, valid } = block
  const table = emptyTable()
  for (let i = 0; i < positions.length; i++) {
    if (!valid[i]) continue
    for (let j = i + 1; j < reach[i]!; j++) {
      if (valid[j] && positions[j]! - positions[i]! >= minDistance) visit(i, j, readTable(block, i, j, table))
    }
  }
}

/** For each of `positions`, its index in `among`, or -1. Both rise. */
export function indicesAmong(positions: Int32Array, among: Int32Array): Int32Array {
  let next = 0
  return positions.map((position) => {
    while (next < among.length && among[next]! < position) next++
    return among[next] === position ? next : -1
  })
}

function sumBlocks(blocks: PairBlock[]): PairBlock {
  const first = blocks[0]!
  if (blocks.length === 1) return first
  const positions = Int32Array.from(new Set(blocks.flatMap((block) => [...block.positions]))).sort()
  const targets = blocks.map((block) => indicesAmong(block.positions, positions))
  let width = 1
  targets.forEach((target, b) => {
    const last = (i: number): number => Math.min(target.length, i + blocks[b]!.width) - 1
    target.forEach((index, i) => (width = Math.max(width, target[last(i)]! - index + 1)))
  })
  const cells = new Float64Array(positions.length * width * 4)
  blocks.forEach((block, b) => {
    const target = targets[b]!
    for (let i = 0; i < target.length; i++) {
      for (let j = i; j < Math.min(target.length, i + block.width); j++) {
        const from = bandIndex(block, i, j) * 4
        const to = bandIndex({ width }, target[i]!, target[j]!) * 4
        for (let cell = 0; cell < 4; cell++) cells[to + cell]! += block.cells[from + cell]!
      }
    }
  })
  return { ...first, positions, width, cells, repeats: blocks.some((block) => block.repeats !== false) }
}

function cropBlock(block: PairBlock, kept: readonly number[]): PairBlock {
  const width = Math.min(block.width, kept.length)
  const cells = new Float64Array(kept.length * width * 4)
  kept.forEach((first, i) => {
    for (let j = i; j < kept.length && kept[j]! - first < block.width; j++) {
      const from = bandIndex(block, first, kept[j]!) * 4
      const to = bandIndex({ width }, i, j) * 4
      for (let cell = 0; cell < 4; cell++) cells[to + cell] = block.cells[from + cell]!
    }
  })
  return { ...block, positions: Int32Array.from(kept, (index) => block.positions[index]!), width, cells }
}

/** The counts as they would be had only the positions in `regions` been paired. */
export function withinRegions(counts: PairCounts, regions: readonly Interval[]): PairCounts {
  return counts.flatMap((block) => {
    const own = regions.filter(({ reference }) => reference === block.reference)
    const isInside = (position: number): boolean =>
      own.some(({ start, end }) => position >= start && position < end)
    const kept = [...block.positions.keys()].filter((index) => isInside(block.positions[index]!))
    return kept.length > 0 ? [cropBlock(block, kept)] : []
  })
}

/** Adds up the files of one condition. The inputs are not changed, but the result may share their arrays. */
export function sumPairCounts(all: readonly PairCounts[]): PairCounts {
  const byRow = new Map<string, PairBlock[]>()
  for (const block of all.flat()) byRow.set(blockKey(block), [...(byRow.get(blockKey(block)) ?? []), block])
  return [...byRow.values()]
    .map(sumBlocks)
    .sort((a, b) => Number(a.strand === '-') - Number(b.strand === '-') || a.reference - b.reference)
}

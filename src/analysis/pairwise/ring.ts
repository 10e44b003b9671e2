// RING-MaP: Homan et al., PNAS 2014, with the corrections of Mustoe et al., PNAS 2019 and RingMapper's defaults.
import type { PairBlock } from '../../core/counts.js'
import { chiSquareUpperTail } from '../../stats/chi-square.js'
import { type AnnotatedBlock, forEachDistantPair, indicesAmong, type PairTable, readTable } from './blocks.js'
import { exactPValue, expectedBoth, hasPoorBases, timesCounted } from './exact-test.js'
import { mutualInformation } from './matrices.js'

export const RING_LIMITS = {
  depth: 10_000,
  /** Of each kind of fragment with an event: at i only, at j only and at both. */
  count: 10,
  partners: 10,
  untreatedRate: 0.02,
  untreatedStatistic: 10.83,
  /** The treated G per fragment must be this many times the untreated. */
  overUntreated: 5,
  statistic: 23.9,
} as const

export interface RingPair {
  /** 1-based. */
  i: number
  j: number
  /** G after the average product correction. */
  statistic: number
  g: number
  sign: 1 | -1
  zI: number
  zJ: number
  treated: PairTable
  untreated: PairTable | null
}

export interface RingResult {
  validPairs: number
  droppedByUntreated: number
  pairs: RingPair[]
}

type TableVisitor = (i: number, j: number, table: PairTable) => void

export function gStatistic(table: PairTable): number {
  return 2 * table.depth * mutualInformation(table)
}

export function averageProductCorrected(g: number, meanI: number, meanJ: number, meanAll: number): number {
  return meanAll > 0 ? g - (meanI * meanJ) / meanAll : g
}

function isValid({ depth, onlyI, onlyJ, both }: PairTable): boolean {
  return depth >= RING_LIMITS.depth && Math.min(onlyI, onlyJ, both) >= RING_LIMITS.count
}

/** Looks up the untreated table for indices into the treated block. */
function untreatedTables(
  block: PairBlock,
  untreated?: PairBlock,
): (i: number, j: number) => PairTable | null {
  if (!untreated) return () => null
  const indices = indicesAmong(block.positions, untreated.positions)
  return (i, j) => {
    const [first, second] = [indices[i]!, indices[j]!]
    return first < 0 || second < 0 || second - first >= untreated.width
      ? null
      : readTable(untreated, first, second)
  }
}

/** Gives a way to visit the valid pairs of the positions that pass the background and partner rules. */
function validPairsOf(
  block: AnnotatedBlock,
  controlOf: (i: number, j: number) => PairTable | null,
  minDistance: number,
): (visit: TableVisitor) => void {
  const valid = block.valid.map((isUsed, i) => {
    const own = controlOf(i, i)
    return own && (own.onlyI + own.both) / own.depth > RING_LIMITS.untreatedRate ? 0 : isUsed
  })
  const forEachValid = (visit: TableVisitor): void =>
    forEachDistantPair({ ...block, valid }, minDistance, (i, j, table) => {
      if (isValid(table)) visit(i, j, table)
    })
  const partners = new Uint32Array(valid.length)
  forEachValid((i, j) => {
    partners[i]!++
    partners[j]!++
  })
  partners.forEach((count, i) => {
    if (count < RING_LIMITS.partners) valid[i] = 0
  })
  return forEachValid
}

interface Spread {
  count: number
  meanAll: number
  means: Float64Array
  /** Population standard deviations. */
  deviations: Float64Array
}

/** How a value is spread over each position's valid pairs. */
function spreadOf(
  size: number,
  forEachValid: (visit: TableVisitor) => void,
  valueOf: (i: number, j: number, table: PairTable) => number,
): Spread {
  const counts = new Float64Array(size)
  const sums = new Float64Array(size)
  const squares = new Float64Array(size)
  const add = (index: number, value: number): void => {
    counts[index]!++
    sums[index]! += value
    squares[index]! += value * value
  }
  let count = 0
  let total = 0
  forEachValid((i, j, table) => {
    const value = valueOf(i, j, table)
    add(i, value)
    add(j, value)
    count++
    total += value
  })
  const means = sums.map((sum, index) => sum / counts[index]!)
  const deviations = means.map((mean, index) => Math.sqrt(squares[index]! / counts[index]! - mean * mean))
  return { count, meanAll: total / count, means, deviations }
}

function isInUntreated(g: number, treated: PairTable, untreated: PairTable | null): boolean {
  if (!untreated || !isValid(untreated)) return false
  const background = gStatistic(untreated)
  return (
    background >= RING_LIMITS.untreatedStatistic &&
    (RING_LIMITS.overUntreated * background) / untreated.depth > g / treated.depth
  )
}

/** The G-test assumes each molecule counted once and poor bases left out. Otherwise the exact test must agree. */
function isCountingArtefact(block: AnnotatedBlock, i: number, j: number, table: PairTable): boolean {
  const isClean = timesCounted(block) === 1 && !hasPoorBases(block, i, j)
  return !isClean && exactPValue(block, i, j, table) > chiSquareUpperTail(RING_LIMITS.statistic)
}

export function ringPairs(
  block: AnnotatedBlock,
  untreatedBlock: PairBlock | undefined,
  minDistance: number,
): RingResult {
  const size = block.positions.length
  const controlOf = untreatedTables(block, untreatedBlock)
  const forEachValid = validPairsOf(block, controlOf, minDistance)
  const raw = spreadOf(size, forEachValid, (_i, _j, table) => gStatistic(table))
  const correctedOf = (i: number, j: number, table: PairTable): number =>
    averageProductCorrected(gStatistic(table), raw.means[i]!, raw.means[j]!, raw.meanAll)
  const { means, deviations } = spreadOf(size, forEachValid, correctedOf)

  const result: RingResult = { validPairs: raw.count, droppedByUntreated: 0, pairs: [] }
  forEachValid((i, j, table) => {
    const statistic = correctedOf(i, j, table)
    if (statistic < RING_LIMITS.statistic || isCountingArtefact(block, i, j, table)) return
    const g = gStatistic(table)
    const untreated = controlOf(i, j)
    if (isInUntreated(g, table, untreated)) {
      result.droppedByUntreated++
      return
    }
    result.pairs.push({
      i: block.positions[i]! + 1,
      j: block.positions[j]! + 1,
      statistic,
      g,
      sign: table.both >= expectedBoth(table) ? 1 : -1,
      zI: (statistic - means[i]!) / deviations[i]!,
      zJ: (statistic - means[j]!) / deviations[j]!,
      treated: { ...table },
      untreated,
    })
  })
  return result
}

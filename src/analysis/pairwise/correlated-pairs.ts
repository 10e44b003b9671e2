import { type AnnotatedBlock, forEachDistantPair, type PairTable, readTable } from './blocks.js'
import { bandIndex } from '../../core/counts.js'
import { exactPValue, expectedBoth, timesCounted } from './exact-test.js'
import type { PairwiseSettings } from './input.js'
import type { PairStatus } from '../../core/pair-results.js'
import { type Band, correlationBand, filterByStudent, informationBand, pairwiseSnr } from './matrices.js'

/** A pair is deep enough if this many times the expected joint events would be significant. */
export const DETECTABLE_EXCESS = 5

/** Finding nothing says something only if the pairs that are deep enough hold this share of the expected joint events. */
const LEAST_DEEP_SHARE = 0.5

/** The sizes of the two Bonferroni corrections. */
export interface Families {
  /** The pairs of one matrix, as cmuts counts them. */
  student: number
  /** The tested pairs of all references together. */
  exact: number
}

export interface TestedPairs {
  testedPairs: number
  deepPairs: number
  significantPairs: number
  /** Joint events expected of independent positions, in all tested pairs and in the deep ones. */
  expected: number
  expectedInDeep: number
}

export interface BlockStatistics {
  correlation: Band
  mutualInformation: Band
  snr: number
  /** The band indices of the significant pairs, rising. */
  listed: number[]
  tally: TestedPairs
}

export interface CorrelatedPair extends PairTable {
  /** 1-based. */
  i: number
  j: number
  correlation: number
  mutualInformation: number
  expected: number
  pValue: number
  adjustedP: number
}

/** Both positions must be seen with and without an event. */
function varies({ depth, onlyI, onlyJ, both }: PairTable): boolean {
  return Math.min(onlyI, onlyJ) + both > 0 && Math.max(onlyI, onlyJ) + both < depth
}

export function countTestedPairs(block: AnnotatedBlock, minDistance: number): number {
  let count = 0
  forEachDistantPair(block, minDistance, (_i, _j, table) => (count += Number(varies(table))))
  return count
}

/** The Bonferroni bound on a raw p-value. An alpha of 1 keeps everything, as adjusted values stop at 1. */
function thresholdOf(alpha: number, family: number): number {
  return alpha >= 1 ? 1 : alpha / Math.max(1, family)
}

/** The expected count from which a detectable excess has a p-value under `threshold`, by Chernoff's Poisson bound. */
function leastExpected(threshold: number): number {
  return Math.log(2 / threshold) / (DETECTABLE_EXCESS * Math.log(DETECTABLE_EXCESS) - DETECTABLE_EXCESS + 1)
}

export function statusOf({ significantPairs, expected, expectedInDeep }: TestedPairs): PairStatus {
  if (significantPairs > 0) return 'pairs-found'
  return expectedInDeep / expected >= LEAST_DEEP_SHARE ? 'none-found' : 'too-shallow'
}

function keepOnly(block: AnnotatedBlock, band: Band, listed: readonly number[]): void {
  let next = 0
  for (let at = 0; at < band.length; at++) {
    if (at === listed[next]) next++
    else if (at % block.width !== 0) band[at] = NaN
  }
}

export function blockStatistics(
  block: AnnotatedBlock,
  { alpha, test, minDistance }: PairwiseSettings,
  families: Families,
): BlockStatistics {
  const correlation = correlationBand(block)
  filterByStudent(block, correlation, thresholdOf(alpha, families.student))
  const threshold = thresholdOf(alpha, families.exact)
  const deepFrom = leastExpected(threshold) * timesCounted(block)
  const tally = { testedPairs: 0, deepPairs: 0, significantPairs: 0, expected: 0, expectedInDeep: 0 }
  const listed: number[] = []
  forEachDistantPair(block, minDistance, (i, j, table) => {
    if (!varies(table)) return
    const expected = expectedBoth(table)
    tally.testedPairs++
    tally.expected += expected
    if (expected >= deepFrom) {
      tally.deepPairs++
      tally.expectedInDeep += expected
    }
    const at = bandIndex(block, i, j)
    if (!Number.isNaN(correlation[at]) && exactPValue(block, i, j, table) <= threshold) listed.push(at)
  })
  tally.significantPairs = listed.length
  if (test === 'exact' && alpha < 1) keepOnly(block, correlation, listed)
  // With cmuts's test go cmuts's matrices, which hold 0 for a pair that nothing observes.
  const mutualInformation = informationBand(block, test === 'student' ? 0 : NaN)
  return { correlation, mutualInformation, snr: pairwiseSnr(block), listed, tally }
}

export function* correlatedPairs(
  block: AnnotatedBlock,
  { listed, correlation, mutualInformation }: BlockStatistics,
  families: Families,
): Generator<CorrelatedPair> {
  for (const at of listed) {
    const i = Math.floor(at / block.width)
    const j = i + (at % block.width)
    const table = readTable(block, i, j)
    const pValue = exactPValue(block, i, j, table)
    yield {
      ...table,
      i: block.positions[i]! + 1,
      j: block.positions[j]! + 1,
      correlation: correlation[at]!,
      mutualInformation: mutualInformation[at]!,
      expected: expectedBoth(table),
      pValue,
      adjustedP: Math.min(1, pValue * families.exact),
    }
  }
}

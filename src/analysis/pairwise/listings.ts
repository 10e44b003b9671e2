import type { PairListing, ReportedRingPair, SignificantPair } from '../../core/pair-results.js'
import type { AnalyzedBlock, PairwiseResult } from './analyze.js'
import { correlatedPairs, type Families } from './correlated-pairs.js'

export function* significantPairs(block: AnalyzedBlock, families: Families): Generator<SignificantPair> {
  for (const pair of correlatedPairs(block, block.statistics, families)) {
    yield {
      i: pair.i,
      j: pair.j,
      correlation: pair.correlation,
      mutualInformation: pair.mutualInformation,
      depth: pair.depth,
      eventsI: pair.onlyI + pair.both,
      eventsJ: pair.onlyJ + pair.both,
      eventsBoth: pair.both,
      expectedBoth: pair.expected,
      pValue: pair.pValue,
      adjustedP: pair.adjustedP,
    }
  }
}

export function listSignificantPairs(
  { blocks, families }: PairwiseResult,
  names: readonly string[],
): PairListing<SignificantPair>[] {
  return blocks.map((block) => ({
    reference: names[block.reference]!,
    strand: block.strand,
    pairs: significantPairs(block, families),
  }))
}

/** The blocks must have been analysed with `ring`. */
export function listRingPairs(
  { blocks }: PairwiseResult,
  names: readonly string[],
): PairListing<ReportedRingPair>[] {
  return blocks.map(({ reference, strand, ring }) => ({
    reference: names[reference]!,
    strand,
    pairs: ring!.pairs.map((pair) => ({ ...pair, zMean: (pair.zI + pair.zJ) / 2 })),
  }))
}

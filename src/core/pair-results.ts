import type { Strand } from './references.js'

/** `too-shallow` is not evidence that the positions are independent. */
export type PairStatus = 'pairs-found' | 'none-found' | 'too-shallow'

export interface ReferencePairs {
  reference: string
  strand: Strand
  status: PairStatus
  /** The most fragments at one position. */
  depth: number
  snr: number
  testedPairs: number
  /** The pairs that are deep enough for a fivefold excess of joint events to be significant. */
  deepPairs: number
  significantPairs: number
}

/** A significant pair, with the columns of `pairs.csv`. Positions are 1-based. */
export interface SignificantPair {
  i: number
  j: number
  correlation: number
  mutualInformation: number
  depth: number
  eventsI: number
  eventsJ: number
  eventsBoth: number
  expectedBoth: number
  pValue: number
  adjustedP: number
}

/** A pair that RING-MaP reports, with the columns of `ring-pairs.csv`. Positions are 1-based. */
export interface ReportedRingPair {
  i: number
  j: number
  statistic: number
  sign: 1 | -1
  zI: number
  zJ: number
  zMean: number
  g: number
  treated: { depth: number; both: number }
  untreated: { depth: number; both: number } | null
}

/** The pairs of one strand of one reference. They are made as they are read, since there may be millions. */
export interface PairListing<Pair> {
  reference: string
  strand: Strand
  pairs: Iterable<Pair>
}

import type { Range } from '../core/references.js'

export type Library = 'unstranded' | 'forward' | 'reverse'
export type DeletionSpread = 'informed' | 'uniform' | 'none' | 'aligner'

/** Both sites are 1-based, inclusive [start, end]. One of them may be null, for an end without a primer. */
export interface PrimerPair {
  reference: string
  forward: number[] | null
  reverse: number[] | null
}

/** Which records count, and how they form fragments. Null is no limit. */
export interface ReadFilters {
  minMapq: number
  minLength: number
  maxLength: number | null
  maxEdits: number | null
  secondary: boolean
  supplementary: boolean
  duplicates: boolean
  qcFailed: boolean
  orientation: 'both' | 'forward' | 'reverse'
  /** Fragments kept per reference. */
  downsample: number | null
  mates: 'merge' | 'separate'
  library: Library
  strand: 'both' | '+' | '-'
  /** Empty is everywhere. */
  regions: Range[]
}

/** The read filters that need no FASTA, no mate and no strand. */
export type SpanFilters = Omit<ReadFilters, 'maxEdits' | 'mates' | 'library' | 'strand'>

/** Which of a fragment's bases are believed. */
export interface BaseFilters {
  minBaseQuality: number
  randomPrimerLength: number
  primers: PrimerPair[]
}

/** Which differences from the reference are mutations. */
export interface MutationKinds {
  mismatches: boolean
  insertions: boolean
  deletions: boolean
}

/** How the `events` tally turns differences into events. */
export interface EventRules {
  qualityWindow: number
  maxIndelLength: number
  collapse: number
  ignoreBases: string
  filterMatches: boolean
  filterInsertions: boolean
  filterDeletions: boolean
  deletionSpread: DeletionSpread
}

export interface PcrBiasWeights {
  weightIncrease: number
  weightDecrease: number
}

export interface CountingOptions extends ReadFilters, BaseFilters, MutationKinds, EventRules {
  /** Applied to a pileup after counting. */
  pcrBiasCorrection: false | PcrBiasWeights
}

/** Which pairs of positions are counted. */
export interface PairOptions {
  regions: Range[]
  maxDistance: number | null
  /** `unobserved` leaves out poor bases, and those where collapsing would have hidden an event. */
  uncalledBases: 'unmodified' | 'unobserved'
}

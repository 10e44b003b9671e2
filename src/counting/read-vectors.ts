import type { EventCounts } from '../core/counts.js'
import type { Strand } from '../core/references.js'

/** The fragments of one strand of one reference, packed end to end. Positions are 0-based. */
export interface PackedReads {
  reference: number
  strand: Strand
  words: Int32Array
}

/**
 * For mixtures. A fragment is its number of observed stretches, its number of events, each stretch's start and
 * (excluded) end, then each event's position. Both rise, and every event lies in a stretch.
 */
export type ReadVectors = PackedReads[]

/** What a mixture takes from one file. The vectors do not say which base was read, so variants are found in `alleles`. */
export interface MixtureReads {
  vectors: ReadVectors
  alleles: Pick<EventCounts, 'tracks' | 'bases' | 'deletions'>
}

/** For Duet, in file order. A fragment is its stop or -1, its number of mismatches, then their positions. */
export type ReadSignals = PackedReads[]

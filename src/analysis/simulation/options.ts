import type { Condition } from '../../core/detailed-profile.js'
import type { Strand } from '../../core/references.js'
import type { Library } from '../../counting/options.js'
import { sum } from '../../stats/moments.js'

export interface MixturePart {
  /** Dot-bracket. Null is a drawn one. */
  structure: string | null
  share: number
}

/** Two 1-based reference positions, and the chance that a treated molecule is mutated at both. */
export interface PlantedPair {
  first: number
  second: number
  rate: number
}

/** A share of the molecules of every sample has another base at this 1-based reference position. */
export interface PlantedVariant {
  position: number
  /** On the reference's strand. Null is the transition. */
  base: 'A' | 'C' | 'G' | 'T' | null
  share: number
}

/** The RNAs, and how each of their positions reacts. */
export interface TruthOptions {
  seed: number
  referenceName: string
  references: number
  length: number
  sequence: string | null
  /** The shares sum to 1. */
  mixture: MixturePart[]
  strand: Strand | 'both'
  probe: 'shape' | 'dms'
  unpairedRate: number
  pairedRate: number
  backgroundRate: number
  correlatedPairs: PlantedPair[]
  variants: PlantedVariant[]
}

/** How the RNAs are copied into cDNA. */
export interface CopyingOptions {
  signal: 'mutation' | 'stop' | 'both'
  deletionShare: number
  insertionShare: number
  fragments: 'random' | 'amplicon'
  /** Null where the ends are set by primers or by stops. */
  fragmentLength: number | null
  unevenCoverage: number
  randomPrimerLength: number
  /** The forward primer is at an amplicon's start on the reference, and the reverse one at its end. 0 is none. */
  forwardPrimerLength: number
  reversePrimerLength: number
  flankLength: number
  tiles: number
  tileOverlap: number
}

/** How the cDNA is read. */
export interface SequencingOptions {
  replicate: number
  /** Fragments per sample. */
  reads: number
  readLength: number
  paired: boolean
  library: Library
  qualities: 'binned' | 'full' | 'perfect'
  poorEnds: number
  duplicateShare: number
  sorted: boolean
}

/** What a read has in FASTQ besides its fragment. */
export interface RawReadOptions {
  adapter: 'truseq' | 'nextera' | 'none'
  umiLength: number
}

export interface ProbingOptions extends TruthOptions, CopyingOptions, SequencingOptions {
  withUntreated: boolean
  withDenatured: boolean
  truth: boolean
}

/** The samples to simulate, in the order in which they are written. */
export function conditionsOf(options: ProbingOptions): Condition[] {
  const conditions: Condition[] = ['treated']
  if (options.withUntreated) conditions.push('untreated')
  if (options.withDenatured) conditions.push('denatured')
  return conditions
}

/** Scales weights so that they sum to 1. */
export function sharesOf(weights: readonly number[]): number[] {
  const total = sum(weights)
  return weights.map((weight) => weight / total)
}

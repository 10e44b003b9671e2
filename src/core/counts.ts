import type { PileupCounts } from './pileup.js'
import type { Strand } from './references.js'
import type { Tracks } from './tracks.js'

/** What became of a file's records: `seen` = `used` + all of `dropped`. */
export interface ReadLedger {
  seen: number
  used: number
  dropped: Record<string, number>
  /** How many of `seen` are further copies of a record that fits several transcripts. Absent if none is. */
  copies?: number
}

/**
 * The 4 × 7 table of each position without its empty rows, since the row is the reference base in every column
 * but insertions. Base codes are in the reference's orientation on both strands.
 */
export interface EventCounts {
  tracks: Tracks
  /** Four per slot: how often A, C, G and T were read. Matches are at the reference's own base. */
  bases: Uint32Array
  /** Fractional where an ambiguous deletion was spread. */
  deletions: Float64Array
  /** Four per slot, by inserted base. Empty if there are none. */
  insertions: Uint32Array
  terminations: Uint32Array
}

export type { PileupCounts }

/**
 * The 2 × 2 tables of one strand of one reference, as a band of the upper triangle. For indices i ≤ j into
 * `positions` with j − i < `width`, the fragments that observe both and have α events at i and β at j are
 * `cells[(i * width + j - i) * 4 + α * 2 + β]`. Pairs further apart than `maxDistance` hold zeros.
 */
export interface PairBlock {
  reference: number
  strand: Strand
  /** 0-based and rising. */
  positions: Int32Array
  width: number
  cells: Float64Array
  /** False if no molecule can have been counted twice, as mates that are not merged may be. Absent if unknown. */
  repeats?: boolean
}

/** Where the pair of indices i ≤ j is in a band: an array with one value for each table of the block. */
export function bandIndex({ width }: Pick<PairBlock, 'width'>, i: number, j: number): number {
  return i * width + j - i
}

/** A block for each strand of each reference that was asked for and has reads. */
export type PairCounts = PairBlock[]

/** How many fragments were counted on each strand, by reference. */
export type FragmentCounts = Record<Strand, Float64Array>

/** Which kinds of fragment a scan met. */
export interface FragmentFacts {
  hasMergedMates: boolean
  /** Some record was counted without its mapped mate. */
  hasSeparateMates: boolean
  /** Some fragment begins or ends in a site of `counting.primers`. */
  hasPrimerEnds: boolean
}

/** One file's counts. Each tally that was asked for is present. */
export interface Counts {
  events?: EventCounts
  pileup?: PileupCounts
  pairs?: PairCounts
  /** Absent where the source does not say: a table, or a file of cmuts or of Probemill 0.1.0. */
  fragments?: FragmentCounts
  /** Only a scan has these. No file keeps them. */
  fragmentFacts?: FragmentFacts
}

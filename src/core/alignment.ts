export type AlignerName = 'minimap2' | 'bowtie2'

/** Where a UMI lies: at the start of one mate, or of both. */
export interface UmiLayout {
  location: 'read1' | 'read2' | 'both'
  length: number
  /** Bases after the UMI that are removed with it. */
  skip: number
}

export interface AlignmentOptions {
  aligner: 'auto' | AlignerName
  reads: 'auto' | 'short' | 'long'
  spliced: boolean
  adapters: 'auto' | 'none' | string[]
  umi: UmiLayout | null
}

/** All that an index depends on, besides the references. */
export interface IndexPlan {
  aligner: AlignerName
  arguments: string[]
}

export interface TrimmingPlan {
  /** Whether mates that read past each other are cut back to their overlap. */
  byOverlap: boolean
  /** The start of a kit's adapter that the reads show: one for each mate, or none. */
  knownAdapters: string[]
  /** The user's adapters. They reach fastp in a file. */
  givenAdapters: string[]
  umi: UmiLayout | null
}

/** Which mismatches at the ends of reads are clipped. All others stay aligned. */
export interface EndRules {
  /** Whether fragments have bases that are not the RNA's at their left end on the reference, and at their right. */
  untemplated: { left: boolean; right: boolean }
  /** Adapters of which trimming may have left the first few bases. */
  adapters: string[]
}

/** How one set of reads is trimmed and aligned. Every shard of them follows the same plan. */
export interface AlignmentPlan {
  reads: 'short' | 'long'
  isPaired: boolean
  /** Null where fastp has nothing to do. */
  trimming: TrimmingPlan | null
  index: IndexPlan
  /** The aligner's settings, without the names of files. */
  arguments: string[]
  /** The references are many and short, so their frequent seeds are common flanks and not a genome's repeats. */
  isLibrary: boolean
  /** The most bases between the mates of a proper pair. */
  longestInnerGap: number
  ends: EndRules
}

/** How surely reads were placed. A pair counts as two. */
export interface PlacementCounts {
  aligned: number
  /** They fit several places about equally well. */
  ambiguous: number
  /** A single base decided between two places. */
  narrow: number
}

/** One run of an outside program, as a methods paragraph would give it. */
export interface ProgramRun {
  name: string
  version: string
  arguments: string[]
}

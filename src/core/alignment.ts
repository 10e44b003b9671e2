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
  /** The start of a kit's adapter that the reads show. */
  knownAdapter: string | null
  /** The user's adapters. They reach fastp in a file. */
  givenAdapters: string[]
  umi: UmiLayout | null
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
}

/** One run of an outside program, as a methods paragraph would give it. */
export interface ProgramRun {
  name: string
  version: string
  arguments: string[]
}

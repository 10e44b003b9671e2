import type { PositionCounts } from '../core/transcripts.js'

export interface CountedTranscript {
  name: string
  counts: PositionCounts
  /** Fragments: a mate pair is one. */
  reads: number
  /** Each stored length that occurs and its number of records, rising. */
  readLengths: [length: number, records: number][]
}

export type RnaEnd = 'end5' | 'end3'

/** What is needed to tell the ends of fragments from the ends of reads. */
export interface ReadEnds {
  /** Fragments of two mates, both of whose ends are true. */
  pairs: number
  /** Reads that were counted alone though they have a mate. */
  loneMates: number
  /** All reads that were counted alone, by the end of the RNA towards which they run, and then by aligned length. */
  unpaired: Record<RnaEnd, Float64Array>
}

/** One alignment file on an annotation. */
export interface TranscriptCounts {
  /** Only those that have reads. */
  transcripts: CountedTranscript[]
  /** The header's references, with their records before any filter. */
  references: { names: string[]; lengths: number[]; mapped: number[]; unmapped: number[] }
  /** Unmapped records that name no reference. */
  unplaced: number
  readEnds: ReadEnds
}

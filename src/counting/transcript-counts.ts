import type { PositionCounts } from '../core/transcripts.js'

export interface CountedTranscript {
  name: string
  counts: PositionCounts
  /** Fragments: a mate pair is one. */
  reads: number
  /** Each stored length that occurs and its number of records, rising. */
  readLengths: [length: number, records: number][]
}

/** One alignment file on an annotation. */
export interface TranscriptCounts {
  /** Only those that have reads. */
  transcripts: CountedTranscript[]
  /** The header's references, with their records before any filter. */
  references: { names: string[]; lengths: number[]; mapped: number[]; unmapped: number[] }
  /** Unmapped records that name no reference. */
  unplaced: number
}

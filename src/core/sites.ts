import type { Strand } from './references.js'
import type { Transcript } from './transcripts.js'
import { formatCount, quote } from './wording.js'

export interface TranscriptPosition {
  transcript: Transcript
  /** 0-based, 5' to 3'. */
  index: number
}

/** A position that the user gave, placed on its transcript. */
export interface ModificationSite extends TranscriptPosition {
  mod: string | null
  /** Free text, such as the guide RNA. */
  activity: string | null
}

/** The sites of one file. */
export interface SiteList {
  /** The file's name, for messages. */
  name: string
  sites: ModificationSite[]
}

/** The indices [from, to) around a site, or around several that have been merged. */
export interface SiteWindow {
  from: number
  to: number
  /** The index of the site, unless windows are merged. */
  site: number | null
}

/** A modified base. Both positions are 1-based. */
export interface CallRecord {
  sample: string
  chromosome: string
  position: number
  strand: Strand
  transcript: string
  transcriptPosition: number
  /** The unmodified letter. */
  base: string
  mod: string
  score: number
  /** The detector's scores by name. */
  scores: Record<string, number>
  /** Reads, and the share of them that show the modification. */
  evidence?: { reads: number; fraction: number }
}

/** How a table of results says where a row is: in both coordinates. */
export const PLACE_COLUMNS = [
  'sample',
  'chromosome',
  'position',
  'strand',
  'transcript',
  'transcript_position',
]

export function describeSite({ transcript, index }: TranscriptPosition): string {
  return `position ${formatCount(index + 1)} of ${quote(transcript.name)}`
}

import type { ReadLedger } from '../../core/counts.js'

const DROP_REASONS = ['unmapped', 'noTranscript', 'noIsoform', 'ambiguousStrand'] as const
export type DropReason = (typeof DROP_REASONS)[number]

/** How many fragments have read 1 along their transcript, and how many against it. */
export interface SenseCounts {
  forward: number
  reverse: number
}

/** What became of a file's records on their way to the transcripts. */
export interface RewriteFindings {
  records: number
  /** Records written beyond the first for each, since they fit several transcripts. */
  copies: number
  dropped: Record<DropReason, number>
  /** Mapped primary records, and those of them that are on a transcript. */
  primary: number
  primaryPlaced: number
  /** Primary records with an intron whose fragments touch an exon, and those with only a transcript's own introns. */
  spliced: number
  splicedAsAnnotated: number
  senses: SenseCounts
  /** By transcript: its primary fragments, and those that are on no other. */
  fragments: Float64Array
  uniqueFragments: Float64Array
}

export function emptyFindings(transcripts: number): RewriteFindings {
  return {
    records: 0,
    copies: 0,
    dropped: { unmapped: 0, noTranscript: 0, noIsoform: 0, ambiguousStrand: 0 },
    primary: 0,
    primaryPlaced: 0,
    spliced: 0,
    splicedAsAnnotated: 0,
    senses: { forward: 0, reverse: 0 },
    fragments: new Float64Array(transcripts),
    uniqueFragments: new Float64Array(transcripts),
  }
}

/** Adds the findings of a further part of the file to `sum`. */
export function addFindings(sum: RewriteFindings, part: RewriteFindings): void {
  const totals = ['records', 'copies', 'primary', 'primaryPlaced', 'spliced', 'splicedAsAnnotated'] as const
  for (const field of totals) sum[field] += part[field]
  for (const reason of DROP_REASONS) sum.dropped[reason] += part.dropped[reason]
  sum.senses.forward += part.senses.forward
  sum.senses.reverse += part.senses.reverse
  for (let id = 0; id < sum.fragments.length; id++) {
    sum.fragments[id]! += part.fragments[id]!
    sum.uniqueFragments[id]! += part.uniqueFragments[id]!
  }
}

/** The file's own records. Those that are `used` are on at least one transcript. */
export function ledgerOf({ records, dropped }: RewriteFindings): ReadLedger {
  const reasons = DROP_REASONS.filter((reason) => dropped[reason] > 0)
  return {
    seen: records,
    used: reasons.reduce((left, reason) => left - dropped[reason], records),
    dropped: Object.fromEntries(reasons.map((reason) => [reason, dropped[reason]])),
  }
}

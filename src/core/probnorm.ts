// The results of probNORM, which the science makes and the tables and the report show.

export const OMISSION_REASONS = {
  tooFewRows: 'the table has fewer than 20 rows for it',
  tooFewUsable: 'too few of its positions have stops in both samples',
  equalRatios: 'its treated/control ratio is the same everywhere',
  noBackground: 'no position lies below its commonest ratio, so the background cannot be fitted',
  noSignal: 'too few of its positions have more stops than the scaled control',
} as const

export type OmissionReason = keyof typeof OMISSION_REASONS

export interface ProbnormFit {
  usableEntries: number
  /** The commonest treated/control ratio. */
  factor: number
  /** The standard deviation of the log2 fold change of unmodified nucleotides. */
  sigma: number
  /** What the excess of treated stops is divided by, after being cut off at `cap`. */
  scale: number
  cap: number
}

/** What became of one transcript. It has the numbers of a fit unless it was omitted. */
export interface TranscriptFit extends Partial<ProbnormFit> {
  name: string
  length: number
  omitted: OmissionReason | null
}

/** Entry i of each column is about the reads that start at the 0-based position i. Entries left out of the fit are NaN. */
export interface NormalizedTranscript extends ProbnormFit {
  name: string
  /** The entry that is reported as position 1. It is 1 if stops are shifted, and entry 0 then has no position. */
  firstEntry: number
  treated: ArrayLike<number>
  control: ArrayLike<number>
  scaledControl: Float64Array
  reactivity: Float64Array
  foldChange: Float64Array
  pValue: Float64Array
  /** 1 where both samples have stops and enough depth. The values elsewhere say little. */
  usable: Uint8Array
  /** 1 where the entry was fitted and its p-value is small enough to be reported. */
  reported: Uint8Array
}

/** One transcript's counts from alignments, by 0-based position. */
export interface TranscriptStarts {
  /** How many records have their leftmost aligned base at each position. */
  starts: Uint32Array
  /** How many records span each position. */
  coverage: Uint32Array
}

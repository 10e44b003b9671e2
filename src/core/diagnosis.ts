// What the reads say that an experiment was. docs/methods/diagnosis.md has the methods.

/** `value` is null where the reads leave it open. `evidence` is whole sentences, with the figures that decided it. */
export interface Finding<Value> {
  value: Value | null
  evidence: string
}

/** Both sites are 1-based, inclusive [start, end] on the reference. An end without a primer is null. */
export interface PrimerSites {
  reference: string
  forward: number[] | null
  reverse: number[] | null
}

/** A position at which the RNA differs from the FASTA. Bases are those of the reference's own strand. */
export interface Variant {
  reference: string
  /** 1-based. */
  position: number
  base: string
  /** The base that is read in its place, or `-` for a deletion. */
  variant: string
  rate: number
}

export interface Chemistry {
  probe: Finding<'shape' | 'dms'>
  signal: Finding<'mutation' | 'stop' | 'both'>
  /** As `counting.library`. */
  library: Finding<'unstranded' | 'forward' | 'reverse'>
}

export interface Priming {
  priming: Finding<'random' | 'amplicon' | 'tiled'>
  /** As `counting.randomPrimerLength`: 0 where the reads show no random primer. */
  randomPrimerLength: Finding<number>
  /** Empty where the reads hold no primer sites. */
  primers: Finding<PrimerSites[]>
}

/** What a sample of the reads can tell, before they are counted. */
export type ReadDiagnosis = Chemistry & Priming

/** The diagnosis, with what else the sample shows that bears on the options. */
export interface ReadFindings {
  diagnosis: ReadDiagnosis
  /** The share of the reads that lie where there is RNA on `-`. It is 0 unless the library is stranded. */
  minusShare: number
  /** Whether the library is unstranded and some of its RNA lies on `-`, where no option can put its reads. */
  isUnstrandedOnMinus: boolean
  /** Whether the treated sample has reads, and none of them has a mate. */
  isSingleEnd: boolean
  /** Whether every reference is short enough to be one RNA, and not a chromosome. */
  areTranscripts: boolean
  /** Whether the FASTA has lower case under the reads that does not mark primers. */
  hasRepeatMasking: boolean
}

export interface Diagnosis extends ReadDiagnosis {
  /** Found in the counts of all the reads. */
  variants: Finding<Variant[]>
}

import type { Interval, Strand } from './references.js'

/** Longer stretches are amplicons or references that were given by mistake. */
export const LONGEST_PRIMER_SITE = 80

/** An entry of a primer file. */
export interface Primer {
  name: string
  /** In the file, from 1. */
  line: number
  /** Upper-case IUPAC letters, 5' to 3'. Empty if a BED file gives none. */
  sequence: string
  /** The only reference that it is for. Null is any. */
  reference: string | null
  /** What the primers of one amplicon share, and which of the two this is. Null if the file does not say. */
  pair: { amplicon: string; role: 'forward' | 'reverse' } | null
}

/** An entry of a BED file. Its range is 0-based, and `end` is excluded. */
export interface PlacedPrimer extends Primer {
  reference: string
  start: number
  end: number
  strand: Strand
}

export const PRIMER_FILE_KINDS = ['bed', 'shapemapper', 'fasta', 'table'] as const

export type PrimerFile =
  | { kind: 'bed'; primers: PlacedPrimer[] }
  | { kind: Exclude<(typeof PRIMER_FILE_KINDS)[number], 'bed'>; primers: Primer[] }

/** Where a primer binds. One on `+` reads as the reference does, and so is its amplicon's left end. */
export interface PrimerSite extends Interval {
  primer: Primer
  strand: Strand
  /** Null if the file gives no sequence. */
  mismatches: number | null
  /** How many letters at the primer's 5' end do not bind. */
  tail: number
}

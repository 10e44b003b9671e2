// A copy is one read, or one pair, of a molecule. It is kept as a row of words, so that millions can wait on disk.
import { hashWords } from './rows.js'
import { UMI_WORDS } from './umi-reader.js'

/** A copy's words. The first four are its place. An unpaired read is a first read. */
export const COPY = {
  reference: 0,
  /** The 5' end of each read, as if its clipped bases were aligned. 0 for a read that the copy lacks. */
  firstEnd: 1,
  lastEnd: 2,
  shape: 3,
  umi: 4,
  marks: 7,
  /** How many of its records the read filters keep. */
  passing: 8,
  /** Two hashes of the name, without any mate's number. */
  name: 9,
  /** A hash of the alignment, which orders copies of one name. */
  content: 11,
  /** The number of each record in the file, or `NO_RECORD`. */
  firstRecord: 12,
  lastRecord: 13,
} as const

export const COPY_WORDS = 14
export const PLACE_WORDS = 4
export const NAME_WORDS = 2
export const NO_RECORD = -1

/** The bits of `COPY.shape`: which reads the copy has, and on which strands they lie. */
export const SHAPE = { first: 1, firstReverse: 2, last: 4, lastReverse: 8 } as const
export const PAIR_SHAPE = SHAPE.first | SHAPE.last

/** The bits of `COPY.marks`. */
export const MARK = {
  /** The 1 or 2 that ends the name, or 0. */
  number: 3,
  seeksMate: 4,
  /** A secondary or supplementary record. */
  followsPrimary: 8,
  lacksUmi: 16,
} as const

export function placeHash(copy: Int32Array, at: number): number {
  return hashWords(copy, at, PLACE_WORDS, 0)
}

export function placeAndUmiHash(copy: Int32Array, at: number): number {
  return hashWords(copy, at, PLACE_WORDS + UMI_WORDS, 0)
}

export function isPair(copy: Int32Array, at: number): boolean {
  return (copy[at + COPY.shape]! & PAIR_SHAPE) === PAIR_SHAPE
}

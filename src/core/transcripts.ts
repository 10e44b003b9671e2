import { BASE_CODES, RNA_BASES } from './bases.js'
import type { ReferenceList, Sequences, Strand } from './references.js'

/** An "index" into a transcript is 0-based and runs 5' to 3' over its exons, on either strand. */
export interface Transcript {
  name: string
  chromosome: string
  strand: Strand
  /** Start and end of each exon in turn: 0-based, the end excluded, rising on both strands. */
  exons: number[]
  length: number
}

/** The transcripts of a job, in the order of the annotation or the FASTA. */
export interface Catalogue {
  transcripts: Transcript[]
  byName: Map<string, Transcript>
  references: ReferenceList
  /** The FASTA's number for each chromosome. */
  referenceNumbers: Map<string, number>
}

/** What is counted at each position of a transcript. Bases are in the transcript's sense. */
export const TALLIED_COLUMNS = ['A', 'C', 'G', 'U', 'del', 'end5', 'end3', 'coverage'] as const

/** The most positions that the transcripts with reads may have. Counting takes 36 bytes for each. */
export const MOST_COUNTED_POSITIONS = 40_000_000

/** A table may also give sums of read ends without their parts. */
export const COUNT_COLUMNS = [...TALLIED_COLUMNS, 'end', 'protected_end'] as const
export type CountColumn = (typeof COUNT_COLUMNS)[number]

/** Counts are kept in the narrowest of these that holds them, since most transcripts are shallow. */
export type CountArray = Uint8Array | Uint16Array | Uint32Array | Float64Array

/** One replicate's counts on one transcript. */
export type PositionCounts = Partial<Record<CountColumn, CountArray>>

export const CONDITIONS = ['treated', 'control'] as const
export type ReplicateCondition = (typeof CONDITIONS)[number]

/** The narrowest array type that holds `largest`. */
export function countArrayType(largest: number): { from(values: ArrayLike<number>): CountArray } {
  if (!Number.isInteger(largest) || largest >= 2 ** 32) return Float64Array
  return largest < 2 ** 8 ? Uint8Array : largest < 2 ** 16 ? Uint16Array : Uint32Array
}

export function splicedLength(exons: readonly number[]): number {
  return exons.reduce((sum, bound, i) => (i % 2 === 0 ? sum - bound : sum + bound), 0)
}

/** The transcripts as references of their own. */
export function transcriptList(transcripts: readonly Transcript[]): ReferenceList {
  return { names: transcripts.map(({ name }) => name), lengths: transcripts.map(({ length }) => length) }
}

/** Without an annotation, each reference is one transcript. */
export function wholeReferences({ names, lengths }: ReferenceList): Transcript[] {
  return names
    .map((name, i): Transcript => {
      return { name, chromosome: name, strand: '+', exons: [0, lengths[i]!], length: lengths[i]! }
    })
    .filter(({ length }) => length > 0)
}

/**
 * Counts a transcript's bases from the chromosome's left, on either strand. The "rank" of a genomic position is the
 * number of them that lie left of it, so any genomic range is one run of ranks.
 */
export class ExonRanks {
  readonly exons: readonly number[]
  /** The rank of each exon's start, and then the transcript's length. */
  private readonly starts = [0]

  constructor({ exons }: Pick<Transcript, 'exons'>) {
    this.exons = exons
    for (let e = 0; e < exons.length; e += 2)
      this.starts.push(this.starts.at(-1)! + exons[e + 1]! - exons[e]!)
  }

  /** Where in `exons` the first exon starts that holds the position or lies right of it. Their number if none does. */
  exonFrom(position: number): number {
    let low = 0
    let high = this.exons.length >>> 1
    while (low < high) {
      const middle = (low + high) >>> 1
      if (this.exons[2 * middle + 1]! <= position) low = middle + 1
      else high = middle
    }
    return 2 * low
  }

  /** `exon` is `exonFrom(position)`, for a caller that has it. */
  rank(position: number, exon = this.exonFrom(position)): number {
    const inside = exon < this.exons.length ? Math.max(0, position - this.exons[exon]!) : 0
    return this.starts[exon >>> 1]! + inside
  }

  holds(position: number): boolean {
    const exon = this.exonFrom(position)
    return exon < this.exons.length && this.exons[exon]! <= position
  }
}

/** The index at which a run of ranks starts. On `-` that is the run's right end. */
export function indexOfRanks({ strand, length }: Transcript, firstRank: number, count = 1): number {
  return strand === '+' ? firstRank : length - firstRank - count
}

/** The index of a 0-based genomic position, or -1 outside the exons. */
export function transcriptIndexOf(transcript: Transcript, position: number): number {
  const ranks = new ExonRanks(transcript)
  return ranks.holds(position) ? indexOfRanks(transcript, ranks.rank(position)) : -1
}

/** The 1-based genomic position of an index. */
export function genomicPositionOf({ exons, strand, length }: Transcript, index: number): number {
  let left = strand === '+' ? index : length - 1 - index
  let e = 0
  for (; left >= exons[e + 1]! - exons[e]!; e += 2) left -= exons[e + 1]! - exons[e]!
  return exons[e]! + left + 1
}

/** The 1-based genomic position of each index. */
export function genomicPositions({ exons, strand, length }: Transcript): Uint32Array {
  const positions = new Uint32Array(length)
  let index = 0
  for (let e = 0; e < exons.length; e += 2) {
    for (let position = exons[e]!; position < exons[e + 1]!; position++) positions[index++] = position + 1
  }
  return strand === '+' ? positions : positions.reverse()
}

const IUPAC_LETTERS = 'ACGTURYKMBVDHacgturykmbvdh'
const IUPAC_COMPLEMENTS = 'TGCAAYRMKVBHDtgcaayrmkvbhd'

const UPPER_CASE = Uint8Array.from({ length: 256 }, (_, ascii) =>
  ascii >= 0x61 && ascii <= 0x7a ? ascii - 0x20 : ascii,
)
const COMPLEMENTS = Uint8Array.from(
  { length: 256 },
  (_, ascii) => IUPAC_COMPLEMENTS[IUPAC_LETTERS.indexOf(String.fromCharCode(ascii))]?.charCodeAt(0) ?? ascii,
)
const RNA_LETTERS = BASE_CODES.map((code) => (RNA_BASES[code] ?? 'N').charCodeAt(0))

/**
 * The FASTA's letters from 5' to 3'. `reference` is the number of the transcript's chromosome. They are in upper case,
 * because lower case marks repeats in a genome, but would mark primer sites in an RNA.
 */
export function transcriptLetters(
  transcript: Transcript,
  sequences: Sequences,
  reference: number,
): Uint8Array {
  const { exons, strand, length } = transcript
  const letters = Buffer.allocUnsafe(length)
  let rank = 0
  for (let e = 0; e < exons.length; e += 2) {
    letters.set(sequences.read(reference, exons[e]!, exons[e + 1]!), rank)
    rank += exons[e + 1]! - exons[e]!
  }
  return translate(strand === '+' ? letters : translate(letters.reverse(), COMPLEMENTS), UPPER_CASE)
}

/** The same in A, C, G, U and N. */
export function transcriptSequence(transcript: Transcript, sequences: Sequences, reference: number): string {
  const letters = translate(transcriptLetters(transcript, sequences, reference), RNA_LETTERS)
  return Buffer.from(letters.buffer, letters.byteOffset, letters.length).toString('latin1')
}

function translate(letters: Uint8Array, table: Uint8Array): Uint8Array {
  for (let i = 0; i < letters.length; i++) letters[i] = table[letters[i]!]!
  return letters
}

/** Letters as a user types them, in the alphabet of `transcriptSequence`. */
export function rnaLetters(typed: string): string {
  return [...new Set(typed.toUpperCase().replaceAll('T', 'U'))].join('')
}

export function totalLength(transcripts: readonly Transcript[]): number {
  return transcripts.reduce((sum, { length }) => sum + length, 0)
}

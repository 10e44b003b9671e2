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

/** Without an annotation, each reference is one transcript. */
export function wholeReferences({ names, lengths }: ReferenceList): Transcript[] {
  return names
    .map((name, i): Transcript => {
      return { name, chromosome: name, strand: '+', exons: [0, lengths[i]!], length: lengths[i]! }
    })
    .filter(({ length }) => length > 0)
}

/** The index of a 0-based genomic position, or -1 outside the exons. */
export function transcriptIndexOf({ exons, strand, length }: Transcript, position: number): number {
  let before = 0
  for (let e = 0; e < exons.length && position >= exons[e]!; e += 2) {
    if (position < exons[e + 1]!) {
      const rising = before + position - exons[e]!
      return strand === '+' ? rising : length - 1 - rising
    }
    before += exons[e + 1]! - exons[e]!
  }
  return -1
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

function letterTable(from: string, to: string): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, ascii) =>
    (to[from.indexOf(String.fromCharCode(ascii).toUpperCase())] ?? 'N').charCodeAt(0),
  )
}

const RNA_LETTERS = { '+': letterTable('ACGTU', 'ACGUU'), '-': letterTable('ACGTU', 'UGCAA') }

/** The spliced sequence in A, C, G, U and N. `reference` is the number of the transcript's chromosome. */
export function transcriptSequence(transcript: Transcript, sequences: Sequences, reference: number): string {
  const { exons, strand, length } = transcript
  const table = RNA_LETTERS[strand]
  const letters = Buffer.allocUnsafe(length)
  let index = 0
  for (let e = 0; e < exons.length; e += 2) {
    const exon = sequences.read(reference, exons[e]!, exons[e + 1]!)
    for (let i = 0; i < exon.length; i++) letters[index++] = table[exon[i]!]!
  }
  return (strand === '+' ? letters : letters.reverse()).toString('latin1')
}

/** Letters as a user types them, in the alphabet of `transcriptSequence`. */
export function rnaLetters(typed: string): string {
  return [...new Set(typed.toUpperCase().replaceAll('T', 'U'))].join('')
}

export function totalLength(transcripts: readonly Transcript[]): number {
  return transcripts.reduce((sum, { length }) => sum + length, 0)
}

// A read and the alignments that an aligner found for it.
import { BASE_CODES } from '../../core/bases.js'

/** CIGAR operations, numbered as in BAM. */
export const OPERATIONS = 'MIDNS'
export const MATCH = 0
export const INSERTION = 1
export const DELETION = 2
export const INTRON = 3
export const CLIP = 4

export interface Hit {
  reference: number
  /** The 0-based range [start, end) on the reference. */
  start: number
  end: number
  isReverse: boolean
  /** Each is length × 16 + the operation. */
  cigar: number[]
  score: number
  /** minimap2's `ts` tag with its leading tab, or nothing. */
  strandTag: string
}

export interface Read {
  name: string
  /** As in its primary record, so reverse-complemented if `isReverse`. */
  letters: string
  qualities: string
  isReverse: boolean
  /** The MAPQ that the aligner gave. */
  mapq: number
  /** How many of its bases minimap2 did not seed from, because they are frequent in the references. */
  repetitiveBases: number
  hits: Hit[]
}

/** A read at one place. */
export interface PlacedRead {
  read: Read
  hit: Hit
}

export function reverseComplement(letters: string): string {
  const reversed = Buffer.allocUnsafe(letters.length)
  for (let i = 0; i < letters.length; i++)
    reversed[letters.length - 1 - i] = 'TGCAN'.charCodeAt(BASE_CODES[letters.charCodeAt(i)]!)
  return reversed.toString('latin1')
}

/** The read's letters and qualities on one strand. */
export function oriented(read: Read, isReverse: boolean): Pick<Read, 'letters' | 'qualities'> {
  if (isReverse === read.isReverse) return read
  return {
    letters: reverseComplement(read.letters),
    qualities: Buffer.from(read.qualities, 'latin1').reverse().toString('latin1'),
  }
}

/** Calls `visit` for each operation, with where it starts on the reference and in the read. */
export function walkCigar(
  hit: Hit,
  visit: (operation: number, length: number, position: number, offset: number) => void,
): void {
  let position = hit.start
  let offset = 0
  for (const entry of hit.cigar) {
    const operation = entry & 15
    const length = entry >> 4
    visit(operation, length, position, offset)
    if (operation !== INSERTION && operation !== CLIP) position += length
    if (operation !== DELETION && operation !== INTRON) offset += length
  }
}

/** The same hit with each insertion and deletion that cancel within `reach` bases drawn as mismatches, if it has any. */
export function withoutCancellingGaps(hit: Hit, reach: number): Hit | null {
  const cigar = [...hit.cigar]
  for (let i = 1; i + 3 < cigar.length; i++) {
    const [before, gap, between, otherGap, after] = cigar.slice(i - 1, i + 4).map((entry) => entry >> 4)
    const operations = cigar.slice(i - 1, i + 4).map((entry) => OPERATIONS[entry & 15])
    if (!/MIMDM|MDMIM/.test(operations.join('')) || gap !== otherGap || between! > reach) continue
    cigar.splice(i - 1, 5, 16 * (before! + gap! + between! + after!) + MATCH)
    i--
  }
  return cigar.length < hit.cigar.length ? { ...hit, cigar } : null
}

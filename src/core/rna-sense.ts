import { BASE_CODES, complementCode } from './bases.js'
import type { Row, Tracks } from './tracks.js'

// Tracks follow the reference. An RNA on `-` is read from the reference's end backwards, and complemented.

/** The code of the RNA's base at a slot of the row. */
export function rnaBaseAt({ letters }: Tracks, { strand }: Pick<Row, 'strand'>, slot: number): number {
  const code = BASE_CODES[letters[slot]!]!
  return strand === '+' ? code : complementCode(code)
}

/** Turns a 0-based reference position into an index along the RNA, and back. */
export function alongRna(tracks: Tracks, row: Pick<Row, 'reference' | 'strand'>, position: number): number {
  return row.strand === '+' ? position : tracks.references.lengths[row.reference]! - 1 - position
}

/** The base of the RNA at each slot: the complement of the FASTA's on `-`. */
export function senseCodes({ segments, letters }: Tracks): Uint8Array {
  const codes = new Uint8Array(letters.length)
  const firstMinus = segments.find((segment) => segment.strand === '-')?.offset ?? codes.length
  for (let slot = 0; slot < codes.length; slot++) {
    const code = BASE_CODES[letters[slot]!]!
    codes[slot] = slot < firstMinus ? code : complementCode(code)
  }
  return codes
}

import { LETTER_BITS, LETTER_MASK, LETTERS_PER_WORD, LONGEST_UMI, UMI_WORDS } from './umi-reader.js'

/** How varied a file's UMIs are, and how many share a place. src/analysis/scans judges it. */
export interface UmiFindings {
  /** Reads or pairs that have a UMI. */
  copies: number
  molecules: number
  /** For each position of the UMIs, how many have each letter there. */
  letters: number[][]
  /** How many copies lie at the places that have so many UMIs, apart from those that look like errors. */
  copiesByUmis: [umis: number, copies: number][]
}

export class Crowding {
  molecules = 0
  private copies = 0
  private readonly letters = Array.from({ length: LONGEST_UMI }, () => new Float64Array(LETTER_MASK + 1))
  private readonly copiesByUmis = new Map<number, number>()

  addUmi(words: Int32Array, at: number): void {
    for (let word = 0; word < UMI_WORDS; word++) {
      let position = word * LETTERS_PER_WORD
      for (let rest = words[at + word]!; rest !== 0; rest >>= LETTER_BITS)
        this.letters[position++]![rest & LETTER_MASK]!++
    }
  }

  addPlace(umis: number, copies: number): void {
    this.copies += copies
    // A place with one copy cannot have lost a molecule.
    if (copies > 1) this.copiesByUmis.set(umis, (this.copiesByUmis.get(umis) ?? 0) + copies)
  }

  findings(): UmiFindings {
    return {
      copies: this.copies,
      molecules: this.molecules,
      letters: this.letters.filter((counts) => counts.some(Boolean)).map((counts) => Array.from(counts)),
      copiesByUmis: [...this.copiesByUmis].sort(([a], [b]) => a - b),
    }
  }
}

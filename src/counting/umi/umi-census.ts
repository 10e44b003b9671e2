import { hashWords, mixed } from './rows.js'
import { LETTER_BITS, LETTER_MASK, LETTERS_PER_WORD, LONGEST_UMI, UMI_WORDS } from './umi-reader.js'

const MOST_SAMPLED_UMIS = 20_000

/** How varied a file's UMIs are, and how many share a place. src/analysis/scans judges it. */
export interface UmiFindings {
  /** Reads or pairs that have a UMI. */
  copies: number
  molecules: number
  /** For each position of the UMIs, how many have each letter there. */
  letters: number[][]
  /** How many copies lie at the places that have so many UMIs, apart from those that look like errors. */
  copiesByUmis: [umis: number, copies: number][]
  /** For each reference that has any. */
  moleculesByReference: number[]
  /** The share of molecules that repeat the UMI of another on their reference. */
  repeatedShare: number
}

export class UmiCensus {
  private molecules = 0
  private copies = 0
  private readonly letters = Array.from({ length: LONGEST_UMI }, () => new Float64Array(LETTER_MASK + 1))
  private readonly copiesByUmis = new Map<number, number>()
  private readonly moleculesByReference: Float64Array
  /** How many molecules have each UMI on each reference, for those whose hash has none of the bits of `sampleMask`. */
  private readonly sampled = new Map<number, number>()
  private sampleMask = 0

  constructor(references: number) {
    this.moleculesByReference = new Float64Array(references)
  }

  addMolecule(reference: number, words: Int32Array, at: number): void {
    const { sampled } = this
    this.molecules++
    this.moleculesByReference[reference]!++
    const low = hashWords(words, at, UMI_WORDS, mixed(reference, 1))
    if (low & this.sampleMask) return
    // The sampled hashes agree in their low bits, so more bits are needed to tell them apart.
    const hash = (low >>> 0) + 2 ** 32 * (hashWords(words, at, UMI_WORDS, mixed(reference, 2)) >>> 12)
    sampled.set(hash, (sampled.get(hash) ?? 0) + 1)
    while (sampled.size > MOST_SAMPLED_UMIS) {
      this.sampleMask = 2 * this.sampleMask + 1
      for (const key of sampled.keys()) if (key & this.sampleMask) sampled.delete(key)
    }
  }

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
    const sampledMolecules = [...this.sampled.values()].reduce((sum, count) => sum + count, 0)
    return {
      copies: this.copies,
      molecules: this.molecules,
      letters: this.letters.filter((counts) => counts.some(Boolean)).map((counts) => Array.from(counts)),
      copiesByUmis: [...this.copiesByUmis].sort(([a], [b]) => a - b),
      moleculesByReference: Array.from(this.moleculesByReference.filter(Boolean)),
      repeatedShare: 1 - this.sampled.size / sampledMolecules,
    }
  }
}

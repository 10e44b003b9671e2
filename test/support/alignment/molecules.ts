// References and reads whose true origin is known, with the kinds of trouble that `simulate` leaves out.
import { Random } from '../../../src/stats/random.js'

const ADAPTERS = ['AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC', 'AGATCGGAAGAGCGTCGTGTAGGGAAAGAGTGT']

/** A cDNA, in the reference's direction, and the 0-based range that it copies. */
export interface Molecule {
  reference: number
  start: number
  end: number
  letters: string
}

export interface Sequencing {
  /** Null reads the whole molecule. */
  readLength: number | null
  isPaired: boolean
  /** Whether read 1 runs against the reference. By default every other one does. */
  isReverse?: boolean
}

export function reverseComplement(letters: string): string {
  return Array.from(letters, (letter) => 'TGCA'['ACGT'.indexOf(letter)])
    .reverse()
    .join('')
}

export class Maker {
  readonly random = new Random(1)

  letters(length: number): string {
    return Array.from({ length }, () => 'ACGT'[this.random.below(4)]).join('')
  }

  /** With another base at one position. `step`, from 1 to 3, says which. */
  substituted(letters: string, position: number, step = 1 + this.random.below(3)): string {
    const other = 'ACGT'[('ACGT'.indexOf(letters[position]!) + step) % 4]
    return letters.slice(0, position) + other + letters.slice(position + 1)
  }

  /** By default 15% of mutations are deletions and 3% insertions. */
  mutated(letters: string, rate: number, deletionShare = 0.15, insertionShare = 0.03): string {
    const copies = Array.from(letters, (letter) => {
      if (!this.random.chance(rate)) return letter
      const fate = this.random.uniform()
      if (fate < deletionShare) return ''
      return fate < deletionShare + insertionShare ? letter + this.letters(1) : this.substituted(letter, 0)
    })
    return copies.join('')
  }

  /** A stretch of any reference, or the whole of it. */
  molecule(references: string[], length: number | null, rate: number): Molecule {
    const reference = this.random.below(references.length)
    const letters = references[reference]!
    const size = Math.min(length ?? Infinity, letters.length)
    const start = this.random.below(letters.length - size + 1)
    return {
      reference,
      start,
      end: start + size,
      letters: this.mutated(letters.slice(start, start + size), rate),
    }
  }
}

/** The letters of each molecule's first read, and of its second. Reads run on into the adapter. */
export function sequence(molecules: Molecule[], sequencing: Sequencing): string[][] {
  const { readLength, isPaired, isReverse } = sequencing
  return ADAPTERS.slice(0, isPaired ? 2 : 1).map((adapter, mate) =>
    molecules.map(({ letters }, i) => {
      const strand = (isReverse ?? i % 2 === 1) === (mate === 0) ? reverseComplement(letters) : letters
      return readLength === null ? strand : (strand + adapter).padEnd(readLength, 'G').slice(0, readLength)
    }),
  )
}

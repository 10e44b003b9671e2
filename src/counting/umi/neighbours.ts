// Finds the UMIs of one place that differ in one letter, by looking up each such change.
import { BitSet, copyWords, mixed, powerOfTwoAbove, type RowTable } from './rows.js'
import { LETTER_BITS, LETTER_MASK, LETTER_N, LETTERS_PER_WORD, LONGEST_UMI, UMI_WORDS } from './umi-reader.js'

/** A row's key is the number of its place, and then its UMI. */
export const KEY_WORDS = 1 + UMI_WORDS

const FILTER_BITS_PER_ROW = 16
const WORD_FACTORS = Int32Array.of(0x2545f491, 0x9e3779b1, 0x85ebca6b, 0xc2b2ae35)
const ALL_LETTERS = -1

/** The letters of a word take turns in belonging to these groups. */
const GROUPS = 4

function lettersOfGroup(group: number): number {
  let mask = 0
  for (let letter = group; letter < LETTERS_PER_WORD; letter += GROUPS)
    mask |= LETTER_MASK << (LETTER_BITS * letter)
  return mask
}

/** A hash of a key with only these letters of each word, which one multiplication updates when a letter changes. */
function weightedSum(words: Int32Array, at: number, letters: number): number {
  let sum = Math.imul(words[at]!, WORD_FACTORS[0]!)
  for (let word = 1; word < KEY_WORDS; word++)
    sum = (sum + Math.imul(words[at + word]! & letters, WORD_FACTORS[word]!)) | 0
  return sum
}

export class NeighbourFinder {
  /** The rows that `find` last found. */
  readonly found = new Int32Array(LONGEST_UMI * LETTER_N)
  private readonly key = new Int32Array(KEY_WORDS)
  /** Rules out most absent keys, and is small enough for the processor's cache. */
  private readonly present: BitSet
  /** For each row, a bit for each group of letters outside which another row may equal it. Only those are changed. */
  private readonly openGroups: Uint8Array

  /** The table must be complete. */
  constructor(private readonly table: RowTable) {
    const { words, size, width } = table
    const bits = powerOfTwoAbove(FILTER_BITS_PER_ROW * size)
    const hashOf = (row: number, letters: number): number =>
      mixed(weightedSum(words, row * width, letters), 0)
    this.present = new BitSet(bits)
    for (let row = 0; row < size; row++) this.present.add(hashOf(row, ALL_LETTERS))
    this.openGroups = new Uint8Array(size)
    const hashes = new Int32Array(size)
    for (let group = 0; group < GROUPS; group++) {
      const others = ~lettersOfGroup(group)
      const once = new BitSet(bits)
      const twice = new BitSet(bits)
      for (let row = 0; row < size; row++) {
        const hash = (hashes[row] = hashOf(row, others))
        if (once.has(hash)) twice.add(hash)
        else once.add(hash)
      }
      for (let row = 0; row < size; row++) if (twice.has(hashes[row]!)) this.openGroups[row]! |= 1 << group
    }
  }

  /** Fills `found` with the neighbours of a row, and returns their number. */
  find(row: number): number {
    const { key, present, table } = this
    const openGroups = this.openGroups[row]!
    if (openGroups === 0) return 0
    copyWords(table.words, row * table.width, key, 0, KEY_WORDS)
    const sum = weightedSum(key, 0, ALL_LETTERS)
    let count = 0
    for (let word = 1; word < KEY_WORDS; word++) {
      const letters = key[word]!
      for (let index = 0, shift = 0; letters >> shift !== 0; index++, shift += LETTER_BITS) {
        if ((openGroups & (1 << (index % GROUPS))) === 0) continue
        const own = (letters >> shift) & LETTER_MASK
        for (let letter = 1; letter <= LETTER_N; letter++) {
          const change = (letter - own) << shift
          if (change === 0 || !present.has(mixed(sum + Math.imul(change, WORD_FACTORS[word]!), 0))) continue
          key[word] = letters + change
          const other = table.find(key, 0)
          if (other >= 0) this.found[count++] = other
        }
      }
      key[word] = letters
    }
    return count
  }
}

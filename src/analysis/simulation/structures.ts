import { BASE_CODES, BASE_LETTERS, complementCode } from '../../core/bases.js'
import type { Random } from '../../stats/random.js'

export const UNPAIRED = '.'

const SHORTEST_LOOP = 3
const LONGEST_LOOP = 20
const SHORTEST_HELIX = 3
const LONGEST_SPAN = 300
/** Enough tries for about half of the bases to pair, as in natural RNAs. */
const HELIX_TRIES = 100

const LETTERS = Buffer.from(BASE_LETTERS)

export function drawSequence(random: Random, length: number): Uint8Array {
  return new Uint8Array(length).map(() => LETTERS[random.below(4)]!)
}

function complement(letter: number): number {
  return LETTERS[complementCode(BASE_CODES[letter]!)]!
}

export function reverseComplement(letters: Uint8Array): Uint8Array {
  return Uint8Array.from(letters).reverse().map(complement)
}

/** Random letters, complementary wherever `partners` (0-based, -1 for none) pairs them. */
export function drawSequenceFor(random: Random, partners: ArrayLike<number>): Uint8Array {
  const letters = drawSequence(random, partners.length)
  for (let i = 0; i < letters.length; i++) {
    if (partners[i]! > i) letters[partners[i]!] = complement(letters[i]!)
  }
  return letters
}

/** The codes of A–U and C–G sum to 3, and those of G–U to 5. */
function canPair(a: number, b: number): boolean {
  const sum = BASE_CODES[a]! + BASE_CODES[b]!
  return sum === 3 || sum === 5
}

/** Pairs (first + i, last − i) for each i below `length`. */
interface DrawnHelix {
  first: number
  last: number
  length: number
}

/** The longest of some helices tried at random in [start, end). */
function findHelix(random: Random, letters: Uint8Array, start: number, end: number): DrawnHelix {
  let best: DrawnHelix = { first: start, last: start, length: 0 }
  for (let attempt = 0; attempt < HELIX_TRIES; attempt++) {
    const span = 1 + random.below(Math.min(end - start, LONGEST_SPAN))
    const first = start + random.below(end - start - span + 1)
    const last = first + span - 1
    const room = (span - SHORTEST_LOOP) >> 1
    let length = 0
    while (length < room && canPair(letters[first + length]!, letters[last - length]!)) length++
    if (length > best.length) best = { first, last, length }
  }
  return best
}

/** A nested structure that the sequence could form, in dot-bracket. It is no prediction of how it folds. */
export function drawStructure(random: Random, letters: Uint8Array): string {
  const marks = Buffer.alloc(letters.length, UNPAIRED)
  const open: [number, number][] = [[0, letters.length]]
  for (let stretch = open.pop(); stretch; stretch = open.pop()) {
    const [start, end] = stretch
    if (end - start < 2 * SHORTEST_HELIX + SHORTEST_LOOP) continue
    const { first, last, length } = findHelix(random, letters, start, end)
    if (length < SHORTEST_HELIX) {
      if (end - start > LONGEST_LOOP) open.push([start, (start + end) >> 1], [(start + end) >> 1, end])
      continue
    }
    marks.fill('(', first, first + length).fill(')', last + 1 - length, last + 1)
    open.push([start, first], [first + length, last + 1 - length], [last + 1, end])
  }
  return marks.toString('latin1')
}

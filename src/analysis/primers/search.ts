// Finds where primer sequences bind, on either strand. A primer binds by its 3' end, and may have any tail.
import { BASE_CODES, OTHER_BASE } from '../../core/bases.js'
import type { Interval, Sequences, Strand } from '../../core/references.js'
import {
  basesOf,
  bestScore,
  type Binding,
  bindingAt,
  MISMATCH_COST,
  mismatchesAt,
  type Pattern,
  patternOf,
} from './binding.js'

/** The 3' end may have one mismatch, so one of its two halves matches exactly. Those are looked up. */
const SEED_LETTERS = 8
const END_LETTERS = 2 * SEED_LETTERS
const SEEDS = 4 ** SEED_LETTERS
/** The score of a 3' end with one mismatch. */
const LEAST_SCORE = END_LETTERS - 1 - MISMATCH_COST
/** A site must score this much more than the best that chance gives in the reference, and is then 64 times rarer. */
const MARGIN_OVER_CHANCE = 3
/** A site counts beside the primer's best if it has one more mismatch, and not if it has two. */
const MOST_SHORTFALL = 2 * MISMATCH_COST + 1
/** A 3' end that scores less would match all over a reference. */
const LEAST_END_SCORE = 10
const PIECE_BASES = 1 << 22
const LONGEST_PATTERN = 256

export interface Hit extends Interval, Binding {
  strand: Strand
}

interface Seed {
  /** The index of the sequence. */
  sequence: number
  pattern: Pattern
  /** From the seed's last base on the reference to the primer's 3' end. */
  offset: number
  /** Whether the other seed is nearer the 3' end, and so has found every site at which it matches. */
  isSecond: boolean
  leastScore: number
}

export function isSpecific(sequence: string): boolean {
  return bestScore(patternOf(sequence, false).masks.subarray(0, END_LETTERS)) >= LEAST_END_SCORE
}

/** Each run of bases that these letters allow, as a number. */
function seedCodes(masks: Uint8Array): number[] {
  let codes = [0]
  for (const mask of masks) codes = codes.flatMap((code) => basesOf(mask).map((base) => 4 * code + base))
  return codes
}

function indexSeeds(sequences: readonly string[], totalBases: number): (Seed[] | undefined)[] {
  const aboveChance = Math.max(LEAST_SCORE, Math.log2(2 * totalBases) / 2 + MARGIN_OVER_CHANCE)
  const index = Array.from<Seed[] | undefined>({ length: SEEDS })
  for (const [sequence, letters] of sequences.entries()) {
    for (const isMinus of [false, true]) {
      const pattern = patternOf(letters, isMinus)
      const leastScore = Math.min(aboveChance, bestScore(pattern.masks))
      for (const from of [0, Math.min(END_LETTERS, letters.length) - SEED_LETTERS]) {
        const masks = pattern.masks.subarray(from, from + SEED_LETTERS)
        const offset = isMinus ? 1 - SEED_LETTERS - from : from
        const seed = { sequence, pattern, offset, isSecond: from > 0, leastScore }
        for (const code of seedCodes(isMinus ? masks : masks.toReversed())) (index[code] ??= []).push(seed)
      }
    }
  }
  return index
}

function bindingOf(
  { pattern, isSecond, leastScore }: Seed,
  letters: Uint8Array,
  position: number,
): Binding | null {
  if (position < 0 || position >= letters.length) return null
  if (mismatchesAt(pattern, letters, position, Math.min(END_LETTERS, pattern.masks.length)) > 1) return null
  if (isSecond && mismatchesAt(pattern, letters, position, SEED_LETTERS) === 0) return null
  const binding = bindingAt(pattern, letters, position)
  return binding.score >= leastScore ? binding : null
}

/** Visits each site of each sequence. A long reference is read in pieces, with a margin for the sites at their borders. */
export function searchSequences(
  sequences: readonly string[],
  references: Sequences,
  visit: (sequence: number, hit: Hit) => void,
): void {
  const index = indexSeeds(
    sequences,
    references.lengths.reduce((sum, length) => sum + length, 0),
  )
  for (const [reference, length] of references.lengths.entries()) {
    for (let piece = 0; piece < length; piece += PIECE_BASES) {
      const first = Math.max(0, piece - LONGEST_PATTERN)
      const letters = references.read(
        reference,
        first,
        Math.min(length, piece + PIECE_BASES + LONGEST_PATTERN),
      )
      const last = Math.min(length, piece + PIECE_BASES) - first
      for (let at = 0, code = 0, run = 0; at < last; at++) {
        const base = BASE_CODES[letters[at]!]!
        run = base === OTHER_BASE ? 0 : run + 1
        code = (4 * code + (base & 3)) & (SEEDS - 1)
        const seeds = index[code]
        if (!seeds || run < SEED_LETTERS || first + at < piece) continue
        for (const seed of seeds) {
          const binding = bindingOf(seed, letters, at + seed.offset)
          if (!binding) continue
          const strand = seed.pattern.step > 0 ? '-' : '+'
          const start = first + at + seed.offset - (strand === '+' ? binding.length - 1 : 0)
          visit(seed.sequence, { ...binding, reference, strand, start, end: start + binding.length })
        }
      }
    }
  }
}

/** Leaves out the sites that are much worse than the primer's best. */
export function bestHits(hits: readonly Hit[]): Hit[] {
  const best = hits.reduce((most, { score }) => Math.max(most, score), 0)
  return hits.filter(({ score }) => score >= best - MOST_SHORTFALL)
}

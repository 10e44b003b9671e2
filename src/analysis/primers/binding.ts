// How well a primer binds at one place. Scores are in bases: a letter that allows one base gives 1, and N gives 0.
import { BASE_CODES, baseMask } from '../../core/bases.js'

/** One mismatch outweighs three matches, so that a tail's chance matches seldom lengthen a site. */
export const MISMATCH_COST = 3

const IUPAC: Record<string, string> = {
  R: 'AG',
  Y: 'CT',
  S: 'CG',
  W: 'AT',
  K: 'GT',
  M: 'AC',
  B: 'CGT',
  D: 'AGT',
  H: 'ACT',
  V: 'ACG',
  N: 'ACGT',
}

export const basesOf = (mask: number): number[] => [0, 1, 2, 3].filter((code) => mask & (1 << code))

const MATCH_SCORES = Float64Array.from(
  { length: 16 },
  (_, mask) => 1 - Math.log2(basesOf(mask).length || 4) / 2,
)

/** A primer as one strand of the reference would show it, from its 3' end on. */
export interface Pattern {
  /** For each letter, a bit for each base code that matches it. */
  masks: Uint8Array
  /** From the 3' end towards the 5' end: -1 on `+`, and 1 on `-`. */
  step: number
}

export interface Binding {
  /** How many letters bind, from the 3' end. */
  length: number
  score: number
  mismatches: number
}

export function patternOf(sequence: string, isMinus: boolean): Pattern {
  const masks = Uint8Array.from(sequence, (letter) => {
    const mask = baseMask(IUPAC[letter] ?? letter)
    return isMinus ? ((mask & 1) << 3) | ((mask & 2) << 1) | ((mask & 4) >> 1) | (mask >> 3) : mask
  })
  return { masks: masks.reverse(), step: isMinus ? 1 : -1 }
}

/** The score of these letters where all of them match. */
export function bestScore(masks: Uint8Array): number {
  return masks.reduce((sum, mask) => sum + MATCH_SCORES[mask]!, 0)
}

/** The mismatches among the first `count` letters, with the 3' end at `position`. Letters off the reference have none. */
export function mismatchesAt(
  { masks, step }: Pattern,
  letters: Uint8Array,
  position: number,
  count: number,
): number {
  let mismatches = 0
  for (let i = 0, at = position; i < count && at >= 0 && at < letters.length; i++, at += step)
    mismatches += 1 - ((masks[i]! >> BASE_CODES[letters[at]!]!) & 1)
  return mismatches
}

/** The stretch from the 3' end that scores best. The whole primer is preferred, if it is about as good. */
export function bindingAt({ masks, step }: Pattern, letters: Uint8Array, position: number): Binding {
  let best: Binding = { length: 0, score: 0, mismatches: 0 }
  let score = 0
  let mismatches = 0
  let length = 0
  for (let at = position; length < masks.length && at >= 0 && at < letters.length; at += step) {
    const mask = masks[length++]!
    if ((mask >> BASE_CODES[letters[at]!]!) & 1) score += MATCH_SCORES[mask]!
    else {
      score -= MISMATCH_COST
      mismatches++
    }
    if (score > best.score) best = { length, score, mismatches }
  }
  const isWhole = length === masks.length && score >= best.score - MISMATCH_COST
  return isWhole ? { length, score: best.score, mismatches } : best
}

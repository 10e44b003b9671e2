import type { FastqHead } from './head.js'

const WORD_LENGTH = 16
/** A library that is not stranded shares as many words with either strand. */
const LEAST_EXCESS = 4

const COMPLEMENTS: Record<string, string> = { A: 'T', C: 'G', G: 'C', T: 'A' }

function reverseComplement(bases: string): string {
  return Array.from(bases, (base) => COMPLEMENTS[base] ?? '?')
    .toReversed()
    .join('')
}

function wordsOf(bases: string, step: number): string[] {
  const count = Math.floor((bases.length - WORD_LENGTH) / step) + 1
  return Array.from({ length: count }, (_, i) => bases.slice(i * step, i * step + WORD_LENGTH))
}

/** Whether two files plainly read the same strand of the same RNA, which mates never do. */
export function areSameStrand(a: FastqHead, b: FastqHead): boolean {
  const known = new Set(a.reads.flatMap(({ bases }) => wordsOf(bases, 1)))
  const words = b.reads.flatMap(({ bases }) => wordsOf(bases, WORD_LENGTH))
  const same = words.filter((word) => known.has(word)).length
  const opposite = words.filter((word) => known.has(reverseComplement(word))).length
  return same > LEAST_EXCESS * (opposite + 1)
}

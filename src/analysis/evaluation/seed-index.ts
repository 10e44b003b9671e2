import { OTHER_BASE } from '../../core/bases.js'
import type { Row, Tracks } from '../../core/tracks.js'
import { countBelow } from '../../stats/ranks.js'
import { alongRna, rnaBaseAt } from '../../core/rna-sense.js'

export interface SeedHit {
  row: Row
  shift: number
}

/** A word this common, such as a library's constant flank, says nothing about place. */
const MOST_OCCURRENCES = 1000
const MOST_HITS = 16

/** Visits each word of `size` definite bases, with the index of its last base. */
function forEachWord(
  length: number,
  baseAt: (index: number) => number,
  size: number,
  visit: (word: number, last: number) => void,
): void {
  const mask = 4 ** size - 1
  for (let i = 0, word = 0, run = 0; i < length; i++) {
    const base = baseAt(i)
    run = base === OTHER_BASE ? 0 : run + 1
    word = ((word << 2) | (base & 3)) & mask
    if (run >= size) visit(word, i)
  }
}

/** Indexes the rows by short words, and returns a search for the places that share most words with a sequence. */
export function seedSearch(tracks: Tracks, rows: readonly Row[]): (bases: Uint8Array) => SeedHit[] {
  const pieces = rows.flatMap((row) => row.segments.map((segment) => ({ row, ...segment })))
  const offsets = pieces.map((piece) => piece.offset)
  const size = Math.min(11, Math.max(4, Math.ceil(Math.log2(tracks.letters.length + 1) / 2) + 1))
  const forEachSeed = (visit: (word: number, slot: number) => void): void => {
    for (const { row, start, end, offset } of pieces) {
      const slotAt = (i: number): number => offset + (row.strand === '+' ? i : end - start - 1 - i)
      const baseAt = (i: number): number => rnaBaseAt(tracks, row, slotAt(i))
      forEachWord(end - start, baseAt, size, (word, last) => visit(word, slotAt(last)))
    }
  }
  // A counting sort: afterwards the slots of a word are slots[starts[word]] up to slots[starts[word + 1]].
  const starts = new Uint32Array(4 ** size + 1)
  forEachSeed((word) => starts[word]!++)
  for (let word = 1; word < starts.length; word++) starts[word]! += starts[word - 1]!
  const slots = new Uint32Array(starts.at(-1)!)
  forEachSeed((word, slot) => (slots[--starts[word]!] = slot))

  return (bases) => {
    const hits = new Map<string, SeedHit & { words: number }>()
    const vote = (word: number, last: number): void => {
      if (starts[word + 1]! - starts[word]! > MOST_OCCURRENCES) return
      for (const slot of slots.subarray(starts[word], starts[word + 1])) {
        const { row, start, offset } = pieces[countBelow(offsets, slot + 1) - 1]!
        const shift = last - alongRna(tracks, row, start + slot - offset)
        const key = `${row.from} ${shift}`
        const hit = hits.get(key)
        if (hit) hit.words++
        else hits.set(key, { row, shift, words: 1 })
      }
    }
    forEachWord(bases.length, (i) => bases[i]!, size, vote)
    return [...hits.values()].sort((a, b) => b.words - a.words).slice(0, MOST_HITS)
  }
}

// Picks from a file's reads those that some regions need, so that the rest need not be kept or sorted.
import type { StrandedInterval } from '../../../core/tracks.js'
import type { PackedReads, ReadVectors } from '../../../counting/read-vectors.js'

function onStrandOf(
  { reference, strand }: PackedReads,
  regions: readonly StrandedInterval[],
): StrandedInterval[] {
  return regions.filter((region) => region.reference === reference && region.strand === strand)
}

export function hasStrandOf(file: ReadVectors, regions: readonly StrandedInterval[]): boolean {
  return file.some((row) => onStrandOf(row, regions).length > 0)
}

/** The fragments that reach into [start, end), in their order. */
function wordsOverlapping(words: Int32Array, start: number, end: number): Int32Array {
  const forEachKept = (visit: (from: number, to: number) => void): void => {
    for (let at = 0; at < words.length;) {
      const lastBound = at + 1 + 2 * words[at]!
      const next = lastBound + 1 + words[at + 1]!
      if (words[at + 2]! < end && words[lastBound]! > start) visit(at, next)
      at = next
    }
  }
  let size = 0
  forEachKept((from, to) => (size += to - from))
  if (size === words.length) return words
  const kept = new Int32Array(size)
  let filled = 0
  forEachKept((from, to) => {
    for (let at = from; at < to; at++) kept[filled++] = words[at]!
  })
  return kept
}

/** On each strand that has regions, the fragments from the first region's start to the last one's end. */
export function readsNear(file: ReadVectors, regions: readonly StrandedInterval[]): ReadVectors {
  return file.flatMap((row) => {
    const own = onStrandOf(row, regions)
    if (own.length === 0) return []
    const start = Math.min(...own.map((region) => region.start))
    const end = Math.max(...own.map((region) => region.end))
    return [{ ...row, words: wordsOverlapping(row.words, start, end) }]
  })
}

import type { PackedReads } from '../../counting/read-vectors.js'

/** The reads of one strand from all of a condition's files, in their order. */
export function pooledWords(
  files: readonly (readonly PackedReads[])[],
): (row: Pick<PackedReads, 'reference' | 'strand'>) => Int32Array {
  const parts = new Map<string, Int32Array[]>()
  for (const { reference, strand, words } of files.flat()) {
    parts.set(strand + reference, [...(parts.get(strand + reference) ?? []), words])
  }
  return ({ reference, strand }) => {
    const own = parts.get(strand + reference) ?? []
    if (own.length === 1) return own[0]!
    const pooled = new Int32Array(own.reduce((size, words) => size + words.length, 0))
    let size = 0
    for (const words of own) {
      pooled.set(words, size)
      size += words.length
    }
    return pooled
  }
}

import type { Sequences } from '../../core/references.js'
import { reverseComplement } from './hits.js'

/** How the adapters of the usual kits begin. What follows differs by mate and by index. */
const KNOWN_ADAPTERS = [
  // TruSeq, NEBNext
  'AGATCGGAAGAGC',
  // Nextera
  'CTGTCTCTTATACACATCT',
  // TruSeq small RNA, first and second mate
  'TGGAATTCTCGGGTGCCAAGG',
  'GATCGTCGGACTGTAGAACTCTGAAC',
  // QIAseq miRNA
  'AACTGTAGGCACCATCAAT',
  // Universal miRNA cloning linker
  'CTGTAGGCACCATCAAT',
  // MGI, first and second mate
  'AAGTCGGAGGCCAAGCGGTCTTAGG',
  'AAGTCGGATCGTAGCCATGTCGTTC',
]

/** Chance puts so many given bases in one of 100,000 reads of 150. */
const SOUGHT_LENGTH = 12
const MIN_SHARE_OF_READS = 0.001

/** More bases would hold an adapter by chance. A library's designs share theirs, so its first ones are enough. */
const MOST_BASES_SEARCHED = 200_000

/** Where a construct includes an adapter's sequence, reads must not be cut at it. */
function adaptersOutside(references: Sequences): string[] {
  let letters = ''
  for (const [reference, length] of references.lengths.entries()) {
    if (letters.length >= MOST_BASES_SEARCHED) break
    letters += `${Buffer.from(references.read(reference, 0, Math.min(length, MOST_BASES_SEARCHED))).toString()} `
  }
  const plain = letters.toUpperCase().replaceAll('U', 'T')
  return KNOWN_ADAPTERS.filter(
    (adapter) => !plain.includes(adapter) && !plain.includes(reverseComplement(adapter)),
  )
}

function mostFrequent(adapters: readonly string[], reads: readonly string[]): string | null {
  let best: string | null = null
  let mostReads = Math.max(1, MIN_SHARE_OF_READS * reads.length)
  for (const adapter of adapters) {
    const start = adapter.slice(0, SOUGHT_LENGTH)
    const count = reads.filter((read) => read.includes(start)).length
    if (count <= mostReads) continue
    best = adapter
    mostReads = count
  }
  return best
}

/** The known adapter that the reads of each mate run into. It is empty if none do. */
export function findAdapters(mates: readonly string[][], references: Sequences): string[] {
  const candidates = adaptersOutside(references)
  const found = mates.map((reads) => mostFrequent(candidates, reads))
  const fallback = found.find((adapter) => adapter !== null)
  return fallback ? found.map((adapter) => adapter ?? fallback) : []
}

/** The reads that run into an adapter, without it. */
export function wholeFragments(reads: readonly string[], adapters: readonly string[]): string[] {
  return reads.flatMap((read) => {
    const ends = adapters
      .map((adapter) => read.indexOf(adapter.slice(0, SOUGHT_LENGTH)))
      .filter((at) => at >= 0)
    return ends.length > 0 ? [read.slice(0, Math.min(...ends))] : []
  })
}

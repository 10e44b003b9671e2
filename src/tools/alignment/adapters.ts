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

/** The known adapter that most reads run into, if any do. */
export function findAdapter(reads: readonly string[]): string | null {
  let best: string | null = null
  let mostReads = Math.max(1, MIN_SHARE_OF_READS * reads.length)
  for (const adapter of KNOWN_ADAPTERS) {
    const start = adapter.slice(0, SOUGHT_LENGTH)
    const count = reads.filter((read) => read.includes(start)).length
    if (count <= mostReads) continue
    best = adapter
    mostReads = count
  }
  return best
}

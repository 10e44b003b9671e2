import { copyFileSync } from 'node:fs'
import { join } from 'node:path'
import { execute, inputs, simulated } from './harness.js'

const TREATED_ONLY = { untreated: false, truth: false }
const DEEP = { references: 2, length: 1500, readLength: 150, reads: 2e6, ...TREATED_ONLY }

export const AMPLICON = { length: 230, readLength: 150, fragments: 'amplicon', sorted: true, ...TREATED_ONLY }

async function deepTenfold(): Promise<string> {
  const deep = await simulated('deep', DEEP)
  return inputs('deep-tenfold', deep, (folder) => {
    const copies = Array<string>(10).fill(join(deep, 'treated.bam'))
    copyFileSync(join(deep, 'reference.fa'), join(folder, 'reference.fa'))
    execute(['samtools', 'cat', '-o', join(folder, 'treated.bam'), ...copies])
  })
}

/** The simulated experiments that several suites share. Each is a folder with `reference.fa` and `treated.bam`. */
export const workloads = {
  deep: () => simulated('deep', DEEP),
  deepTenfold,
  /** As many records as `deepTenfold`. Most mates lie further apart than a sixteenth of the file. */
  sortedPairs: () => simulated('sorted-pairs', { ...DEEP, reads: 1e7, paired: true, sorted: true }),
  /** Every first mate comes before any second one. */
  sortedAmplicon: () => simulated('amplicon', { ...AMPLICON, paired: true, reads: 5e6 }),
  /** With `untreated.bam` too. */
  library: () => simulated('library', { references: 20_000, length: 177, reads: 2e6, truth: false }),
  sortedLibrary: () =>
    simulated('sorted-library', {
      references: 20_000,
      length: 177,
      reads: 2e6,
      sorted: true,
      ...TREATED_ONLY,
    }),
  pairwise: () => simulated('pairwise', { length: 200, readLength: 200, reads: 2e5, ...TREATED_ONLY }),
}

import type { ProbingOptions, RawReadOptions } from '../../analysis/simulation/options.js'
import { rawReads } from '../../analysis/simulation/raw-reads.js'
import type { SimulatedSample } from '../../analysis/simulation/sample.js'
import type { Condition } from '../../core/detailed-profile.js'
import type { ReferenceList } from '../../core/references.js'
import type { HeaderToWrite } from '../../formats/bam-writer/encode.js'
import { writeBam } from '../../formats/bam-writer/write-bam.js'
import { writeFastq } from '../../formats/write-fastq.js'

export interface SampleToWrite {
  sample: SimulatedSample
  condition: Condition
  options: ProbingOptions
  pathOf: (name: string) => string
  onProgress: (fraction: number) => void
}

/** The names of a sample's artifacts. */
interface SampleFiles {
  file: string
  mateFile?: string
}

export async function writeAlignments(
  { sample, condition, options, pathOf, onProgress }: SampleToWrite,
  references: ReferenceList,
): Promise<SampleFiles> {
  const header: HeaderToWrite = {
    references,
    sortOrder: options.sorted ? 'coordinate' : 'unsorted',
    lines: ['@PG\tID:probemill\tPN:probemill\tDS:simulated reads'],
  }
  const file = `${condition}.bam`
  await writeBam(pathOf(file), header, sample.records(onProgress))
  return { file }
}

export async function writeRawReads(
  { sample, condition, options, pathOf, onProgress }: SampleToWrite,
  raw: RawReadOptions,
): Promise<SampleFiles> {
  const write = async (file: string, mate: 0 | 1): Promise<string> => {
    const reads = rawReads(sample, mate, { ...options, ...raw }, (done) =>
      onProgress(options.paired ? (mate + done) / 2 : done),
    )
    await writeFastq(pathOf(file), reads, mate + 1)
    return file
  }
  if (!options.paired) return { file: await write(`${condition}.fastq.gz`, 0) }
  return {
    file: await write(`${condition}_R1.fastq.gz`, 0),
    mateFile: await write(`${condition}_R2.fastq.gz`, 1),
  }
}

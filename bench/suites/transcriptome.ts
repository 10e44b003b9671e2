// A profile with reads on every position of 200,000 transcripts. PROBEMILL_BENCH_TRANSCRIPTS sets another number.
import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { QUICK_LEVEL } from '../../src/formats/bam-writer/bgzf.js'
import { withBamWriter } from '../../src/formats/bam-writer/write-bam.js'
import { Random } from '../../src/stats/random.js'
import { inputs, jobCommand, measureOnce, scratch, type Suite } from '../harness.js'
import { type ReferenceRecipe, writeReferences } from '../large-fasta.js'

const RECIPE = {
  references: Number(process.env.PROBEMILL_BENCH_TRANSCRIPTS ?? 200_000),
  meanLength: 1500,
  readLength: 500,
  /** Every transcript is covered once, and one in so many deeply enough to get values under the default options. */
  deepEvery: 500,
  deepCoverage: 80,
}

const MUTATIONS_PER_READ = { treated: 8, untreated: 1 }
/** A prime, so that stepping by it visits every reference once, in no order. */
const UNSORTED_STEP = 7919

async function makeExperiment(folder: string, recipe: ReferenceRecipe & typeof RECIPE): Promise<void> {
  const { references, readLength, deepEvery, deepCoverage } = recipe
  const random = new Random(1)
  const { unit, lengths } = writeReferences(join(folder, 'reference.fa'), recipe, random)
  const letters = Buffer.from(unit)
  const names = lengths.map((_, reference) => `r${reference}`)
  const record = {
    name: 'read',
    flag: 0,
    mapq: 60,
    cigar: [readLength * 16],
    sequence: Buffer.alloc(readLength),
    qualities: null,
    mateReference: -1,
    matePosition: -1,
    templateLength: 0,
    tags: {},
  }
  for (const [sample, mutations] of Object.entries(MUTATIONS_PER_READ)) {
    const header = { references: { names, lengths }, sortOrder: 'unsorted' } as const
    await withBamWriter(join(folder, `${sample}.bam`), { header, level: QUICK_LEVEL }, async (writer) => {
      for (let turn = 0; turn < references; turn++) {
        const reference = sample === 'treated' ? (turn * UNSORTED_STEP) % references : turn
        const length = lengths[reference]!
        const tiles = Math.ceil(length / readLength)
        const isDeep = reference % deepEvery === Math.floor(reference / deepEvery) % 10
        for (let read = 0; read < tiles * (isDeep ? deepCoverage : 1); read++) {
          const lastStart = length - readLength
          const position = read < tiles ? Math.min(read * readLength, lastStart) : random.below(lastStart + 1)
          letters.copy(record.sequence, 0, position, position + readLength)
          for (let i = 0; i < mutations; i++)
            record.sequence[random.below(readLength)] = 'ACGT'.charCodeAt(random.below(4))
          writer.add({ ...record, reference, position })
        }
        if (writer.hasFullBlocks) await writer.flush()
      }
    })
  }
}

const suite: Suite = async (report) => {
  const folder = await inputs('whole-transcriptome', RECIPE, (unfinished) =>
    makeExperiment(unfinished, RECIPE),
  )
  const [reference, treated, untreated] = ['reference.fa', 'treated.bam', 'untreated.bam'].map((file) =>
    join(folder, file),
  )
  const out = scratch()
  const request = { reference, treated: [treated], untreated: [untreated], preset: 'auto' }
  const { wall, cpu, peakMegabytes } = await measureOnce(jobCommand('profile', request, out))
  const rows = readFileSync(join(out, 'references.csv'), 'utf8').trim().split('\n').slice(1)
  const READS_COLUMN = 5
  const withReads = rows.filter((row) => Number(row.split(',')[READS_COLUMN]) >= 2).length
  rmSync(out, { recursive: true })
  report({ name: 'transcripts with reads in both samples', value: withReads, unit: '', atLeast: 200_000 })
  report({ name: 'profile, peak memory', value: peakMegabytes, unit: 'MB', atMost: 2000 })
  report({ name: 'profile', value: wall, unit: 's' })
  report({ name: 'profile, CPU', value: cpu, unit: 's' })
}

export default suite

// FASTQ to a profile and its report, against bowtie2 alone on the same reads.
import { execFileSync } from 'node:child_process'
import { appendFileSync, existsSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { type Cost, inputs, jobCommand, measureOnce, scratch, type Suite } from '../harness.js'

const DATA = join(process.env.PROBEMILL_REFERENCE_DATA ?? '', 'ecoli-rrna')
const REFERENCE = join(DATA, 'reference.fa')
const SAMPLES = ['treated', 'untreated']
const PAIRS = 200_000

const matesIn = (folder: string, sample: string): string[] =>
  [1, 2].map((mate) => join(folder, `${sample}_R${mate}.fastq.gz`))

/** Each as its bases, its plus and its qualities, with the two mates in turn. */
function publishedReads(sample: string): string[] {
  const collated = join(scratch(), 'collated.bam')
  execFileSync('samtools', ['collate', '-u', '-o', collated, join(DATA, `${sample}.bam`)])
  const text = execFileSync('samtools', ['fastq', collated], { maxBuffer: 1e9, stdio: 'pipe' }).toString()
  return [...text.matchAll(/.*\n(.*\n.*\n.*\n)/g)].map(([, rest]) => rest!)
}

/** The published pairs, over and over under new names. Half are treated and half untreated. */
function repeatedPairs(pairs: number): Promise<string> {
  return inputs('fastq', pairs, (folder) => {
    for (const sample of SAMPLES) {
      const reads = publishedReads(sample)
      for (const [mate, path] of matesIn(folder, sample).entries()) {
        const records = Array.from(
          { length: pairs / SAMPLES.length },
          (_, pair) => `@${sample}:${pair} ${mate + 1}:N:0:1\n${reads[(2 * pair + mate) % reads.length]}`,
        )
        appendFileSync(path, gzipSync(records.join('')))
      }
    }
  })
}

function profileCost(folder: string): Promise<Cost> {
  const files = Object.fromEntries(SAMPLES.map((sample) => [sample, matesIn(folder, sample)]))
  return measureOnce(jobCommand('profile', { reference: REFERENCE, ...files, preset: 'auto' }))
}

/** Its index is not counted, and its records are thrown away. */
function bowtieCost(folder: string): Promise<Cost> {
  const index = join(scratch(), 'index')
  execFileSync('bowtie2-build', ['--quiet', REFERENCE, index], { stdio: 'pipe' })
  const files = [0, 1].flatMap((mate) => [
    `-${mate + 1}`,
    SAMPLES.map((sample) => matesIn(folder, sample)[mate]).join(),
  ])
  return measureOnce([
    'bowtie2',
    '--local',
    '-p',
    `${availableParallelism()}`,
    '-x',
    index,
    ...files,
    '-S',
    '/dev/null',
  ])
}

const suite: Suite = async (report) => {
  if (!existsSync(DATA))
    return console.error('fastq: skipped, since PROBEMILL_REFERENCE_DATA has no ecoli-rrna.')
  const folder = await repeatedPairs(PAIRS)
  const ours = await profileCost(folder)
  const bowtie = await bowtieCost(folder)
  const larger = await profileCost(await repeatedPairs(4 * PAIRS))
  report({ name: '200,000 pairs, FASTQ to a report: CPU time', value: ours.cpu, unit: 's' })
  report({ name: '200,000 pairs, FASTQ to a report: wall time', value: ours.wall, unit: 's' })
  report({
    name: 'that CPU time against bowtie2 --local alone',
    value: ours.cpu / bowtie.cpu,
    unit: '×',
    atMost: 0.2,
  })
  report({ name: 'peak memory of the largest process', value: ours.peakMegabytes, unit: 'MB' })
  report({
    name: 'peak memory with four times the reads',
    value: larger.peakMegabytes / ours.peakMegabytes,
    unit: '×',
    atMost: 1.25,
  })
}

export default suite

import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import {
  type Cost,
  execute,
  type Figure,
  inputs,
  jobCommand,
  measure,
  simulated,
  type Suite,
} from '../harness.js'
import { AMPLICON, workloads } from '../workloads.js'

type Report = (figure: Figure) => void

const TREATED_ONLY = { untreated: false, truth: false }

function count(folder: string, request: object = {}): string[] {
  return jobCommand('count', {
    reference: join(folder, 'reference.fa'),
    alignments: [join(folder, 'treated.bam')],
    ...request,
  })
}

async function tenTimesTheReads(report: Report): Promise<void> {
  const deep = await workloads.deep()
  const tenfold = await workloads.deepTenfold()
  const { once, ten } = await measure({ once: count(deep), ten: count(tenfold) }, 1)
  report({ name: 'ten times the deep reads: time', value: ten.wall / once.wall, unit: '×', atMost: 11 })
  report({
    name: 'ten times the deep reads: memory',
    value: ten.peakMegabytes / once.peakMegabytes,
    unit: '×',
  })
  report({ name: 'ten times the deep reads: peak memory', value: ten.peakMegabytes, unit: 'MB', atMost: 300 })
}

/** Every first mate comes before any second one, so all but a few wait on disk. */
async function sortedAmplicon(report: Report): Promise<void> {
  const amplicon = await workloads.sortedAmplicon()
  const separate = { counting: { mates: 'separate' } }
  const { merged, single } = await measure({ merged: count(amplicon), single: count(amplicon, separate) }, 1)
  const name = '5 million sorted amplicon pairs'
  report({
    name: `${name}: wall, against single records`,
    value: merged.wall / single.wall,
    unit: '×',
    atMost: 2,
  })
  report({
    name: `${name}: CPU, against single records`,
    value: merged.cpu / single.cpu,
    unit: '×',
    atMost: 2,
  })
  report({ name: `${name}: peak memory`, value: merged.peakMegabytes, unit: 'MB', atMost: 600 })
}

/** As an aligner writes them, each mate after the other. */
async function adjacentMates(report: Report): Promise<void> {
  const pairs = await simulated('adjacent', { ...AMPLICON, sorted: false, paired: true, reads: 1e6 })
  const { merged, single } = await measure({
    merged: count(pairs),
    single: count(pairs, { counting: { mates: 'separate' } }),
  })
  const name = 'overlapping pairs in aligner order: wall, against single records'
  report({ name, value: merged.wall / single.wall, unit: '×', atMost: 2 })
}

/** The same number of bases in reads ten times as long should take the same time. */
async function longReads(report: Report): Promise<void> {
  const ofLength = (readLength: number): Promise<string> =>
    simulated('long', {
      length: 60_000,
      readLength,
      fragmentLength: readLength,
      reads: 1e8 / readLength,
      ...TREATED_ONLY,
    })
  const { short, long } = await measure({
    short: count(await ofLength(5000)),
    long: count(await ofLength(50_000)),
  })
  report({
    name: 'reads of 50 kb against 5 kb, per base',
    value: long.wall / short.wall,
    unit: '×',
    atMost: 1.5,
  })
}

/** Each deletion could lie anywhere to its right in the repeat. */
async function longRepeats(report: Report): Promise<void> {
  const costOf = async (length: number): Promise<Cost> => {
    const folder = await inputs('repeat', length, (made) => {
      const records = Array.from(
        { length: 100 },
        (_, i) => `r${i}\t0\tr\t${1 + 2 * i}\t60\t20M4D20M\t*\t0\t0\t${'CA'.repeat(20)}\t*\n`,
      )
      writeFileSync(join(made, 'reference.fa'), `>r\n${'CA'.repeat(length / 2)}\n`)
      writeFileSync(join(made, 'reads.sam'), `@SQ\tSN:r\tLN:${length}\n${records.join('')}`)
      execute(['samtools', 'view', '-b', '-o', join(made, 'treated.bam'), join(made, 'reads.sam')])
    })
    return (await measure({ ours: count(folder) })).ours
  }
  const growth = (await costOf(500_000)).wall / (await costOf(50_000)).wall
  report({ name: 'deletions in a repeat of 500 kb against 50 kb', value: growth, unit: '×', atMost: 11 })
}

const suite: Suite = async (report) => {
  await tenTimesTheReads(report)
  await adjacentMates(report)
  await sortedAmplicon(report)
  await longReads(report)
  await longRepeats(report)
}

export default suite

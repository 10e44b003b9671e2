import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parse } from 'csv-parse/sync'
import { execute, jobCommand, measure, samtoolsCount, scratch, simulated, type Suite } from '../harness.js'
import { workloads } from '../workloads.js'

const DESIGNS = {
  '1 label, 20 reads a feature': { featureCount: 2000, reads: 40_000 },
  '1 label, 500 reads a feature': { featureCount: 2000, reads: 1e6 },
  '1 label, 50,000 reads a feature': { featureCount: 200, reads: 1e7 },
  '2 labels, 50 reads a feature': { featureCount: 2000, reads: 1e5, populations: ['TC', 'GA'] },
  '2 labels, 500 reads a feature': { featureCount: 2000, reads: 1e6, populations: ['TC', 'GA'] },
}

const rowsOf = (folder: string, name: string): Record<string, string>[] =>
  parse(readFileSync(join(folder, name)), { columns: true })

/** The percentage of 95% intervals that hold the true fraction. A missing interval holds nothing. */
function coverage(simulation: string, model: string): number {
  const out = scratch()
  execute(
    jobCommand('fractions', { counts: join(simulation, 'cB.csv'), countModel: model, figures: false }, out),
  )
  const truth = new Map(rowsOf(simulation, 'ground-truth.csv').map((row) => [row.feature, row]))
  const held = rowsOf(out, 'fractions.csv').flatMap((row) =>
    Object.keys(row)
      .filter((column) => column.startsWith('fraction_'))
      .map((column) => {
        const value = Number(truth.get(row.feature)![`true_${column}`])
        return parseFloat(row[`lower_${column}`]!) <= value && value <= parseFloat(row[`upper_${column}`]!)
      }),
  )
  return (100 * held.filter(Boolean).length) / held.length
}

const suite: Suite = async (report) => {
  for (const [name, design] of Object.entries(DESIGNS)) {
    const simulation = await simulated('labeling', { kind: 'labeling', ...design })
    for (const model of ['binomial', 'poisson']) {
      const value = coverage(simulation, model)
      report({ name: `coverage, ${name}, ${model}`, value, unit: '%', atLeast: 92, atMost: 98 })
    }
  }

  const deep = await workloads.deep()
  const bam = join(deep, 'treated.bam')
  const { ours, samtools } = await measure({
    ours: jobCommand('fractions', {
      reference: join(deep, 'reference.fa'),
      alignments: [bam],
      figures: false,
    }),
    samtools: samtoolsCount(bam),
  })
  report({ name: 'fractions from the deep BAM, wall', value: ours.wall / samtools.wall, unit: '× samtools' })
  report({ name: 'fractions from the deep BAM, memory', value: ours.peakMegabytes, unit: 'MB' })
}

export default suite

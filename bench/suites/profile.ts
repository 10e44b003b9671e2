import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { JobSummary } from '../../src/core/summary.js'
import { jobCommand, measure, samtoolsCount, scratch, type Suite } from '../harness.js'
import { workloads } from '../workloads.js'

/** A whole profile job on the library, with its default formats and report. */
const suite: Suite = async (report) => {
  const folder = await workloads.library()
  const [treated, untreated] = ['treated.bam', 'untreated.bam'].map((name) => join(folder, name)) as [
    string,
    string,
  ]
  const request = { reference: join(folder, 'reference.fa'), treated: [treated], untreated: [untreated] }
  const out = scratch()
  const { ours, first, second } = await measure({
    ours: jobCommand('profile', request, out),
    first: samtoolsCount(treated),
    second: samtoolsCount(untreated),
  })
  report({ name: 'library: whole job', value: ours.wall / (first.wall + second.wall), unit: '× samtools' })
  report({ name: 'library: peak memory', value: ours.peakMegabytes, unit: 'MB', atMost: 1500 })

  const { count, ...later } = (JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8')) as JobSummary)
    .timings
  for (const [stage, seconds] of Object.entries(later)) {
    report({ name: `library: ${stage} stage`, value: seconds / count!, unit: '× counting', atMost: 1 })
  }
}

export default suite

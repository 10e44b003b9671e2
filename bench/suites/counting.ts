import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { execute, type Figure, inputs, jobCommand, measure, samtoolsCount, type Suite } from '../harness.js'
import { workloads } from '../workloads.js'

interface Case {
  name: string
  folder: string
  /** By the name of the variant. */
  requests: Record<string, object>
  reference?: string
  wall?: number
  cpu?: number
  megabytes?: number
}

const presets = (request: object = {}): Case['requests'] => ({
  default: request,
  cmuts: { ...request, preset: 'cmuts' },
})

async function time(report: (figure: Figure) => void, one: Case): Promise<void> {
  const bam = join(one.folder, 'treated.bam')
  const files = { reference: one.reference ?? join(one.folder, 'reference.fa'), alignments: [bam] }
  const commands = Object.entries(one.requests).map(
    ([variant, request]) => [variant, jobCommand('count', { ...files, ...request })] as const,
  )
  const { samtools, ...ours } = await measure<string>(
    { samtools: samtoolsCount(bam), ...Object.fromEntries(commands) },
    5,
  )
  report({ name: `${one.name}: samtools view -c`, value: samtools!.wall, unit: 's' })
  for (const [variant, { wall, cpu, peakMegabytes }] of Object.entries(ours)) {
    const name = `${one.name}, ${variant}`
    report({ name: `${name}: wall`, value: wall / samtools!.wall, unit: '× samtools', atMost: one.wall })
    report({ name: `${name}: CPU`, value: cpu / samtools!.cpu, unit: '× samtools', atMost: one.cpu })
    report({ name: `${name}: peak memory`, value: peakMegabytes, unit: 'MB', atMost: one.megabytes })
  }
}

async function timeRealReads(report: (figure: Figure) => void): Promise<void> {
  const source = join(process.env.PROBEMILL_REFERENCE_DATA ?? '', 'ecoli-rrna')
  if (!existsSync(source)) return console.log('  (no real reads: PROBEMILL_REFERENCE_DATA is not set)')
  const copies = Array<string>(67).fill(join(source, 'treated.bam'))
  const folder = await inputs('real', copies.length, (made) =>
    execute(['samtools', 'cat', '-o', join(made, 'treated.bam'), ...copies]),
  )
  await time(report, {
    name: 'real pairs',
    folder,
    reference: join(source, 'reference.fa'),
    requests: presets(),
  })
}

const suite: Suite = async (report) => {
  const deep = await workloads.deep()
  await time(report, { name: 'deep', folder: deep, requests: presets(), wall: 2, cpu: 3.2, megabytes: 300 })
  await time(report, { name: 'deep', folder: deep, requests: { pileup: { tally: 'pileup' } }, wall: 4 })
  const library = { requests: presets(), wall: 3, cpu: 4.5, megabytes: 1500 }
  await time(report, { name: 'library, sorted', folder: await workloads.sortedLibrary(), ...library })
  await time(report, { name: 'library, unsorted', folder: await workloads.library(), ...library })
  await time(report, {
    name: 'pairwise',
    folder: await workloads.pairwise(),
    requests: presets({ pairwise: {} }),
    wall: 14,
  })
  await timeRealReads(report)
}

export default suite

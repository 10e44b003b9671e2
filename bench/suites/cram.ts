import { execFileSync } from 'node:child_process'
import { copyFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { type Figure, inputs, jobCommand, measure, samtoolsCount, scratch, type Suite } from '../harness.js'
import { workloads } from '../workloads.js'

/** Older versions of samtools write the first by default, and newer ones the second. */
const VERSIONS = ['3.0', '3.1']
const PRESETS = { default: {}, cmuts: { preset: 'cmuts' } }

/** A folder with the workload's reads in each version. */
function converted(workload: string): Promise<string> {
  return inputs('cram', [basename(workload), VERSIONS], (cwd) => {
    copyFileSync(join(workload, 'reference.fa'), join(cwd, 'reference.fa'))
    // With an empty folder of references, samtools looks for none on the network.
    const env = { ...process.env, REF_PATH: scratch() }
    for (const version of VERSIONS) {
      const output = ['-O', `cram,version=${version}`, '-o', `${version}.cram`]
      execFileSync('samtools', ['view', '-T', 'reference.fa', ...output, join(workload, 'treated.bam')], {
        cwd,
        env,
      })
    }
  })
}

interface Case {
  name: string
  workload: string
  presets: Record<string, object>
  wall?: number
  cpu?: number
}

/** The yardstick reads the BAM file that the CRAM files were made from. */
async function time(report: (figure: Figure) => void, one: Case): Promise<void> {
  const folder = await converted(one.workload)
  const commands: Record<string, string[]> = { samtools: samtoolsCount(join(one.workload, 'treated.bam')) }
  for (const version of VERSIONS) {
    const files = { reference: join(folder, 'reference.fa'), alignments: [join(folder, `${version}.cram`)] }
    for (const [preset, request] of Object.entries(one.presets)) {
      commands[`CRAM ${version}, ${preset}`] = jobCommand('count', { ...files, ...request })
    }
  }
  const { samtools, ...ours } = await measure(commands)
  report({ name: `${one.name}: samtools view -c on BAM`, value: samtools!.wall, unit: 's' })
  for (const [variant, { wall, cpu, peakMegabytes }] of Object.entries(ours)) {
    const name = `${one.name}, ${variant}`
    report({ name: `${name}: wall`, value: wall / samtools!.wall, unit: '× samtools', atMost: one.wall })
    report({ name: `${name}: CPU`, value: cpu / samtools!.cpu, unit: '× samtools', atMost: one.cpu })
    report({ name: `${name}: peak memory`, value: peakMegabytes, unit: 'MB' })
  }
}

const suite: Suite = async (report) => {
  await time(report, { name: 'deep', workload: await workloads.deep(), presets: PRESETS, wall: 7, cpu: 12 })
  await time(report, {
    name: 'library',
    workload: await workloads.library(),
    presets: { default: PRESETS.default },
  })
}

export default suite

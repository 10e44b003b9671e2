// The outside programs that take FASTQ to alignments.
import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import type { AlignmentPlan } from '../core/alignment.js'
import { InputError, messageOf } from '../core/errors.js'
import { type Executable, findProgram, type ProgramSource } from './find-program.js'

type PackageName = 'fastp' | 'minimap2' | 'bowtie2'

/** bowtie2's own binaries are called, since its wrappers need Perl and Python, and one of them starts a shell. */
const PROGRAMS = {
  fastp: { packageName: 'fastp', command: 'fastp' },
  minimap2: { packageName: 'minimap2', command: 'minimap2' },
  bowtie2: { packageName: 'bowtie2', command: 'bowtie2-align-s' },
  'bowtie2-build': { packageName: 'bowtie2', command: 'bowtie2-build-s' },
} satisfies Record<string, { packageName: PackageName; command: string }>

const LIBRARIES: Record<PackageName, string[]> = {
  fastp: ['libdeflate0', 'libisal2'],
  minimap2: [],
  bowtie2: [],
}

export type ProgramName = keyof typeof PROGRAMS

export interface Program extends Executable {
  name: ProgramName
  version: string
}

function cannotBeHad(name: PackageName, problem: string): InputError {
  return new InputError('PROGRAM_MISSING', {
    message: `Aligning FASTQ needs ${name}, ${problem}. Install it (\`apt install ${name}\`, \`brew install ${name}\` or \`conda install -c bioconda ${name}\`), or give BAM files.`,
    details: { program: name },
  })
}

function sourceOf(name: ProgramName): ProgramSource {
  const { packageName, command } = PROGRAMS[name]
  const inPackage = Object.values(PROGRAMS).filter((program) => program.packageName === packageName)
  return {
    commands: [command],
    cacheName: packageName,
    packageName,
    libraries: LIBRARIES[packageName],
    programs: Object.fromEntries(inPackage.map((each) => [each.command, `usr/bin/${each.command}`])),
    missing(reason) {
      const unpacking = reason === null ? '' : ` and could not be unpacked (${reason})`
      return cannotBeHad(packageName, `which is not on PATH${unpacking}`)
    },
  }
}

export async function locateProgram(name: ProgramName): Promise<Program> {
  const { path, environment } = await findProgram(sourceOf(name))
  const { stdout, stderr } = await promisify(execFile)(path, ['--version'], {
    env: { ...process.env, ...environment },
  }).catch((error: unknown) => {
    const reason = messageOf(error).trim().split('\n').at(-1)!
    throw cannotBeHad(PROGRAMS[name].packageName, `and the one on PATH does not run (${reason})`)
  })
  // fastp has printed its version on either stream. bowtie2 prints its own path first.
  const version = /(?:^|\s)(\d+\.\d+\S*)\s*$/m.exec(stdout + stderr)?.[1] ?? 'unknown'
  return { name, version, path, environment }
}

/** The version of each program that a plan runs. It fetches those that are missing. */
export async function programVersions(plan: AlignmentPlan): Promise<Record<string, string>> {
  const names: ProgramName[] = plan.trimming ? ['fastp', plan.index.aligner] : [plan.index.aligner]
  const programs = await Promise.all(names.map(locateProgram))
  return Object.fromEntries(programs.map(({ name, version }) => [name, version]))
}

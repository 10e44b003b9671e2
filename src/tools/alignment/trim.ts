// fastp removes adapters and moves UMIs into the names. It judges no quality: counting does that base by base, and a
// read that was cut for its quality would seem to end at a stop.
import { readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { ProgramRun, TrimmingPlan, UmiLayout } from '../../core/alignment.js'
import { runProgram } from '../run-program.js'

/** A shorter read cannot be placed. */
const MIN_READ_LENGTH = 15

const ADAPTERS_NAME = 'adapters.fa'
const REPORT_NAME = 'fastp.json'

interface FastpReport {
  summary: { before_filtering: { total_reads: number }; after_filtering: { total_reads: number } }
  adapter_cutting?: { adapter_trimmed_reads: number }
}

export interface Trimmed {
  /** The files of the reads that are left, in the same folder. */
  names: string[]
  program: ProgramRun
  /** Reads that were dropped. A pair goes as a whole, and counts as two. */
  tooShort: number
  adapterTrimmed: number
}

function adapterArguments({ byOverlap, knownAdapters, givenAdapters }: TrimmingPlan): string[] {
  if (givenAdapters.length > 0) {
    // An empty adapter keeps fastp from guessing one, which in an amplicon would be the amplicon itself.
    return ['--adapter_sequence', '', '--adapter_fasta', ADAPTERS_NAME]
  }
  if (knownAdapters.length > 0)
    return knownAdapters.map((adapter, mate) => `--adapter_sequence${mate === 0 ? '' : '_r2'}=${adapter}`)
  return byOverlap ? [] : ['--disable_adapter_trimming']
}

function umiArguments(umi: UmiLayout | null): string[] {
  if (!umi) return []
  const location = { read1: 'read1', read2: 'read2', both: 'per_read' }[umi.location]
  return ['--umi', `--umi_loc=${location}`, `--umi_len=${umi.length}`, `--umi_skip=${umi.skip}`]
}

/** `names` are those of one file of single reads, or of two files of mates, in `folder`. */
export async function trimReads(plan: TrimmingPlan, names: string[], folder: string): Promise<Trimmed> {
  const adapters = plan.givenAdapters.map((adapter, i) => `>${i}\n${adapter}\n`)
  await writeFile(join(folder, ADAPTERS_NAME), adapters.join(''))
  const trimmedNames = names.map((name) => `trimmed-${name}`)
  const program = await runProgram('fastp', {
    arguments: [
      ...adapterArguments(plan),
      ...umiArguments(plan.umi),
      `--length_required=${MIN_READ_LENGTH}`,
      '--disable_quality_filtering',
      '--disable_trim_poly_g',
      '--dont_eval_duplication',
      '--thread=1',
      ...names.flatMap((name, i) => [`--in${i + 1}=${name}`, `--out${i + 1}=${trimmedNames[i]}`]),
      `--json=${REPORT_NAME}`,
      '--html=fastp.html',
    ],
    folder,
  })
  const report = JSON.parse(await readFile(join(folder, REPORT_NAME), 'utf8')) as FastpReport
  return {
    names: trimmedNames,
    program,
    tooShort: report.summary.before_filtering.total_reads - report.summary.after_filtering.total_reads,
    adapterTrimmed: report.adapter_cutting?.adapter_trimmed_reads ?? 0,
  }
}

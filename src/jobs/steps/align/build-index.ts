import { mkdtemp } from 'node:fs/promises'
import { join } from 'node:path'
import type { IndexPlan, ProgramRun } from '../../../core/alignment.js'
import type { JobFile, TaskContext } from '../../../engine/task.js'
import { buildIndex } from '../../../tools/alignment/build-index.js'
import { withFasta } from '../../inputs/fasta.js'

/** What every task that runs a program is told. */
export interface ProgramArgs {
  /** Of the programs and of our settings. They only serve the cache's key. */
  versions: Record<string, string | number>
  memoryBytes: number
}

export interface Index {
  files: JobFile[]
  program: ProgramRun
}

export async function buildIndexFiles(
  { reference, plan }: ProgramArgs & { reference: JobFile; plan: IndexPlan },
  context: TaskContext<unknown>,
): Promise<Index> {
  const folder = await mkdtemp(join(context.scratchDir, 'index-'))
  const built = await withFasta(context, reference, (sequences) => buildIndex(plan, sequences, folder))
  const files: JobFile[] = []
  for (const { name, path } of built.files) files.push(await context.keepFile(path, { name }))
  return { files, program: built.program }
}

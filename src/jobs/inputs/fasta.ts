import type { Sequences } from '../../core/references.js'
import type { Workspace, JobFile } from '../../engine/task.js'
import { openFasta } from '../../formats/fasta.js'

/** Calls `use` with the job's FASTA, and closes it afterwards. */
export async function withFasta<Result>(
  context: Workspace,
  file: JobFile,
  use: (sequences: Sequences) => Promise<Result>,
): Promise<Result> {
  const sequences = await openFasta(await context.open(file), context.scratchDir)
  try {
    return await use(sequences)
  } finally {
    await sequences.close()
  }
}

export function withOptionalFasta<Result>(
  context: Workspace,
  file: JobFile | null | undefined,
  use: (sequences: Sequences | undefined) => Promise<Result>,
): Promise<Result> {
  return file ? withFasta(context, file, use) : use(undefined)
}

import type { Structure } from '../../core/structure.js'
import type { FileOpener, JobFile } from '../../engine/task.js'
import { readStructures } from '../../formats/structures/read.js'

/** Every record of the files, in their order. */
export async function loadStructures(context: FileOpener, files: readonly JobFile[]): Promise<Structure[]> {
  const records: Structure[][] = []
  for (const file of files) records.push(await readStructures(await context.open(file)))
  return records.flat()
}

/** For a plan's `check`: every file can be read. It holds one file's records at a time. */
export async function checkStructures(context: FileOpener, files: readonly JobFile[]): Promise<void> {
  for (const file of files) await readStructures(await context.open(file))
}

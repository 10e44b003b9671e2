// FASTQ to a BAM file for each sample:   plan ─► index ─► sample ─► shards ─► join ─► gather
import { defineTask, type FileOpener, type JobFile } from '../../../engine/task.js'
import type { ReadList } from './read-lists.js'
import { alignSampleTask, gatherTask, indexTask } from './sample-tasks.js'

export const alignTask = defineTask({
  name: 'plan-alignment',
  stage: 'align',
  adds: [indexTask, alignSampleTask, gatherTask],
  load: async () => (await import('./plan-alignment.js')).planSamples,
})

/** For a plan's `check`: the files sort into samples, and the FASTA can be read. */
export async function checkReads(
  context: FileOpener,
  reference: JobFile,
  lists: readonly ReadList[],
): Promise<void> {
  const { findSamples } = await import('./find-samples.js')
  const { listFasta } = await import('../../../formats/fasta.js')
  for (const list of lists) await findSamples(context, list, () => {})
  await listFasta(await context.open(reference))
}

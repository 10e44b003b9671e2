import { hasStrandOf } from '../../analysis/ensembles/mixture/nearby-reads.js'
import { batchRegions, targetsOf } from '../../analysis/ensembles/mixture/targets.js'
import type { Range } from '../../core/references.js'
import type { ReadVectors } from '../../counting/read-vectors.js'
import type { TaskContext, TaskRef } from '../../engine/task.js'
import { listFasta } from '../../formats/fasta.js'
import type { MixtureResults } from '../../reports/ensemble/mixture.js'
import type { FitArgs } from './fit-regions.js'
import { fitTask, writeTask } from './mixture-tasks.js'
import type { MixtureOutput } from './write-mixtures.js'

/** Each fitting task loads the reads again, so more tasks would cost more than they save. */
const MOST_FIT_TASKS = 16

interface FindArgs extends Omit<FitArgs, 'regions'> {
  regions: Range[]
  output: MixtureOutput
}

/** Chooses the regions from the treated reads, and adds the tasks that fit them and the one that writes the results. */
export async function findRegions(
  { regions, output, ...fitting }: FindArgs,
  context: TaskContext,
): Promise<TaskRef<MixtureResults | null>> {
  const { reference, settings, treated, untreated } = fitting
  const files: ReadVectors[] = []
  for (const count of treated) files.push((await context.load(count)).data)
  const targets = targetsOf(files, regions, await listFasta(await context.open(reference)))
  const fits = batchRegions(targets, MOST_FIT_TASKS).map((batch) =>
    context.add(fitTask, {
      ...fitting,
      treated: treated.filter((_, i) => hasStrandOf(files[i]!, batch)),
      regions: batch,
    }),
  )
  return context.add(writeTask, {
    reference,
    targets,
    fits,
    settings,
    hasControl: untreated.length > 0,
    output,
  })
}

import type { InputFile } from '../../core/files.js'
import { type Range, type ReferenceList, toIntervals } from '../../core/references.js'
import type { CountingOptions } from '../../counting/options.js'
import type { CountTask, JobFiles, StepContext } from '../../engine/definition.js'
import { type AlignedSample, alignedSample, checkCounting } from '../inputs/counting-task.js'
import { refuseInGroup } from '../../options/reactivity/resolve.js'
import type { EnsembleRequest } from '../../options/ensemble/schema.js'

export type Condition = 'treated' | 'untreated'

export function samplesOf(
  request: EnsembleRequest,
  condition: Condition,
  files: JobFiles,
): (AlignedSample & { condition: Condition })[] {
  return (request[condition] ?? []).map((entry) => ({ ...alignedSample(entry, files), condition }))
}

/** `regions` also bounds the scan, so `counting.regions` is another name for it. */
export function regionsOf({ regions, counting = {} }: EnsembleRequest): Range[] {
  if (regions) refuseInGroup('counting', counting, ['regions'], 'when "regions" is given')
  return regions ?? counting.regions ?? []
}

/** As `checkCounting`, but a faulty range is named as one of `regions`. */
export async function checkSamples(
  reference: InputFile,
  tasks: readonly CountTask<unknown>[],
  counting: CountingOptions,
): Promise<ReferenceList> {
  const alignments = tasks.map((task) => task.alignments)
  const fasta = await checkCounting({ reference, alignments, counting: { ...counting, regions: [] } })
  toIntervals(counting.regions, fasta, 'regions')
  return fasta
}

export async function loadCounts<Data>(
  context: StepContext,
  tasks: readonly CountTask<Data>[],
): Promise<Data[]> {
  return (await Promise.all(tasks.map((task) => context.counts(task)))).map(({ data }) => data)
}

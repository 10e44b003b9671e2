import { safeName } from '../../core/files.js'
import { quote } from '../../core/wording.js'
import type { PileupCounts } from '../../core/counts.js'
import type { PcrBiasWeights } from '../../counting/options.js'
import { RAGGED_WARNING } from '../../formats/hdf5/layout.js'
import type { TaskContext, TaskOutputs } from '../../engine/task.js'
import { type CountsGroup, writeCountsFile } from '../../formats/counts/file.js'
import { groupName } from '../inputs/sample-names.js'
import type { CountRef } from '../steps/count.js'
import type { CountSummary } from './summary.js'

export interface NamedCount {
  name: string
  /** The name of its alignment file. */
  file: string
  count: CountRef
}

type Output = CountSummary['outputs'][number]

async function corrected(
  context: TaskOutputs,
  pileup: PileupCounts,
  weights: PcrBiasWeights,
  output: Output,
): Promise<PileupCounts> {
  const { correctPcrBias } = await import('../../analysis/pileup/pcr-bias.js')
  const { effectiveDepth, fit } = correctPcrBias(
    pileup.mutations,
    pileup.effectiveDepth ?? pileup.depth,
    weights,
  )
  output.pcrBias = fit
  if (!fit.applied) {
    context.warn({
      code: 'PCR_BIAS_NOT_CORRECTED',
      message: `${quote(output.file)} was left uncorrected: ${fit.reason}.`,
    })
  }
  return { ...pileup, effectiveDepth }
}

/** Writes `counts.h5`, and a table for each pileup, holding one sample's counts at a time. */
export async function writeCounts(
  {
    samples,
    pcrBias,
    options,
  }: { samples: NamedCount[]; pcrBias: false | PcrBiasWeights; options: Record<string, unknown> },
  context: TaskContext<CountSummary>,
): Promise<void> {
  const succeeded: NamedCount[] = []
  for (const sample of samples) if (!(await context.failureOf(sample.count))) succeeded.push(sample)
  const outputs: Output[] = []
  async function* groups(): AsyncGenerator<CountsGroup> {
    // If every file failed, loading the first throws its error.
    for (const { name, file, count } of succeeded.length > 0 ? succeeded : samples) {
      const { data, reads } = await context.load(count)
      const output: Output = { file, group: groupName(name) }
      let { pileup } = data
      if (pileup) {
        const { writePileupTable } = await import('../../formats/pileup/write.js')
        output.table = `${safeName(name)}.csv`
        if (pcrBias) pileup = await corrected(context, pileup, pcrBias, output)
        writePileupTable(context.artifactPath(output.table), pileup)
      }
      yield { name: output.group, counts: { ...data, pileup }, reads }
      context.onProgress({ fraction: outputs.push(output) / succeeded.length })
    }
  }
  const layout = await writeCountsFile(context.artifactPath('counts.h5'), groups(), options)
  if (layout === 'ragged') context.warn(RAGGED_WARNING)
  context.addToSummary({ outputs })
}

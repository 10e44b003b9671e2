import { safeName } from '../../core/files.js'
import { quote } from '../../core/wording.js'
import type { Counts, PileupCounts } from '../../core/counts.js'
import type { PcrBiasWeights } from '../../counting/options.js'
import { RAGGED_WARNING } from '../../formats/hdf5/layout.js'
import type { CountTask, StepContext } from '../../engine/definition.js'
import { type CountsGroup, writeCountsFile } from '../../formats/counts/file.js'
import { groupName } from '../inputs/sample-names.js'

export interface NamedCount {
  name: string
  task: CountTask<Counts>
}

async function corrected(
  context: StepContext,
  pileup: PileupCounts,
  weights: PcrBiasWeights,
  output: Record<string, unknown> & { file: string },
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
  context: StepContext,
  samples: readonly NamedCount[],
  pcrBias: false | PcrBiasWeights,
  options: Record<string, unknown>,
): Promise<Record<string, unknown>> {
  const succeeded = samples.filter(({ task }) => !context.failureOf(task))
  const outputs: Record<string, unknown>[] = []
  async function* groups(): AsyncGenerator<CountsGroup> {
    // If every file failed, asking for the first throws its error.
    for (const { name, task } of succeeded.length > 0 ? succeeded : samples) {
      const { data, reads } = await context.counts(task)
      const output: { file: string; group: string; table?: string } = {
        file: task.alignments.name,
        group: groupName(name),
      }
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
  return { outputs }
}

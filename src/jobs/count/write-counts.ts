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
import { partsOf } from '../../core/parts.js'
import { wholeCounts } from '../../core/count-parts.js'
import { loadCount } from '../inputs/counted.js'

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
      const { data, reads } = await loadCount(context, count)
      const output: Output = { file, group: groupName(name) }
      let counts = data
      if (pcrBias) {
        const whole = wholeCounts(data, 'counting.pcrBiasCorrection')
        counts = {
          ...whole,
          pileup: whole.pileup && (await corrected(context, whole.pileup, pcrBias, output)),
        }
      }
      const parts = partsOf(counts)
      if (parts[0]!.pileup?.()) {
        const { writePileupTable } = await import('../../formats/pileup/write.js')
        output.table = `${safeName(name)}.csv`
        writePileupTable(
          context.artifactPath(output.table),
          parts.map((part) => () => part.pileup!()!),
        )
      }
      yield { name: output.group, counts, reads }
      context.onProgress({ fraction: outputs.push(output) / succeeded.length })
    }
  }
  const layout = await writeCountsFile(context.artifactPath('counts.h5'), groups(), options)
  if (layout === 'ragged') context.warn(RAGGED_WARNING)
  context.addToSummary({ outputs })
}

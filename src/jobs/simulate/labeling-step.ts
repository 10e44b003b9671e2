import { drawConversions, drawLabelingTruth } from '../../analysis/simulation/labeling.js'
import type { CountedRows } from '../../core/row-counter.js'
import type { StepContext } from '../../engine/definition.js'
import { writeSimulatedCbTable } from '../../formats/labeling/write-cb-table.js'
import { writeTrueFractions } from '../../formats/truth-files.js'
import type { LabelingSettings } from '../../options/simulate/labeling-options.js'

export async function simulateLabeling(
  context: StepContext,
  { model, sampleName, featurePrefix }: LabelingSettings,
): Promise<Record<string, unknown>> {
  const truth = drawLabelingTruth(model)
  const names = truth.readCounts.map((_, feature) => `${featurePrefix}${feature + 1}`)
  writeTrueFractions(context.artifactPath('ground-truth.csv'), names, truth.populations)

  let rowCount = 0
  function* features(): Generator<{ name: string; rows: CountedRows }> {
    for (const { feature, rows, readsDrawn } of drawConversions(model, truth)) {
      yield { name: names[feature]!, rows }
      rowCount += rows.weights.length
      context.onProgress({ fraction: readsDrawn / Math.max(1, truth.reads) })
    }
  }
  writeSimulatedCbTable(
    context.artifactPath('cB.csv'),
    { sample: sampleName, types: model.types },
    features(),
  )
  await context.save('truth', truth)
  return { simulated: [{ sample: sampleName, file: 'cB.csv', reads: truth.reads, rows: rowCount }] }
}

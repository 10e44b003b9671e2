import {
  drawConversions,
  drawLabelingTruth,
  type LabelingModel,
  type LabelingTruth,
} from '../../analysis/simulation/labeling.js'
import type { CountedRows } from '../../core/row-counter.js'
import type { TaskContext } from '../../engine/task.js'
import { writeSimulatedCbTable } from '../../formats/labeling/write-cb-table.js'
import { writeTrueFractions } from '../../formats/truth-files.js'
import type { SimulateSummary } from './summary.js'

interface LabelingArgs {
  model: LabelingModel
  sampleName: string
  featurePrefix: string
  figures: boolean
}

export function simulateLabeling(
  { model, sampleName, featurePrefix, figures }: LabelingArgs,
  context: TaskContext<SimulateSummary>,
): LabelingTruth | null {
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
  context.addToSummary({
    simulated: [{ sample: sampleName, file: 'cB.csv', reads: truth.reads, rows: rowCount }],
  })
  return figures ? truth : null
}

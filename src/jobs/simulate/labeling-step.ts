import { neededBases, populationName } from '../../analysis/labeling/design.js'
import { drawConversions, drawFractions, drawReadCounts } from '../../analysis/simulation/labeling.js'
import { sortedRowNumbers } from '../../core/row-counter.js'
import { writeTable } from '../../formats/table/writer.js'
import { sum } from '../../stats/moments.js'
import type { StepContext } from '../../engine/definition.js'
import type { LabelingSettings } from '../../options/simulate/labeling-options.js'

export function simulateLabeling(
  context: StepContext,
  { model, sampleName, featurePrefix }: LabelingSettings,
): Record<string, unknown> {
  const { types, populations } = model
  const fractions = drawFractions(model)
  const readCounts = drawReadCounts(model)
  const reads = sum(readCounts)
  const featureName = (feature: number): string => `${featurePrefix}${feature + 1}`

  const truthHeader = [...populations.map((one) => `true_fraction_${populationName(types, one)}`), 'feature']
  writeTable(context.artifactPath('ground-truth.csv'), truthHeader, (table) => {
    fractions.forEach((row, feature) => {
      for (let j = 0; j < row.length; j++) table.number(row[j]!, Infinity)
      table.text(featureName(feature)).endRow()
    })
  })

  const header = [...types, ...neededBases(types).map((base) => `n${base}`), 'feature', 'sample', 'n']
  let readsDone = 0
  let rowCount = 0
  writeTable(context.artifactPath('cB.csv'), header, (table) => {
    for (const { feature, rows } of drawConversions(model, fractions, readCounts)) {
      const name = featureName(feature)
      for (const row of sortedRowNumbers(rows)) {
        for (let column = 0; column < rows.width; column++)
          table.number(rows.values[row * rows.width + column]!)
        table.text(name).text(sampleName).number(rows.weights[row]!).endRow()
      }
      rowCount += rows.weights.length
      readsDone += sum(rows.weights)
      context.onProgress({ fraction: readsDone / Math.max(1, reads) })
    }
  })
  return { simulated: [{ sample: sampleName, file: 'cB.csv', reads, rows: rowCount }] }
}

import type { DifferingRegion, TestColumns } from '../../core/comparison.js'
import type { TestResult } from '../../stats/test-result.js'

/** What a method that looks for regions finds. */
export interface RegionCalls extends TestColumns {
  regions: DifferingRegion[]
}

export function missingColumn(slots: number): Float64Array {
  return new Float64Array(slots).fill(NaN)
}

export function emptyTestColumns(slots: number): TestColumns {
  return { statistic: missingColumn(slots), pValue: missingColumn(slots), effect: missingColumn(slots) }
}

export function setResult(columns: TestColumns, slot: number, result: TestResult): void {
  columns.statistic[slot] = result.statistic
  columns.pValue[slot] = result.pValue
  columns.effect[slot] = result.effect
}

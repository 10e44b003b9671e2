import type { CallingRule, FeatureColumns, Fitted, HeldOutPerformance } from '../../../core/models.js'
import { predictForest } from './forest.js'
import { predictNetwork } from './network.js'

export function predict(fitted: Fitted, columns: FeatureColumns): Float64Array {
  return fitted.algorithm === 'forest'
    ? predictForest(fitted.trees, columns)
    : predictNetwork(fitted.network, columns)
}

/** A model of any origin, ready to score. */
export interface Model {
  name: string
  features: string[]
  rule: CallingRule
  /** The fingerprints of the sites that it was trained on. Both are null where its file does not say. */
  trainingSites: ReadonlySet<string> | null
  heldOut: HeldOutPerformance | null
  predict(columns: FeatureColumns): Float64Array | Promise<Float64Array>
}

export function pickRows(columns: FeatureColumns, rows: Uint32Array): Float64Array[] {
  return columns.map((column) => new Float64Array(rows.length).map((_, i) => column[rows[i]!]!))
}

/** The numbers below `count` that pass a test. */
export function rowsWhere(count: number, test: (row: number) => boolean): Uint32Array {
  const rows = new Uint32Array(count)
  let found = 0
  for (let row = 0; row < count; row++) if (test(row)) rows[found++] = row
  return rows.subarray(0, found)
}

/** A row that lacks a feature gets no score: a tree would send it to the right and answer all the same. */
export async function scoreRows(model: Model, columns: FeatureColumns): Promise<Float64Array> {
  const count = columns[0]!.length
  const complete = rowsWhere(count, (row) => columns.every((column) => !Number.isNaN(column[row])))
  if (complete.length === count) return model.predict(columns)
  const scores = new Float64Array(count).fill(NaN)
  if (complete.length === 0) return scores
  const predicted = await model.predict(pickRows(columns, complete))
  complete.forEach((row, i) => (scores[row] = predicted[i]!))
  return scores
}

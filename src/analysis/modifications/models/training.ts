import type { Fitted } from '../../../core/models.js'
import { Random } from '../../../stats/random.js'
import { bestThreshold, confusionAt, type RocCurve } from '../../../stats/roc.js'
import { featureScale } from './features.js'
import { type ForestOptions, trainForest } from './forest.js'
import { type NetworkOptions, trainNetwork } from './network.js'
import { pickRows, predict, rowsWhere } from './predictor.js'

/** A row for every position that the model could call. */
export interface LabelledRows {
  features: string[]
  columns: Float64Array[]
  labels: Uint8Array
  /** How many times training counts each row. Those with 0 are still scored when held out. */
  weights: Uint8Array
  /** 1 where the coverage allows a call. */
  callable: Uint8Array
}

export type Learner = ({ algorithm: 'forest' } & ForestOptions) | ({ algorithm: 'network' } & NetworkOptions)

export interface TrainingOptions {
  learner: Learner
  seed: number
  /** Each round adds the false calls at `minScore` as negatives, and trains again. */
  refinement: { rounds: number; minScore: number } | null
}

export interface ModelFit {
  fitted: Fitted
  outOfBagError: number | null
  /** As in the rows, after refinement. */
  weights: Uint8Array
}

function fitOnce(rows: LabelledRows, weights: Uint8Array, learner: Learner, random: Random): ModelFit {
  const listed: number[] = []
  weights.forEach((weight, row) => {
    for (let copy = 0; copy < weight; copy++) listed.push(row)
  })
  const training = Uint32Array.from(listed)
  if (learner.algorithm === 'forest') {
    const { trees, outOfBagError } = trainForest(rows.columns, rows.labels, training, learner, random)
    return { fitted: { algorithm: 'forest', trees }, outOfBagError, weights }
  }
  const options = { ...learner, scales: rows.features.map(featureScale) }
  const network = trainNetwork(rows.columns, rows.labels, training, options, random)
  return { fitted: { algorithm: 'network', network }, outOfBagError: null, weights }
}

/** Trains without ever seeing the rows that are held out. `stream` tells the fits of one seed apart. */
export function fit(
  rows: LabelledRows,
  { learner, seed, refinement }: TrainingOptions,
  isHeldOut: (row: number) => boolean = () => false,
  stream = 0,
): ModelFit {
  const random = new Random(seed, stream)
  const weights = rows.weights.map((weight, row) => (isHeldOut(row) ? 0 : weight))
  let result = fitOnce(rows, weights, learner, random)
  for (let round = 0; refinement && round < refinement.rounds; round++) {
    const unused = rowsWhere(
      weights.length,
      (row) => weights[row] === 0 && rows.callable[row] === 1 && !isHeldOut(row),
    )
    const scores = predict(result.fitted, pickRows(rows.columns, unused))
    const falseCalls = unused.filter((_, i) => scores[i]! >= refinement.minScore)
    if (falseCalls.length === 0) break
    for (const row of falseCalls) weights[row] = 1
    result = fitOnce(rows, weights, learner, random)
  }
  return result
}

/** Whether every fold leaves both labels to train on. */
export function canCrossValidate({ labels, weights }: LabelledRows, folds: Uint8Array): boolean {
  return [0, 1].every(
    (label) => new Set(folds.filter((_, row) => labels[row] === label && weights[row]! > 0)).size > 1,
  )
}

/** Each row's score under the model that was trained without its fold. */
export function heldOutScores(
  rows: LabelledRows,
  folds: Uint8Array,
  options: TrainingOptions,
  onFold: (done: number) => void = () => {},
): Float64Array {
  const scores = new Float64Array(folds.length)
  for (const [done, fold] of [...new Set(folds)].entries()) {
    const isHeldOut = (row: number): boolean => folds[row] === fold
    const heldOut = rowsWhere(folds.length, isHeldOut)
    const predicted = predict(fit(rows, options, isHeldOut, fold + 1).fitted, pickRows(rows.columns, heldOut))
    heldOut.forEach((row, i) => (scores[row] = predicted[i]!))
    onFold(done + 1)
  }
  return scores
}

function bestRecallAt(curve: RocCurve, minPrecision: number): number {
  let best = { sensitivity: 0, threshold: NaN }
  for (let point = 0; point < curve.thresholds.length; point++) {
    const here = confusionAt(curve, point)
    if (here.precision >= minPrecision && here.sensitivity > best.sensitivity) best = here
  }
  return best.threshold
}

/**
 * The threshold with the best F1, or the one with the best recall at `minPrecision`; NaN if there is none. It lies
 * midway between the lowest score that is called and the next, which makes the same calls with room on both sides.
 */
export function chooseThreshold(curve: RocCurve, minPrecision: number | null): number {
  const lowest =
    minPrecision === null ? bestThreshold(curve, 'f1').threshold : bestRecallAt(curve, minPrecision)
  const next = curve.thresholds.find((score) => score < lowest) ?? lowest
  const middle = (lowest + next) / 2
  // A forest's scores of equal votes can differ in their last digit alone.
  return middle > next ? middle : lowest
}

import { sortedFinite } from './quantiles.js'

/** A point per distinct score, highest first, for the rule "positive if the score is at least this". */
export interface RocCurve {
  thresholds: Float64Array
  truePositives: Uint32Array
  falsePositives: Uint32Array
  positives: number
  negatives: number
}

/** How the rule does at one threshold. 0/0 is NaN. */
export interface Confusion {
  threshold: number
  f1: number
  sensitivity: number
  specificity: number
  precision: number
  npv: number
  accuracy: number
}

const Z_95 = 1.959963984540054

/** From the scores of each class. Missing scores are left out. */
export function rocCurve(positiveScores: ArrayLike<number>, negativeScores: ArrayLike<number>): RocCurve {
  const high = sortedFinite(positiveScores)
  const low = sortedFinite(negativeScores)
  const most = high.length + low.length
  const thresholds = new Float64Array(most)
  const truePositives = new Uint32Array(most)
  const falsePositives = new Uint32Array(most)
  let points = 0
  for (let i = high.length, j = low.length; i > 0 || j > 0; points++) {
    const threshold = Math.max(i > 0 ? high[i - 1]! : -Infinity, j > 0 ? low[j - 1]! : -Infinity)
    while (i > 0 && high[i - 1] === threshold) i--
    while (j > 0 && low[j - 1] === threshold) j--
    thresholds[points] = threshold
    truePositives[points] = high.length - i
    falsePositives[points] = low.length - j
  }
  return {
    thresholds: thresholds.subarray(0, points),
    truePositives: truePositives.subarray(0, points),
    falsePositives: falsePositives.subarray(0, points),
    positives: high.length,
    negatives: low.length,
  }
}

/** Sums `term` over the points, given the counts at each and at the one before it. */
function sumOverSteps(
  { truePositives, falsePositives }: RocCurve,
  term: (tp: number, fp: number, tpBefore: number, fpBefore: number) => number,
): number {
  let total = 0
  for (let i = 0; i < truePositives.length; i++) {
    total += term(
      truePositives[i]!,
      falsePositives[i]!,
      i && truePositives[i - 1]!,
      i && falsePositives[i - 1]!,
    )
  }
  return total
}

/** The share of (positive, negative) pairs in which the positive scores higher, ties half. NaN without both. */
export function rocArea(curve: RocCurve): number {
  const pairs = sumOverSteps(curve, (tp, fp, tpBefore, fpBefore) => ((fp - fpBefore) * (tp + tpBefore)) / 2)
  return pairs / (curve.positives * curve.negatives)
}

/** The variance of the area (DeLong, DeLong and Clarke-Pearson 1988). NaN unless each class has two scores. */
export function rocAreaVariance(curve: RocCurve): number {
  const { positives, negatives } = curve
  if (positives < 2 || negatives < 2) return NaN
  const area = rocArea(curve)
  return sumOverSteps(curve, (tp, fp, tpBefore, fpBefore) => {
    const negativesBelow = 1 - (fp + fpBefore) / 2 / negatives
    const positivesAbove = (tp + tpBefore) / 2 / positives
    return (
      ((tp - tpBefore) * (negativesBelow - area) ** 2) / (positives * (positives - 1)) +
      ((fp - fpBefore) * (positivesAbove - area) ** 2) / (negatives * (negatives - 1))
    )
  })
}

/**
 * A 95% interval of the area, made on the logit scale so that it stays inside (0, 1). NaN where the scores show
 * no variation, as when the classes are wholly apart: an interval of no width would claim certainty.
 */
export function rocAreaInterval(curve: RocCurve): [number, number] {
  const area = rocArea(curve)
  const variance = rocAreaVariance(curve)
  if (!(variance > 0)) return [NaN, NaN]
  const logit = Math.log(area / (1 - area))
  const margin = (Z_95 * Math.sqrt(variance)) / (area * (1 - area))
  return [1 / (1 + Math.exp(margin - logit)), 1 / (1 + Math.exp(-margin - logit))]
}

/** Average precision: the sum of each step in recall times the precision there. */
export function precisionRecallArea(curve: RocCurve): number {
  return sumOverSteps(curve, (tp, fp, tpBefore) => ((tp - tpBefore) * tp) / (tp + fp)) / curve.positives
}

export function confusionAt(curve: RocCurve, point: number): Confusion {
  const { positives, negatives } = curve
  const tp = curve.truePositives[point] ?? NaN
  const fp = curve.falsePositives[point] ?? NaN
  const tn = negatives - fp
  return {
    threshold: curve.thresholds[point] ?? NaN,
    f1: (2 * tp) / (tp + fp + positives),
    sensitivity: tp / positives,
    specificity: tn / negatives,
    precision: tp / (tp + fp),
    npv: tn / (tn + positives - tp),
    accuracy: (tp + tn) / (positives + negatives),
  }
}

/** The highest threshold that maximises F1, or Youden's sensitivity + specificity. */
export function bestThreshold(curve: RocCurve, by: 'f1' | 'youden'): Confusion {
  const { truePositives, falsePositives, positives, negatives } = curve
  let best = 0
  let bestScore = -Infinity
  for (let point = 0; point < truePositives.length; point++) {
    const tp = truePositives[point]!
    const fp = falsePositives[point]!
    // Whole numbers and at most one division, so that equal scores compare as equal.
    const score = by === 'f1' ? tp / (tp + fp + positives) : tp * negatives - fp * positives
    if (score > bestScore) [best, bestScore] = [point, score]
  }
  return confusionAt(curve, best)
}

/** The points of a curve as rates, from the origin, where there is no threshold and no precision. */
export interface CurvePoints {
  threshold: Float64Array
  tpr: Float64Array
  fpr: Float64Array
  precision: Float64Array
}

export function curvePoints(curve: RocCurve): CurvePoints {
  const { thresholds, truePositives, falsePositives } = curve
  const column = (origin: number, at: (point: number) => number): Float64Array =>
    new Float64Array(thresholds.length + 1).map((_, i) => (i === 0 ? origin : at(i - 1)))
  return {
    threshold: column(NaN, (i) => thresholds[i]!),
    tpr: column(0, (i) => truePositives[i]! / curve.positives),
    fpr: column(0, (i) => falsePositives[i]! / curve.negatives),
    precision: column(NaN, (i) => truePositives[i]! / (truePositives[i]! + falsePositives[i]!)),
  }
}

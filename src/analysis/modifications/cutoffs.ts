import { type CutoffResult, type MeanResult, type Measure, MEASURES } from '../../core/cutoffs.js'
import { countFinite, mean, standardDeviation } from '../../stats/moments.js'
import { precisionRecallArea, rocArea, type RocCurve, rocCurve } from '../../stats/roc.js'

/** How well a score tells sites from other positions. */
export interface Performance {
  positives: number
  negatives: number
  auc: number
  averagePrecision: number
}

/** A curve as figures take it. The first point is the cut-off of +∞. */
export type CutoffCurve = Record<'cutoff' | 'tpr' | 'fpr' | 'precision' | 'f1', Float64Array>

export function curveOf(
  scores: Float64Array,
  labels: Uint8Array,
  include: (row: number) => boolean = () => true,
): RocCurve {
  const scoresOf = (label: number): Float64Array =>
    scores.filter((_, row) => labels[row] === label && include(row))
  return rocCurve(scoresOf(1), scoresOf(0))
}

export function performanceOf(curve: RocCurve): Performance {
  const { positives, negatives } = curve
  return { positives, negatives, auc: rocArea(curve), averagePrecision: precisionRecallArea(curve) }
}

/** Point -1 is the cut-off of +∞, which calls nothing. */
function resultAt(curve: RocCurve, point: number): CutoffResult {
  const { positives, negatives } = curve
  const tp = curve.truePositives[point] ?? 0
  const fp = curve.falsePositives[point] ?? 0
  const tn = negatives - fp
  const fn = positives - tp
  return {
    cutoff: curve.thresholds[point] ?? Infinity,
    tp,
    fp,
    tn,
    fn,
    tpr: tp / positives,
    fpr: fp / negatives,
    precision: tp / (tp + fp),
    accuracy: (tp + tn) / (positives + negatives),
    f1: (2 * tp) / (tp + fp + positives),
    mcc: (tp * tn - fp * fn) / Math.sqrt((tp + fp) * positives * negatives * (tn + fn)),
  }
}

/** The result at +∞, and then at each distinct score. */
export function* resultsOf(curve: RocCurve): Generator<CutoffResult> {
  for (let point = -1; point < curve.thresholds.length; point++) yield resultAt(curve, point)
}

export function cutoffCurve(curve: RocCurve): CutoffCurve {
  const column = (name: keyof CutoffCurve): Float64Array =>
    Float64Array.from(resultsOf(curve), (result) => result[name])
  return {
    cutoff: column('cutoff'),
    tpr: column('tpr'),
    fpr: column('fpr'),
    precision: column('precision'),
    f1: column('f1'),
  }
}

export function resultAtCutoff(curve: RocCurve, cutoff: number): CutoffResult {
  let low = 0
  let high = curve.thresholds.length
  while (low < high) {
    const middle = (low + high) >>> 1
    if (curve.thresholds[middle]! >= cutoff) low = middle + 1
    else high = middle
  }
  return { ...resultAt(curve, low - 1), cutoff }
}

/** The curve without the points inside its straight runs, where only negatives are passed. It draws the same. */
export function corners(curve: RocCurve): RocCurve {
  const { truePositives: tp } = curve
  const isCorner = (_: number, point: number): boolean =>
    tp[point] !== (tp[point - 1] ?? 0) || tp[point] !== tp[point + 1]
  return {
    ...curve,
    thresholds: curve.thresholds.filter(isCorner),
    truePositives: tp.filter(isCorner),
    falsePositives: curve.falsePositives.filter(isCorner),
  }
}

/** Each measure's mean over the curves, at +∞ and wherever one of them turns. */
export function meanCurve(curves: readonly RocCurve[]): MeanResult[] {
  const cutoffs = new Set([Infinity, ...curves.flatMap((curve) => [...corners(curve).thresholds])])
  return [...cutoffs]
    .sort((a, b) => b - a)
    .map((cutoff) => {
      const results = curves.map((curve) => resultAtCutoff(curve, cutoff))
      const over = (statistic: (values: number[]) => number): Record<Measure, number> =>
        Object.fromEntries(
          MEASURES.map((measure) => [measure, statistic(results.map((result) => result[measure]))]),
        ) as Record<Measure, number>
      return { cutoff, mean: over(mean), standardError: over(standardError) }
    })
}

export function standardError(values: readonly number[]): number {
  return standardDeviation(values) / Math.sqrt(countFinite(values))
}

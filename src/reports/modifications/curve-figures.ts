import { type MeanResult, type Measure, resultAt } from '../../analysis/modifications/cutoffs.js'
import { COLORS, type Figure, formatNumber, prChart, rocChart, type XySeries } from '../../figures/index.js'
import type { RocCurve } from '../../stats/roc.js'

const MOST_CURVES = 7

export interface NamedCurve {
  name: string
  curve: RocCurve
  auc: number
  averagePrecision: number
}

function seriesOf(
  curves: NamedCurve[],
  mean: MeanResult[] | null,
  x: Measure,
  y: Measure,
  area: 'auc' | 'averagePrecision',
): XySeries[] {
  const series = curves.slice(0, MOST_CURVES).map(({ name, curve, [area]: value }, i): XySeries => {
    const points = Array.from({ length: curve.thresholds.length + 1 }, (_, point) =>
      resultAt(curve, point - 1),
    )
    const color = Object.values(COLORS).filter((one) => one !== COLORS.black)[i]
    return {
      name: `${name} (${formatNumber(value)})`,
      color,
      x: points.map((point) => point[x]),
      y: points.map((point) => point[y]),
    }
  })
  if (!mean) return series
  const band = (sign: number): number[] =>
    mean.map((point) => point.mean[y] + sign * (point.standardError[y] || 0))
  const along = mean.map((point) => point.mean[x])
  return [
    ...series,
    {
      name: 'Mean ± standard error',
      color: COLORS.black,
      x: along,
      y: band(0),
      low: band(-1),
      high: band(1),
    },
  ]
}

/** The ROC and precision-recall figures of one score. `subject` finishes "ROC curve of ". */
export function curveFigures(
  name: string,
  subject: string,
  all: NamedCurve[],
  mean: MeanResult[] | null = null,
): Figure[] {
  const curves = all.filter(({ auc }) => !Number.isNaN(auc))
  if (curves.length === 0) return []
  const { positives, negatives } = curves[0]!.curve
  return [
    {
      name: `roc-${name}`,
      caption: `ROC curve of ${subject}, with the area under it in brackets.`,
      chart: rocChart({ curves: seriesOf(curves, mean, 'fpr', 'tpr', 'auc') }),
    },
    {
      name: `precision-recall-${name}`,
      caption:
        'Precision and recall, with the average precision in brackets. Sites are rare, so this is the harder test.',
      chart: prChart({
        curves: seriesOf(curves, mean, 'tpr', 'precision', 'averagePrecision'),
        baseline: positives / (positives + negatives),
      }),
    },
  ]
}

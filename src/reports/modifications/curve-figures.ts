import type { CutoffCurve, Performance } from '../../analysis/modifications/cutoffs.js'
import type { MeanResult } from '../../core/cutoffs.js'
import { COLORS, type Figure, formatNumber, prChart, rocChart, type XySeries } from '../../figures/index.js'

const MOST_CURVES = 7

export interface NamedCurve extends Performance {
  name: string
  curve: CutoffCurve
}

function seriesOf(
  curves: NamedCurve[],
  mean: MeanResult[] | null,
  x: 'fpr' | 'tpr',
  y: 'tpr' | 'precision',
  area: 'auc' | 'averagePrecision',
): XySeries[] {
  const series = curves.slice(0, MOST_CURVES).map(({ name, curve, [area]: value }, i): XySeries => {
    const color = Object.values(COLORS).filter((one) => one !== COLORS.black)[i]
    return {
      name: `${name} (${formatNumber(value)})`,
      color,
      x: curve[x],
      y: curve[y],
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
  const { positives, negatives } = curves[0]!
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

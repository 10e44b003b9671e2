import { RNA_BASES } from '../../core/bases.js'
import { CONDITIONS, type SnrCurve } from '../../core/detailed-profile.js'
import { formatCount } from '../../core/wording.js'
import {
  BASE_COLORS,
  barChart,
  type Block,
  COLORS,
  CONDITION_COLORS,
  type Figure,
  formatPercent,
  heatmap,
  lineChart,
  scatterChart,
  type XySeries,
} from '../../figures/index.js'
import type { AxisOptions } from '../../figures/charts/axes.js'
import { quantile } from '../../stats/quantiles.js'
import type { DrawnProfile } from './drawn-profile.js'
import { capitalized, rateLabel } from './view-figures.js'
import type { Survey } from './survey.js'
import { sum } from '../../stats/moments.js'

/** `shares` is the 4 × 7 table of events, as shares of its total. */
export function mutationTypesFigure(name: string, sample: string, shares: ArrayLike<number>): Figure {
  const isCounted = (column: number): boolean => RNA_BASES.some((_, row) => shares[row * 7 + column]! > 0)
  return {
    name,
    caption:
      `What was read at each reference base, as a share of all events. Matches lie on the diagonal. ` +
      'For insertions the row is the inserted base. “End” counts where reads terminate.',
    chart: heatmap({
      title: `Mutation types, ${sample}`,
      values: Float64Array.from(shares, (share, cell) => (isCounted(cell % 7) ? share : NaN)),
      columns: 7,
      width: 329,
      height: 200,
      x: { label: 'Read as', names: [...RNA_BASES, 'Del', 'Ins', 'End'] },
      y: { label: 'Reference base', names: [...RNA_BASES] },
      color: { label: 'Share of events', log: true, domain: [1e-5, 1], percent: true, missingLabel: 'None' },
      cellText: (share) =>
        share > 0 && share < 1e-5
          ? '≈ 0'
          : share < 1e-4
            ? `${Number((share * 100).toFixed(3))}%`
            : formatPercent(share),
    }),
  }
}

export function againstUntreatedFigures(
  { profile, prefix }: DrawnProfile,
  { sampled, baseCounts }: Survey,
): Figure[] {
  const { treated, untreated } = profile.conditions ?? {}
  const known = sum(baseCounts)
  if (!treated || !untreated || known === 0) return []
  const all = (['treated', 'untreated'] as const).map((condition) =>
    sampled.flatMap((some) => some[condition]),
  )
  const shown = all[0]!.length
  const which = shown < known ? `a sample of ${formatCount(shown)} of the` : 'the'
  const high = Math.max(0.001, ...all.map((rates) => quantile(rates, 0.995) * 1.15))
  const axis = (condition: string): AxisOptions => ({
    label: `${rateLabel(profile)}, ${condition}`,
    percent: true,
    domain: [0, high],
  })
  const series = sampled.flatMap((some, base): XySeries[] => {
    const name = RNA_BASES[base] ?? 'Other'
    const color = BASE_COLORS[name] ?? COLORS.grey
    return some.treated.length > 0 ? [{ name, color, x: some.untreated, y: some.treated }] : []
  })
  return [
    {
      name: `${prefix}treated-against-untreated`,
      caption:
        `Treated against untreated rate at ${which} ${formatCount(known)} positions with a reactivity. ` +
        'Probing lifts points above the diagonal. The few points beyond the axes sit on the edge.',
      chart: scatterChart({
        title: 'Treated against untreated',
        width: 320,
        height: 320,
        series,
        x: axis('untreated'),
        y: axis('treated'),
        diagonal: true,
      }),
    },
  ]
}

export function ratesByBaseFigures(
  { profile, prefix }: DrawnProfile,
  { baseCounts: counts, rateSums }: Survey,
): Figure[] {
  const bases = RNA_BASES.map((name, code) => ({ name, code })).filter(({ code }) => counts[code]! > 0)
  const series = CONDITIONS.flatMap((condition) => {
    const sums = rateSums[condition]
    if (!sums) return []
    const values = bases.map(({ code }) => sums[code]! / counts[code]!)
    return [{ name: capitalized(condition), color: CONDITION_COLORS[condition], values }]
  })
  if (series.length === 0 || bases.length === 0) return []
  const axis = { label: `Mean ${rateLabel(profile).toLowerCase()}`, percent: true }
  return [
    {
      name: `${prefix}rates-by-base`,
      caption: `${axis.label} of each base, over positions with a reactivity. SHAPE reagents act on all four bases, DMS mostly on A and C.`,
      chart: barChart({ title: 'Rate by base', categories: bases.map(({ name }) => name), series, axis }),
    },
  ]
}

/** Every third of a curve's 1,000 points: about one per pixel, with both ends. */
function thinned(curve: Float64Array): Float64Array {
  return curve.filter((_, i) => i % 3 === 0)
}

/** A line that falls would otherwise read as advice to sequence less. */
function snrCaveat(curves: (SnrCurve | null)[]): string {
  const falls = curves.some(
    (curve) => curve && curve.snr.at(-1)! < curve.snr.reduce((a, b) => Math.max(a, b)),
  )
  return falls
    ? ' A line falls only because the forecast takes negative reactivities for real. More reads do no harm, and the best split is not to be relied on here.'
    : ''
}

export function snrFigures({ profile: { snrCurves }, prefix }: DrawnProfile): Block[] {
  if (!snrCurves) return []
  const { relativeDepth, treated, untreated, pareto } = snrCurves
  if (treated.snr.every(Number.isNaN)) return []
  if (!(treated.snr.at(-1)! > 0))
    return ['The mean signal-to-noise ratio is not above zero, so more reads cannot be expected to raise it.']
  const line = (name: string, curve: SnrCurve | null, color: string, draw: XySeries['draw']): XySeries[] => {
    if (!curve) return []
    const edge = (sign: number): Float64Array =>
      thinned(curve.snr.map((snr, i) => snr + sign * curve.band[i]!))
    return [{ name, color, draw, x: thinned(relativeDepth), y: edge(0), low: edge(-1), high: edge(1) }]
  }
  const series = [
    ...line('Change treated', treated, COLORS.vermilion, 'line'),
    ...line('Change untreated', untreated, COLORS.blue, 'line'),
    ...line('Best split (Pareto)', pareto, COLORS.black, 'dashed'),
  ]
  const split = pareto
    ? ', if only one sample’s depth changes or if the reads are split between them at best'
    : ''
  return [
    {
      name: `${prefix}snr-against-depth`,
      caption: `Mean signal-to-noise ratio expected at other sequencing depths${split}. It is a mean over the whole length, with 0 for a position that has no value. Bands are ± one standard error.${snrCaveat([treated, untreated])}`,
      chart: lineChart({
        title: 'What more reads would give',
        width: 340,
        height: 320,
        series,
        x: { label: 'Total depth, relative to now', log: true },
        y: { label: 'Mean SNR', domain: [0, null] },
        guides: [{ x: 1, label: 'Now' }],
      }),
    },
  ]
}

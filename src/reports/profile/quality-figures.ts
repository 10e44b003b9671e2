import { RNA_BASES } from '../../core/bases.js'
import { rnaBaseAt } from '../../core/rna-sense.js'
import { CONDITIONS, type DetailedProfile, type SnrCurve } from '../../core/detailed-profile.js'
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
import type { RankedRow } from './ranked-rows.js'
import { capitalized, rateLabel } from './view-figures.js'
import { scattered } from './scales.js'

const MOST_POSITIONS = 20_000

/** Visits each slot that has a reactivity, with the code of the RNA's base there. */
function forEachKnown(
  { tracks, reactivity }: DetailedProfile,
  rows: readonly RankedRow[],
  visit: (slot: number, base: number) => void,
): void {
  for (const row of rows) {
    for (let slot = row.from; slot < row.to; slot++) {
      if (!Number.isNaN(reactivity[slot])) visit(slot, rnaBaseAt(tracks, row, slot))
    }
  }
}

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
  rows: readonly RankedRow[],
): Figure[] {
  const { treated, untreated } = profile.conditions ?? {}
  const known = rows.reduce((sum, row) => sum + row.known, 0)
  if (!treated || !untreated || known === 0) return []
  const slots: number[][] = [[], [], [], [], []]
  forEachKnown(
    profile,
    rows,
    (slot, base) => scattered(slot) * known < MOST_POSITIONS && slots[base]!.push(slot),
  )
  const all = slots.flat()
  const which = all.length < known ? `a sample of ${formatCount(all.length)} of the` : 'the'
  const pick = (rate: Float64Array, some: number[]): number[] => some.map((slot) => rate[slot]!)
  const high = Math.max(
    0.001,
    ...[treated, untreated].map(({ rate }) => quantile(pick(rate, all), 0.995) * 1.15),
  )
  const axis = (condition: string): AxisOptions => ({
    label: `${rateLabel(profile)}, ${condition}`,
    percent: true,
    domain: [0, high],
  })
  const series = slots.flatMap((some, base): XySeries[] => {
    const name = RNA_BASES[base] ?? 'Other'
    const color = BASE_COLORS[name] ?? COLORS.grey
    return some.length > 0
      ? [{ name, color, x: pick(untreated.rate, some), y: pick(treated.rate, some) }]
      : []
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

export function ratesByBaseFigures({ profile, prefix }: DrawnProfile, rows: readonly RankedRow[]): Figure[] {
  const counts = new Float64Array(RNA_BASES.length + 1)
  forEachKnown(profile, rows, (_, base) => counts[base]!++)
  const bases = RNA_BASES.map((name, code) => ({ name, code })).filter(({ code }) => counts[code]! > 0)
  const series = CONDITIONS.flatMap((condition) => {
    const rate = profile.conditions?.[condition]?.rate
    if (!rate) return []
    const sums = new Float64Array(counts.length)
    forEachKnown(profile, rows, (slot, base) => (sums[base]! += rate[slot]!))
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

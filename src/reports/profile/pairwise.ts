import type { PairwiseMap } from '../../analysis/pairwise/maps.js'
import type { PairwiseSummary } from '../../analysis/pairwise/summary.js'
import { indexByName } from '../../core/references.js'
import type { StrandedInterval, Tracks } from '../../core/tracks.js'
import { formatCount } from '../../core/wording.js'
import {
  arcChart,
  type Block,
  COLORS,
  type Figure,
  heatmap,
  type Section,
  type VerdictItem,
} from '../../figures/index.js'
import { countFinite } from '../../stats/moments.js'
import { quantile } from '../../stats/quantiles.js'
import { lettersIn, viewName, viewSuffix } from './view.js'

const MOST_PAIRS_LISTED = 15
const SIDE = 300

export type Matrices = Pick<PairwiseMap, 'binSize' | 'size' | 'correlation' | 'mutualInformation'>

export function pairwiseVerdict({ status, significantPairs, testedPairs }: PairwiseSummary): VerdictItem {
  const label = 'Correlated pairs'
  if (status === 'too-shallow') {
    return {
      label,
      value: 'Too shallow',
      status: 'warn',
      detail: 'The depth cannot show whether any pair is correlated.',
    }
  }
  return { label, value: significantPairs, detail: `Of ${formatCount(testedPairs)} pairs tested.` }
}

/** A matrix with no value at all would be a grey square, so it is left out. */
export function matrixFigures(
  tracks: Tracks,
  view: StrandedInterval,
  { binSize, size, correlation, mutualInformation }: Matrices,
): Figure[] {
  const axis = { label: 'Position (nt)', start: view.start + 1, stride: binSize }
  const frame = { columns: size, width: SIDE, height: SIDE, x: axis, y: axis }
  const binned = binSize > 1 ? ` Each cell shows the strongest of ${binSize} × ${binSize} pairs.` : ''
  const name = viewName(tracks, view)
  const suffix = viewSuffix(tracks, view)
  const figures: Figure[] = []
  if (countFinite(correlation) > 0) {
    const reach = Number(quantile(correlation.map(Math.abs), 0.99).toPrecision(2)) || 1
    const color = {
      label: 'Correlation',
      ramp: 'diverging',
      domain: [-reach, reach],
      missingLabel: 'Not shown',
    } as const
    figures.push({
      name: `correlation-${suffix}`,
      caption: `Correlation of mutations between positions of ${name}. Grey pairs were not significant, or could not be tested.${binned}`,
      chart: heatmap({ ...frame, title: 'Correlation', values: correlation, color }),
    })
  }
  if (countFinite(mutualInformation) > 0) {
    const color = {
      label: 'Scaled mutual information',
      ramp: 'heat',
      domain: [0, quantile(mutualInformation, 0.995) || 1],
    } as const
    figures.push({
      name: `mutual-information-${suffix}`,
      caption: `Mutual information between positions of ${name}, with colours up to the 99.5th percentile. It is not tested: at low depth the darkest cells are noise.${binned}`,
      chart: heatmap({ ...frame, title: 'Mutual information', values: mutualInformation, color }),
    })
  }
  return figures
}

export function pairBlocks(tracks: Tracks, view: StrandedInterval, pairs: PairwiseMap['pairs']): Block[] {
  if (pairs.length === 0) return []
  const series = [pairs.slice(MOST_PAIRS_LISTED), pairs.slice(0, MOST_PAIRS_LISTED)].flatMap((some, tier) => {
    const withSign = (sign: number): [number, number][] =>
      some.filter(({ correlation }) => Math.sign(correlation) === sign).map(({ i, j }) => [i, j])
    return [
      { name: 'Mutated together', pairs: withSign(1), color: COLORS.vermilion, faint: tier === 0 },
      { name: 'Mutated apart', pairs: withSign(-1), color: COLORS.blue, faint: tier === 0, below: true },
    ]
  })
  const base = (position: number): string =>
    `${lettersIn(tracks, { ...view, start: position - 1, end: position }).trim()}${position}`
  const arcs: Figure = {
    name: `pairs-${viewSuffix(tracks, view)}`,
    caption: `Correlated pairs of ${viewName(tracks, view)}${pairs.length > MOST_PAIRS_LISTED ? `: the ${formatCount(pairs.length)} strongest, with those of the table in bold` : ''}. Positive correlations are drawn above the sequence, negative ones below.`,
    chart: arcChart({
      title: viewName(tracks, view),
      start: view.start + 1,
      end: view.end,
      sequence: view.end - view.start <= 200 ? lettersIn(tracks, view) : undefined,
      series: series.filter((one) => one.pairs.length > 0),
    }),
  }
  const rows = pairs
    .slice(0, MOST_PAIRS_LISTED)
    .map(({ i, j, correlation }) => [`${base(i)} · ${base(j)}`, j - i, correlation])
  return [arcs, { caption: 'The strongest pairs.', columns: ['Pair', 'Distance (nt)', 'Correlation'], rows }]
}

const NO_PAIRS = {
  'too-shallow': 'is too shallow to test',
  'none-found': 'has no significant pair',
}

export function pairwiseSection(
  tracks: Tracks,
  summary: PairwiseSummary,
  maps: readonly PairwiseMap[],
): Section {
  const indices = indexByName(tracks.references)
  const blocks = maps.flatMap((map): Block[] => {
    const view = {
      reference: indices.get(map.reference)!,
      strand: map.strand,
      start: map.start - 1,
      end: map.end,
    }
    const note =
      map.status !== 'pairs-found' && maps.length > 1
        ? [`${viewName(tracks, view)} ${NO_PAIRS[map.status]}.`]
        : []
    return [...note, ...matrixFigures(tracks, view, map), ...pairBlocks(tracks, view, map.pairs)]
  })
  return {
    title: 'Pairwise correlation',
    blocks: [summary.message, ...(summary.ring ? [summary.ring.message] : []), ...blocks],
  }
}

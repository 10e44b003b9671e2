import { CONDITIONS, type DetailedProfile } from '../../core/detailed-profile.js'
import type { StrandedInterval } from '../../core/tracks.js'
import { formatCount } from '../../core/wording.js'
import {
  COLORS,
  CONDITION_COLORS,
  type Figure,
  trackChart,
  type TrackPanel,
  type TrackSeries,
} from '../../figures/index.js'
import { FULL_WIDTH } from '../../figures/theme.js'
import type { DrawnProfile } from './drawn-profile.js'
import { bulkDomain } from './scales.js'
import { lettersIn, valuesIn, viewName, viewSuffix } from './view.js'

/** On a longer axis the three classes could not be told apart by height. */
const TALLEST_BAR = 6
const LONGEST_ROW = 120
/** So many rows fill a printed page. */
const ROWS_PER_FIGURE = 8
export const SHORT_VIEW = 4 * LONGEST_ROW

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1)
}

export function rateLabel({ signal }: Pick<DetailedProfile, 'signal'>): string {
  return signal === 'stop' ? 'Stop rate' : 'Mutation rate'
}

export function strandNote({ strand }: StrandedInterval): string {
  return strand === '-' ? ' On this strand the RNA runs from right to left.' : ''
}

/** An empty panel must not look like a fault of the drawing. */
function flatNote({ profile: { tracks, reactivity } }: DrawnProfile, view: StrandedInterval): string {
  const values = valuesIn(tracks, reactivity, view)
  return values.includes(0) && !values.some(Boolean) ? ' Every reactivity here is exactly 0.' : ''
}

function reactivityPanel(
  { profile, classes }: DrawnProfile,
  view: StrandedInterval,
  scaledTo = view,
): TrackPanel {
  const { tracks, reactivity, error } = profile
  return {
    label: 'Reactivity',
    domain: bulkDomain([valuesIn(tracks, reactivity, scaledTo)], classes.scale, TALLEST_BAR * classes.scale),
    series: [
      { values: valuesIn(tracks, reactivity, view), error: error && valuesIn(tracks, error, view), classes },
    ],
  }
}

/** Reactivity base by base, in as many figures as it takes pages. All share one axis. */
export function reactivityFigures(drawn: DrawnProfile, view: StrandedInterval): Figure[] {
  const { tracks, error } = drawn.profile
  const length = view.end - view.start
  const wrap = Math.min(LONGEST_ROW, Math.ceil(length / Math.ceil(length / LONGEST_ROW) / 10) * 10)
  const rows = Math.ceil(length / wrap)
  const perFigure = wrap * Math.ceil(rows / Math.ceil(rows / ROWS_PER_FIGURE))
  return Array.from({ length: Math.ceil(length / perFigure) }, (_, page) => {
    const start = view.start + page * perFigure
    const part = { ...view, start, end: Math.min(view.end, start + perFigure) }
    const panel = { ...reactivityPanel(drawn, part, view), height: length > SHORT_VIEW ? 80 : 130 }
    const sequence = lettersIn(tracks, part)
    return {
      name: `${drawn.prefix}reactivity-${viewSuffix(tracks, part)}`,
      caption: `Reactivity of each nucleotide of ${viewName(tracks, part)}${error ? ', ± one standard error' : ''}.${flatNote(drawn, part)}${strandNote(view)}`,
      chart: trackChart({
        title: viewName(tracks, part),
        start: start + 1,
        sequence: sequence.trim() ? sequence : undefined,
        wrap,
        panels: [panel],
      }),
    }
  })
}

function conditionPanels({ profile }: DrawnProfile, view: StrandedInterval): TrackPanel[] {
  const { tracks, conditions = {}, depth } = profile
  const lines = (column: 'rate' | 'depth'): (TrackSeries & { values: Float64Array })[] =>
    CONDITIONS.flatMap((condition) => {
      if (!conditions[condition]) return []
      const values = valuesIn(tracks, conditions[condition][column], view, column === 'rate' ? NaN : 0)
      return [{ name: capitalized(condition), color: CONDITION_COLORS[condition], draw: 'line', values }]
    })
  const rates = lines('rate')
  if (rates.length > 0) {
    const domain = bulkDomain(
      rates.map(({ values }) => values),
      0.001,
    )
    const axis = { percent: true, domain }
    // Over thousands of positions one line would hide the others.
    const ratePanels: TrackPanel[] =
      view.end - view.start > SHORT_VIEW
        ? rates.map(({ name, ...series }) => ({
            ...axis,
            label: `${name} ${profile.signal === 'stop' ? 'stops' : 'rate'}`,
            height: 56,
            series: [{ ...series, draw: 'bars' }],
          }))
        : [{ ...axis, label: rateLabel(profile), series: rates }]
    return [...ratePanels, { label: 'Depth', height: 80, integer: true, series: lines('depth') }]
  }
  if (!depth) return []
  const series: TrackSeries[] = [{ values: valuesIn(tracks, depth, view), draw: 'line', color: COLORS.black }]
  return [{ label: 'Depth', height: 80, integer: true, series }]
}

/** The whole view on one line: what the reactivity was made from, under the reactivity itself if asked. */
export function tracksFigures(
  drawn: DrawnProfile,
  view: StrandedInterval,
  withReactivity: boolean,
): Figure[] {
  const { tracks } = drawn.profile
  const sources = conditionPanels(drawn, view)
  const panels = [...(withReactivity ? [{ ...reactivityPanel(drawn, view), height: 140 }] : []), ...sources]
  if (panels.length === 0) return []
  const sourceNames =
    sources.length > 1 ? [rateLabel(drawn.profile).toLowerCase(), 'depth'] : sources.map(() => 'depth')
  const shown = new Intl.ListFormat('en-GB').format([
    ...(withReactivity ? ['reactivity'] : []),
    ...sourceNames,
  ])
  const length = view.end - view.start
  const detail = sources.length > 1 ? ' Rates are as counted, before any position is masked.' : ''
  const binned =
    length > 2 * FULL_WIDTH ? ' Where positions share a bar, it shows the largest of their values.' : ''
  return [
    {
      name: `${drawn.prefix}tracks-${viewSuffix(tracks, view)}`,
      caption: `${capitalized(shown)} along ${viewName(tracks, view)} (${formatCount(length)} nt).${withReactivity ? flatNote(drawn, view) : ''}${detail}${binned}${strandNote(view)}`,
      chart: trackChart({ title: viewName(tracks, view), start: view.start + 1, panels }),
    },
  ]
}

import {
  addColumns,
  addToHeatmap,
  HEATMAP_CELLS,
  type Observations,
  observeEvents,
  observePileupMutations,
  observeStops,
  sampleOf,
} from '../../analysis/reactivity/observations.js'
import { peakPerRow } from '../../analysis/reactivity/snr.js'
import { type Row, rowsOf, type StrandedInterval, type Tracks } from '../../core/tracks.js'
import { formatCount } from '../../core/wording.js'
import type { Counts, FragmentCounts } from '../../core/counts.js'
import { type Figure, type Section, type Table, trackChart, type TrackPanel } from '../../figures/index.js'
import { sum } from '../../stats/moments.js'
import { readsFigures, terminationsFigures } from './library-figures.js'
import { mutationTypesFigure } from './quality-figures.js'
import { MOST_REFERENCES_DRAWN } from './ranked-rows.js'
import { strandNote } from './view-figures.js'
import { bulkDomain } from './scales.js'
import { lettersIn, rowName, valuesIn, viewName, viewOf, viewSuffix } from './view.js'

const ALL_EVENTS = { insertions: true, deletions: true, depthIncludesDeletions: true }
const OPEN_REFERENCES = 3

/** One file's counts, reduced to what is drawn. */
export interface CountedSample {
  name: string
  tracks: Tracks
  mutations: Observations
  stops?: Observations
  heatmap?: Float64Array
  terminations?: ArrayLike<number>
  fragments?: FragmentCounts
}

/** The counts must have one of the two tallies. */
export function countedSample(name: string, { events, pileup, fragments }: Counts): CountedSample {
  if (!events)
    return {
      name,
      fragments,
      tracks: pileup!.tracks,
      mutations: observePileupMutations(pileup!),
      stops: observeStops(pileup!),
    }
  const table = new Float64Array(HEATMAP_CELLS)
  addToHeatmap(table, events)
  const total = sum(table)
  const { tracks, terminations } = events
  return {
    name,
    tracks,
    terminations,
    fragments,
    mutations: observeEvents(events, ALL_EVENTS),
    heatmap: table.map((cell) => cell / total),
  }
}

function tracksFigure(samples: readonly CountedSample[], tracks: Tracks, view: StrandedInterval): Figure {
  const within = ({ tracks: own, events, depth }: Observations): Pick<Observations, 'events' | 'depth'> => ({
    events: valuesIn(own, events, view, 0),
    depth: valuesIn(own, depth, view, 0),
  })
  const lines = (
    signal: 'mutations' | 'stops',
    column: 'rate' | 'depth',
  ): { name: string; draw: 'line'; values: Float64Array }[] =>
    samples.flatMap(({ name, [signal]: seen }) =>
      seen ? [{ name, draw: 'line', values: sampleOf(within(seen))[column] }] : [],
    )
  const rates = (label: string, signal: 'mutations' | 'stops'): TrackPanel[] => {
    const series = lines(signal, 'rate')
    return series.length > 0
      ? [
          {
            label,
            percent: true,
            series,
            domain: bulkDomain(
              series.map(({ values }) => values),
              0.001,
            ),
          },
        ]
      : []
  }
  const panels = [
    ...rates('Mutation rate', 'mutations'),
    ...rates('Stop rate', 'stops'),
    { label: 'Depth', height: 80, integer: true, series: lines('mutations', 'depth') },
  ]
  return {
    name: `tracks-${viewSuffix(tracks, view)}`,
    caption: `Rates and depth along ${viewName(tracks, view)}, as counted.${strandNote(view)}`,
    chart: trackChart({
      title: viewName(tracks, view),
      start: view.start + 1,
      sequence: lettersIn(tracks, view),
      panels,
    }),
  }
}

export function countViewSections(
  samples: readonly CountedSample[],
  tracks: Tracks,
  views: readonly StrandedInterval[],
  open = OPEN_REFERENCES,
): Section[] {
  return views.map((view, index) => ({
    title: viewName(tracks, view),
    folded: index >= open,
    blocks: [tracksFigure(samples, tracks, view)],
  }))
}

function fragmentsTables(samples: readonly CountedSample[], tracks: Tracks, rows: readonly Row[]): Table[] {
  const known = samples.flatMap(({ name, fragments }) => (fragments ? [{ name, fragments }] : []))
  if (known.length === 0 || rows.length === 0) return []
  const cellsOf = (row: Row): Table['rows'][number] => [
    rowName(tracks, row),
    ...known.map(({ fragments }) => fragments[row.strand][row.reference]!),
  ]
  const columns = ['Reference', ...known.map(({ name }) => name)]
  return [{ caption: 'Fragments counted on each reference that is drawn.', columns, rows: rows.map(cellsOf) }]
}

/** An overview, then the deepest references with a line for each sample. The samples share their references. */
export function countOverview(
  samples: readonly CountedSample[],
  strand: '+' | '-' | 'both' = 'both',
): { sections: Section[]; views: StrandedInterval[] } {
  const { tracks, depth } = samples.reduce<Observations | undefined>(
    // The sum reuses its first term's arrays, which are still to be drawn.
    (total, { mutations }) => addColumns(total, total ? mutations : structuredClone(mutations)),
    undefined,
  )!
  const peaks = peakPerRow(tracks, depth)
  const rows = rowsOf(tracks)
    .map((row, index) => ({ ...row, index, reads: peaks[index]! }))
    .filter((row) => strand === 'both' || row.strand === strand)
    .sort((a, b) => b.reads - a.reads)
  const withReads = rows.filter(({ reads }) => reads > 0)
  const views = withReads.slice(0, MOST_REFERENCES_DRAWN).map((row) => viewOf(tracks, row, depth))
  const overview = [
    ...(views.length < withReads.length
      ? [
          `The ${views.length} deepest of the ${formatCount(withReads.length)} references with reads are drawn below.`,
        ]
      : []),
    ...fragmentsTables(samples, tracks, withReads.slice(0, views.length)),
    ...samples.flatMap(({ name, heatmap }) =>
      heatmap ? [mutationTypesFigure(`mutation-types-${name}`, name, heatmap)] : [],
    ),
    ...readsFigures(
      '',
      tracks,
      rows,
      samples.length > 1 ? `summed over ${samples.length} files` : `in ${samples[0]!.name}`,
    ),
    ...samples.flatMap(({ name, tracks: own, terminations }) =>
      terminationsFigures('', own, rowsOf(own), { terminations, sample: name }),
    ),
  ]
  return {
    sections: [{ title: 'Overview', blocks: overview }, ...countViewSections(samples, tracks, views)],
    views,
  }
}

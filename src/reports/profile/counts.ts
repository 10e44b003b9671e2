import type { CountedParts, CountedSample } from '../../analysis/reactivity/counted-sample.js'
import { project, rowsOf, type StrandedInterval, type Tracks, unionTracks } from '../../core/tracks.js'
import { formatCount } from '../../core/wording.js'
import { type Figure, type Section, type Table, trackChart, type TrackPanel } from '../../figures/index.js'
import { type CountedRow, readsFigures, terminationsFigures } from './library-figures.js'
import { mutationTypesFigure } from './quality-figures.js'
import { MOST_REFERENCES_DRAWN, peakDepth } from './ranked-rows.js'
import { bulkDomain } from './scales.js'
import { strandNote } from './view-figures.js'
import { lettersIn, rowName, valuesIn, viewName, viewOf, viewSuffix } from './view.js'
import { MeanShares } from './mean-shares.js'
import { rememberLast } from '../../core/parts.js'

const OPEN_REFERENCES = 3

interface SampleLine {
  name: string
  draw: 'line'
  values: Float64Array
}

/** A line for each sample that has the signal. A position without reads has a depth of 0 and no rate. */
function linesOf(
  samples: readonly CountedSample[],
  view: StrandedInterval,
  signal: 'mutations' | 'stops',
  column: 'rate' | 'depth',
): SampleLine[] {
  const fill = column === 'rate' ? NaN : 0
  return samples.flatMap(({ name, tracks, [signal]: rates }): SampleLine[] =>
    rates ? [{ name, draw: 'line', values: valuesIn(tracks, rates[column], view, fill) }] : [],
  )
}

function ratePanels(label: string, series: SampleLine[]): TrackPanel[] {
  if (series.length === 0) return []
  const columns = series.map(({ values }) => values)
  return [{ label, percent: true, series, domain: bulkDomain(columns, 0.001) }]
}

function tracksFigure(samples: readonly CountedSample[], tracks: Tracks, view: StrandedInterval): Figure {
  const panels = [
    ...ratePanels('Mutation rate', linesOf(samples, view, 'mutations', 'rate')),
    ...ratePanels('Stop rate', linesOf(samples, view, 'stops', 'rate')),
    { label: 'Depth', height: 80, integer: true, series: linesOf(samples, view, 'mutations', 'depth') },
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

function fragmentsTables(
  samples: readonly CountedSample[],
  tracks: Tracks,
  rows: readonly CountedRow[],
): Table[] {
  const known = samples.flatMap(({ name, fragments }) => (fragments ? [{ name, fragments }] : []))
  if (known.length === 0 || rows.length === 0) return []
  const cellsOf = (row: CountedRow): Table['rows'][number] => [
    rowName(tracks, row),
    ...known.map(({ fragments }) => fragments[row.strand][row.reference]!),
  ]
  const columns = ['Reference', ...known.map(({ name }) => name)]
  return [{ caption: 'Fragments counted on each reference that is drawn.', columns, rows: rows.map(cellsOf) }]
}

/** The depth of all samples together, by which the references are ranked. */
function pooledDepth(samples: readonly CountedSample[], tracks: Tracks): Float64Array {
  const pooled = new Float64Array(tracks.letters.length)
  for (const sample of samples) {
    const depth = project(sample.mutations.depth, sample.tracks.segments, tracks.segments)
    for (let slot = 0; slot < pooled.length; slot++) pooled[slot]! += depth[slot]!
  }
  return pooled
}

/** One part's samples, with the tracks that hold them all and their depth together. */
function pool(samples: readonly CountedSample[]): {
  samples: typeof samples
  tracks: Tracks
  depth: Float64Array
} {
  const tracks = unionTracks(samples.map((sample) => sample.tracks))
  return { samples, tracks, depth: pooledDepth(samples, tracks) }
}

/** An overview, then the deepest references with a line for each sample. The samples share their references. */
export function countOverview(
  parts: CountedParts,
  strand: '+' | '-' | 'both' = 'both',
): { sections: Section[]; views: StrandedInterval[] } {
  const pooledPart = rememberLast((part: number) => pool(parts[part]!()))
  const { samples, tracks } = pooledPart(0)
  const ends = samples.map(() => ({ shares: new MeanShares('total'), rows: 0 }))
  const rows = parts
    .flatMap((_, part) => {
      const pooled = pooledPart(part)
      pooled.samples.forEach(({ tracks: own, terminations }, sample) => {
        const ownRows = rowsOf(own)
        if (terminations) ends[sample]!.shares.add(own, ownRows, terminations)
        ends[sample]!.rows += ownRows.length
      })
      return rowsOf(pooled.tracks).map((row) => ({ ...row, part, reads: peakDepth(pooled.depth, row) }))
    })
    .map((row, index) => ({ ...row, index }))
    .filter((row) => strand === 'both' || row.strand === strand)
    .sort((a, b) => b.reads - a.reads)
  const withReads = rows.filter(({ reads }) => reads > 0)
  const drawn = withReads.slice(0, MOST_REFERENCES_DRAWN).map((row, index) => {
    const pooled = pooledPart(row.part)
    const view = viewOf(pooled.tracks, row, pooled.depth)
    const open = index < OPEN_REFERENCES ? 1 : 0
    return { view, section: countViewSections(pooled.samples, pooled.tracks, [view], open)[0]! }
  })
  const views = drawn.map(({ view }) => view)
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
    ...ends.flatMap(({ shares, rows: rowCount }, sample) =>
      terminationsFigures(
        '',
        rowCount,
        { terminationShares: shares.finish(), depthShares: null },
        samples[sample]!.name,
      ),
    ),
  ]
  return {
    sections: [{ title: 'Overview', blocks: overview }, ...drawn.map(({ section }) => section)],
    views,
  }
}

import type {
  ColumnTrack,
  MarkedPosition,
  PileupTrack,
  RegionTracks,
  ScoreTracks,
} from '../../analysis/modifications/tracks.js'
import { formatCount } from '../../core/wording.js'
import {
  BASE_COLORS,
  COLORS,
  type Figure,
  type Highlight,
  type Section,
  seriesColor,
  trackChart,
  type TrackPanel,
} from '../../figures/index.js'

const MOST_HIGHLIGHTS = 300
const PANEL_HEIGHT = 70

/** For samples beside a pileup, whose bases take the first of the usual colours. */
const NON_BASE_COLORS = [
  '#332288',
  COLORS.purple,
  COLORS.sky,
  COLORS.black,
  '#999933',
  '#882255',
  COLORS.grey,
  '#44aa99',
]

/** Scores that run from 0 to 1 are drawn on that scale, so that noise does not fill the axis. */
const UNIT_SCORES = /^(score|score_.*|scoreA|scoreRMS|scoreMean|scoreSR|baseScore)$/

interface SampleStyle {
  /** Left out where there is only one sample. */
  name: string | undefined
  color: string
}

function sharedDomain({ column, samples }: ColumnTrack): [number, number] {
  let low = 0
  let high = UNIT_SCORES.test(column) ? 1 : 0
  for (const { values } of samples) {
    for (const value of values.filter(Number.isFinite)) {
      low = Math.min(low, value)
      high = Math.max(high, value)
    }
  }
  return [low, high > low ? high : low + 1]
}

function columnPanels(track: ColumnTrack, styles: SampleStyle[]): TrackPanel[] {
  const domain = sharedDomain(track)
  return track.samples.map(({ values, sd }, i) => ({
    label: track.condition === 'control' ? `control ${track.column}` : track.column,
    height: PANEL_HEIGHT,
    domain,
    series: [{ ...styles[i], values, error: sd }],
  }))
}

function pileupPanels({ condition, samples }: PileupTrack, styles: SampleStyle[]): TrackPanel[] {
  return samples.map((bases, i) => ({
    label: [styles[i]!.name, condition === 'control' && 'control', 'bases'].filter(Boolean).join(' '),
    height: PANEL_HEIGHT,
    stacked: true,
    percent: true,
    domain: [0, 1],
    series: bases.map(({ base, shares }) => ({ name: base, values: shares, color: BASE_COLORS[base] })),
  }))
}

function highlightsOf(marks: MarkedPosition[], name: string, color: string): Highlight[] {
  return marks.map(({ position, mod }) => ({ start: position, label: mod, name, color }))
}

function regionFigure(region: RegionTracks, styles: SampleStyle[]): Figure {
  const { transcript, start, end } = region
  const hasSeveralSamples = styles.length > 1
  const exonStarts = region.exonStarts.map((position) => ({ position, mod: '' }))
  const highlights = [
    ...highlightsOf(region.calls, hasSeveralSamples ? 'Called in a sample' : 'Called', COLORS.orange),
    ...highlightsOf(region.uncalledSites, 'Given site, not called', COLORS.purple),
    ...highlightsOf(exonStarts, 'Start of an exon', COLORS.grey),
  ]
  const note = hasSeveralSamples ? ' Like tracks share their axis across samples.' : ''
  return {
    name: `tracks-${transcript}-${start}-${end}`,
    caption: `${transcript}, positions ${formatCount(start)} to ${formatCount(end)}.${note}`,
    chart: trackChart({
      title: transcript,
      start,
      xLabel: 'Position in the transcript',
      sequence: region.sequence ?? undefined,
      highlights: highlights.slice(0, MOST_HIGHLIGHTS),
      panels: region.tracks.flatMap((track) =>
        track.kind === 'column' ? columnPanels(track, styles) : pileupPanels(track, styles),
      ),
    }),
  }
}

/** `colors` are the user's, by sample. */
export function trackSection({ samples, regions }: ScoreTracks, colors: readonly string[] | null): Section {
  const hasPileup = regions.some(({ tracks }) => tracks.some(({ kind }) => kind === 'pileup'))
  const styles = samples.map((name, i) => ({
    name: samples.length > 1 ? name : undefined,
    color: colors?.[i] ?? (hasPileup ? NON_BASE_COLORS[i % NON_BASE_COLORS.length]! : seriesColor(i)),
  }))
  return { title: 'Tracks', blocks: regions.map((region) => regionFigure(region, styles)) }
}

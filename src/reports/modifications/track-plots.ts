import { columnsOf, DATA_TYPE_NAMES, type DataType } from '../../analysis/modifications/data-types.js'
import { modifiedSequence } from '../../analysis/modifications/nomenclature.js'
import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { CONDITIONS } from '../../core/transcripts.js'
import { formatCount, quote } from '../../core/wording.js'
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
import {
  aggregateName,
  checkNames,
  type Mark,
  readScoresFile,
  type StoredScores,
} from '../../formats/scores/file.js'
import type { TrackOptions, TrackRegion } from '../../options/modifications/tracks.js'

const MOST_DEFAULT_REGIONS = 8
const MOST_DEFAULT_SAMPLES = 8
const MOST_DRAWN_POSITIONS = 200_000
const MOST_HIGHLIGHTS = 300
const PANEL_HEIGHT = 70
const BASES = ['A', 'C', 'G', 'U']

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

/** Cells [from, to), which lie in one transcript. */
interface Stretch {
  transcript: number
  from: number
  to: number
}

interface Drawing {
  stored: StoredScores
  options: TrackOptions
  samples: number[]
  /** Follows `samples`. */
  colors: string[]
  scores: readonly string[]
  dataTypes: DataType[]
}

function around({ offsets }: StoredScores, cell: number, window: number): Stretch {
  const transcript = offsets.findIndex((offset) => offset > cell) - 1
  return {
    transcript,
    from: Math.max(offsets[transcript]!, cell - window),
    to: Math.min(offsets[transcript + 1]!, cell + window + 1),
  }
}

function stretchOf(stored: StoredScores, region: TrackRegion, window: number): Stretch {
  checkNames('tracks.regions', [region.transcript], stored.transcripts, 'transcripts with rows')
  const transcript = stored.transcripts.indexOf(region.transcript)
  const first = stored.offsets[transcript]!
  const length = stored.offsets[transcript + 1]! - first
  const { position, start = position ?? 1 } = region
  const end = Math.min(region.end ?? length, length)
  if (start <= end && (position !== undefined || end - start < MOST_DRAWN_POSITIONS)) {
    return position === undefined
      ? { transcript, from: first + start - 1, to: first + end }
      : around(stored, first + position - 1, window)
  }
  throw new InputError('RANGE_INVALID', {
    message:
      `tracks.regions asks for ${position ?? `${start} to ${region.end ?? length}`} of ${quote(region.transcript)}, which has ${formatCount(length)} bases. ` +
      `Give up to ${formatCount(MOST_DRAWN_POSITIONS)} positions along the transcript, counted from 1.`,
    details: { field: 'tracks.regions', ...region },
  })
}

function defaultStretches({ stored, samples, options }: Drawing): Stretch[] {
  const calls = stored.calls
    .filter(({ sample }) => samples.includes(sample))
    .sort((a, b) => b.score - a.score)
  const stretches: Stretch[] = []
  for (const { cell } of [...calls, ...stored.sites]) {
    if (stretches.length === MOST_DEFAULT_REGIONS) break
    const isInside = cell >= 0 && cell < stored.offsets.at(-1)!
    if (isInside && !stretches.some(({ from, to }) => cell >= from && cell < to))
      stretches.push(around(stored, cell, options.window))
  }
  if (stretches.length > 0) return stretches
  return stored.transcripts.slice(0, 3).map((_, transcript) => {
    const from = stored.offsets[transcript]!
    return { transcript, from, to: Math.min(stored.offsets[transcript + 1]!, from + MOST_DRAWN_POSITIONS) }
  })
}

/** A panel for each sample that has the column, all on one axis. */
function barPanels(
  { stored, samples, colors }: Drawing,
  { from, to }: Stretch,
  column: string,
  label: string,
): TrackPanel[] {
  const tracks = samples.map((sample) => stored.read(column, sample, from, to))
  let [low, high] = [0, UNIT_SCORES.test(column) ? 1 : 0]
  for (const values of tracks) {
    for (const value of values)
      if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)]
  }
  const spread = column.replace(/_mean$/, '_sd')
  const hasSpread = spread !== column && stored.aggregates.includes(spread)
  return samples.map((sample, i) => ({
    label,
    height: PANEL_HEIGHT,
    domain: [low, high > low ? high : low + 1],
    series: [
      {
        name: samples.length > 1 ? stored.samples[sample] : undefined,
        values: tracks[i]!,
        color: colors[i],
        error: hasSpread ? stored.read(spread, sample, from, to) : null,
      },
    ],
  }))
}

function pileupPanels(
  { stored, samples }: Drawing,
  { from, to }: Stretch,
  condition: (typeof CONDITIONS)[number],
): TrackPanel[] {
  return samples.map((sample) => {
    const fractions = BASES.map((base) =>
      stored.read(aggregateName(condition, base, 'mean'), sample, from, to),
    )
    const totals = fractions[0]!.map((_, i) => fractions.reduce((sum, column) => sum + column[i]!, 0))
    return {
      label: [
        samples.length > 1 ? stored.samples[sample] : '',
        condition === 'control' ? 'control' : '',
        'bases',
      ]
        .filter(Boolean)
        .join(' '),
      height: PANEL_HEIGHT,
      stacked: true,
      percent: true,
      domain: [0, 1],
      series: BASES.map((base, k) => ({
        name: base,
        values: fractions[k]!.map((share, i) => share / totals[i]!),
        color: BASE_COLORS[base],
      })),
    }
  })
}

function panelsOf(drawing: Drawing, stretch: Stretch): TrackPanel[] {
  const { stored, scores, dataTypes } = drawing
  const data = CONDITIONS.flatMap((condition) => {
    const isStored = (column: string): boolean =>
      stored.aggregates.includes(aggregateName(condition, column, 'mean'))
    const bars = columnsOf(dataTypes.filter((type) => type !== 'pileup')).filter(isStored)
    const prefix = condition === 'control' ? 'control ' : ''
    return [
      ...bars.flatMap((column) =>
        barPanels(drawing, stretch, aggregateName(condition, column, 'mean'), prefix + column),
      ),
      ...(dataTypes.includes('pileup') && isStored('A') ? pileupPanels(drawing, stretch, condition) : []),
    ]
  })
  return [...scores.flatMap((score) => barPanels(drawing, stretch, score, score)), ...data]
}

/** The first base of each exon but the first, where the genomic positions jump. */
function exonStarts(stored: StoredScores, { transcript, from, to }: Stretch): number[] {
  const before = Math.max(stored.offsets[transcript]!, from - 1)
  const positions = stored.genomicPositions(before, to)
  return Array.from(positions.keys())
    .filter((i) => i > 0 && Math.abs(positions[i]! - positions[i - 1]!) !== 1)
    .map((i) => before + i)
}

function figureOf(drawing: Drawing, stretch: Stretch): Figure {
  const { stored, samples, options } = drawing
  const { transcript, from, to } = stretch
  const name = stored.transcripts[transcript]!
  const positionOf = (cell: number): number => cell - stored.offsets[transcript]! + 1
  const inside = (marks: Mark[]): Mark[] => [
    ...new Map(
      marks.filter(({ cell }) => cell >= from && cell < to).map((mark) => [mark.cell, mark]),
    ).values(),
  ]
  const calls = inside(stored.calls.filter(({ sample }) => samples.includes(sample)))
  const called = new Set(calls.map(({ cell }) => cell))
  const highlight =
    (kind: string, color: string) =>
    ({ cell, mod }: Mark): Highlight => ({ start: positionOf(cell), label: mod, name: kind, color })
  const highlights = [
    ...calls.map(highlight(samples.length > 1 ? 'Called in a sample' : 'Called', COLORS.orange)),
    ...inside(stored.sites)
      .filter(({ cell }) => !called.has(cell))
      .map(highlight('Given site, not called', COLORS.purple)),
    ...(options.exons ? exonStarts(stored, stretch) : []).map((cell) =>
      highlight('Start of an exon', COLORS.grey)({ cell, mod: '' }),
    ),
  ]
  const marked =
    options.sequence === 'modified' ? calls.map(({ cell, mod }) => ({ index: cell - from, mod })) : []
  const [start, end] = [positionOf(from), positionOf(to - 1)]
  return {
    name: `tracks-${name}-${start}-${end}`,
    caption: `${name}, positions ${formatCount(start)} to ${formatCount(end)}.${samples.length > 1 ? ' Like tracks share their axis across samples.' : ''}`,
    chart: trackChart({
      title: name,
      start,
      xLabel: 'Position in the transcript',
      sequence: options.sequence === 'none' ? undefined : modifiedSequence(stored.letters(from, to), marked),
      highlights: highlights.slice(0, MOST_HIGHLIGHTS),
      panels: panelsOf(drawing, stretch),
    }),
  }
}

function planDrawing(stored: StoredScores, options: TrackOptions): Drawing {
  const storedTypes = DATA_TYPE_NAMES.filter((type) =>
    CONDITIONS.some((condition) =>
      columnsOf([type]).every((column) =>
        stored.aggregates.includes(aggregateName(condition, column, 'mean')),
      ),
    ),
  )
  const samples = options.samples ?? stored.samples.slice(0, MOST_DEFAULT_SAMPLES)
  const scores = options.scores ?? stored.plotted
  const dataTypes = options.dataTypes ?? (scores.length > 0 ? [] : storedTypes.slice(0, 3))
  checkNames('tracks.samples', samples, stored.samples, 'samples')
  checkNames('tracks.scores', scores, stored.scores, 'scores')
  checkNames('tracks.dataTypes', dataTypes, storedTypes, 'data types that the detect job stored')
  if (scores.length + dataTypes.length === 0) {
    throw new InputError('OPTION_CONFLICT', {
      message: 'There is nothing to draw. Name a score or a data type in "tracks".',
    })
  }
  const colors = samples.map(
    (_, i) =>
      options.colors?.[i] ??
      (dataTypes.includes('pileup') ? NON_BASE_COLORS[i % NON_BASE_COLORS.length]! : seriesColor(i)),
  )
  return {
    stored,
    options,
    scores,
    dataTypes,
    colors,
    samples: samples.map((name) => stored.samples.indexOf(name)),
  }
}

/** Track plots from the scores.h5 of a detect job. */
export function trackSection(file: NamedFile, options: TrackOptions): Promise<Section> {
  return readScoresFile(file, (stored) => {
    const drawing = planDrawing(stored, options)
    const stretches =
      options.regions?.map((region) => stretchOf(stored, region, options.window)) ?? defaultStretches(drawing)
    return { title: 'Tracks', blocks: stretches.map((stretch) => figureOf(drawing, stretch)) }
  })
}

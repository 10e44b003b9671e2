import type { Row, Tracks } from '../../core/tracks.js'
import { formatCount } from '../../core/wording.js'
import {
  barChart,
  COLORS,
  type Figure,
  heatmap,
  histogram,
  lineChart,
  scatterChart,
  trackChart,
  type TrackPanel,
} from '../../figures/index.js'
import type { DrawnProfile } from './drawn-profile.js'
import { imagedRows, MOST_REFERENCES_DRAWN, type RankedRow } from './ranked-rows.js'
import { LONGEST_WHOLE_VIEW, rowName, valuesIn } from './view.js'
import type { Survey } from './survey.js'

const WIDEST_IMAGE = 5000
const IMAGE_WIDTH = 720
const BLOCKS = 100
/** ModTector calls a reference well covered from these values up. */
const GOOD_COVERAGE = 0.2
const GOOD_DEPTH = 50

export type CountedRow = Pick<RankedRow, 'reference' | 'strand' | 'index' | 'reads'>

function longestOf({ references }: Tracks, rows: readonly Row[]): number {
  return rows.reduce((most, { reference }) => Math.max(most, references.lengths[reference]!), 0)
}

function readsByBlockFigure(prefix: string, rows: readonly CountedRow[]): Figure {
  const inOrder = rows.toSorted((a, b) => a.index - b.index)
  const size = Math.ceil(rows.length / BLOCKS)
  const blocks = Array.from({ length: Math.ceil(rows.length / size) }, (_, i) =>
    inOrder.slice(i * size, (i + 1) * size),
  )
  const x = blocks.map((block, i) => i * size + (block.length + 1) / 2)
  const y = blocks.map((block) => block.reduce((sum, { reads }) => sum + reads, 0) / block.length)
  return {
    name: `${prefix}reads-per-block`,
    caption: `Peak depth in the order of the FASTA${size > 1 ? `, as the mean of each block of ${formatCount(size)} references` : ''}. A step points to a part of the library that was made or pooled differently.`,
    chart: lineChart({
      title: 'Reads along the library',
      series: [{ x, y }],
      x: { label: 'Reference number', domain: [1, rows.length], integer: true },
      y: { label: 'Reads (peak depth)', domain: [0, null] },
    }),
  }
}

/** `rows` are ranked, the deepest first. */
export function readsFigures(
  prefix: string,
  tracks: Tracks,
  rows: readonly CountedRow[],
  counted: string,
): Figure[] {
  if (rows.length < 2 || rows.some(({ reads }) => Number.isNaN(reads))) return []
  const name = `${prefix}reads-per-reference`
  const title = 'Reads per reference'
  const label = 'Reads (peak depth)'
  const values = rows.map(({ reads }) => reads)
  if (rows.length <= MOST_REFERENCES_DRAWN) {
    const categories = rows.map((row) => rowName(tracks, row))
    const chart = barChart({
      title,
      categories,
      series: [{ values }],
      axis: { label, integer: true },
      width: 280,
    })
    return [{ name, caption: `Peak depth of each reference, ${counted}.`, chart }]
  }
  const empty = values.filter((reads) => reads === 0).length
  const log = values[0]! > 20 * Math.max(1, values.at(-1)!)
  const rest =
    empty > 0 ? ` ${formatCount(empty)} of them have no reads${log ? ' and are not shown' : ''}.` : ''
  const chart = histogram({
    title,
    series: [{ values }],
    x: { label, log },
    countLabel: 'References',
  })
  return [
    { name, caption: `Peak depth of the ${formatCount(rows.length)} references, ${counted}.${rest}`, chart },
    readsByBlockFigure(prefix, rows),
  ]
}

export function coverageFigures(
  { profile, prefix }: DrawnProfile,
  rows: readonly RankedRow[],
  { coverage }: Survey,
): Figure[] {
  if (!coverage || rows.length <= MOST_REFERENCES_DRAWN) return []
  const { lengths } = profile.tracks.references
  const x = Float64Array.from(rows, ({ index, reference }) => coverage.totals[index]! / lengths[reference]!)
  const y = Float64Array.from(rows, ({ index, reference }) => coverage.covered[index]! / lengths[reference]!)
  const good = x.filter((mean, i) => mean >= GOOD_DEPTH && y[i]! >= GOOD_COVERAGE).length
  return [
    {
      name: `${prefix}coverage-against-depth`,
      caption: `One point per reference with reads. ${formatCount(good)} of ${formatCount(rows.length)} have a mean depth of at least ${GOOD_DEPTH} and reads on at least ${GOOD_COVERAGE * 100}% of positions (dashed lines).`,
      chart: scatterChart({
        title: 'Coverage against depth',
        series: [{ x, y }],
        x: { label: profile.conditions?.treated ? 'Mean depth, treated' : 'Mean depth', log: true },
        y: { label: 'Positions with reads', percent: true, domain: [0, 1.04] },
        guides: [{ x: GOOD_DEPTH }, { y: GOOD_COVERAGE }],
      }),
    },
  ]
}

export function manyProfilesFigures(
  { profile: { tracks, reactivity }, classes, prefix }: DrawnProfile,
  rows: readonly RankedRow[],
): Figure[] {
  const shown = imagedRows(rows)
  const longest = longestOf(tracks, shown)
  if (shown.length < 2 || longest > LONGEST_WHOLE_VIEW) return []
  const columns = Math.min(longest, WIDEST_IMAGE)
  const values = new Float64Array(shown.length * columns)
  shown.forEach((row, i) =>
    values.set(valuesIn(tracks, reactivity, { ...row, start: 0, end: columns }), i * columns),
  )
  if (!values.some((value) => value > 0)) return []
  const pooled = columns > IMAGE_WIDTH ? ' A pixel shows the strongest of its positions.' : ''
  const which =
    shown.length < rows.length
      ? `The ${shown.length} deepest of ${formatCount(rows.length)} profiles`
      : 'Every profile'
  const isNamed = shown.length <= 40
  return [
    {
      name: `${prefix}profiles`,
      caption: `${which}, one per row, the deepest on top${columns < longest ? `, up to position ${formatCount(columns)}` : ''}. Grey is missing, or past a reference’s end.${pooled}`,
      chart: heatmap({
        title: 'Profiles',
        values,
        columns,
        width: IMAGE_WIDTH,
        height: Math.min(500, Math.max(100, shown.length * 14)),
        x: { label: 'Position (nt)' },
        y: isNamed
          ? { label: 'Reference', names: shown.map((row) => rowName(tracks, row)) }
          : { label: 'Rank by depth' },
        color: { label: 'Reactivity', ramp: 'heat', domain: [0, classes.scale] },
      }),
    },
  ]
}

export function terminationsFigures(
  prefix: string,
  rowCount: number,
  { terminationShares, depthShares: depth }: Pick<Survey, 'terminationShares' | 'depthShares'>,
  sample?: string,
): Figure[] {
  if (!terminationShares) return []
  const panels: TrackPanel[] = [
    {
      label: 'Share of terminations',
      percent: true,
      series: [{ values: terminationShares, color: COLORS.blue }],
    },
  ]
  if (depth) {
    panels.push({
      label: 'Relative depth',
      percent: true,
      height: 80,
      domain: [0, 1],
      series: [{ values: depth, draw: 'line', color: COLORS.black }],
    })
  }
  const averaged = rowCount > 1 ? ' Each reference counts equally, at the positions it has.' : ''
  return [
    {
      name: `${prefix}terminations${sample ? `-${sample}` : ''}`,
      caption: `Where the 5′ ends of fragments lie${depth ? ', and the coverage that results' : ''}.${averaged}`,
      chart: trackChart({ title: sample ? `Terminations, ${sample}` : 'Terminations', panels }),
    },
  ]
}

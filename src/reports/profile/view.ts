import type { DetailedProfile } from '../../core/detailed-profile.js'
import { BASE_CODES, complementCode } from '../../core/bases.js'
import { forEachOverlap, type Row, rowsOf, type StrandedInterval, type Tracks } from '../../core/tracks.js'
import { formatCount } from '../../core/wording.js'
import { type ColorClasses, REACTIVITY_CLASSES } from '../../figures/theme.js'
import { quantile } from '../../stats/quantiles.js'

export const MOST_REFERENCES_DRAWN = 20
/** Of a longer reference, such as a chromosome, only a window is drawn. */
export const LONGEST_WHOLE_VIEW = 30_000
const WINDOW = 3000
const SAMPLE_SIZE = 200_000
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2

/** A column over a stretch, with NaN wherever the tracks hold nothing. */
export function valuesIn(
  { segments }: Tracks,
  column: ArrayLike<number>,
  view: StrandedInterval,
  fill = NaN,
): Float64Array {
  const values = new Float64Array(view.end - view.start).fill(fill)
  forEachOverlap(segments, view, (slot, length, position) => {
    for (let i = 0; i < length; i++) values[position - view.start + i] = column[slot + i]!
  })
  return values
}

/** The RNA's letters by rising position: complemented on `-`, and blank where they are unknown. */
export function lettersIn(tracks: Tracks, view: StrandedInterval): string {
  return Array.from(valuesIn(tracks, tracks.letters, view, 0), (ascii) => {
    const code = BASE_CODES[ascii]!
    return 'ACGU '[view.strand === '+' ? code : complementCode(code)]
  }).join('')
}

export function rowName(
  { references }: Tracks,
  { reference, strand }: Pick<Row, 'reference' | 'strand'>,
): string {
  return references.names[reference]! + (strand === '-' ? ' (− strand)' : '')
}

export function isWhole({ references }: Tracks, view: StrandedInterval): boolean {
  return view.end - view.start === references.lengths[view.reference]
}

export function viewName(tracks: Tracks, view: StrandedInterval): string {
  const range = isWhole(tracks, view) ? '' : `, ${formatCount(view.start + 1)}–${formatCount(view.end)}`
  return rowName(tracks, view) + range
}

/** The end of an artifact's name. */
export function viewSuffix(tracks: Tracks, view: StrandedInterval): string {
  const range = isWhole(tracks, view) ? '' : `-${view.start + 1}-${view.end}`
  return tracks.references.names[view.reference]! + (view.strand === '-' ? '-minus' : '') + range
}

/** The slot of the row's largest value, or its first slot. */
export function peakSlot(column: ArrayLike<number>, { from, to }: Row): number {
  let peak = from
  for (let slot = from; slot < to; slot++)
    if (column[slot]! > column[peak]! || Number.isNaN(column[peak])) peak = slot
  return peak
}

/** The whole row or, if that is too long, the positions around the peak of `depth`. */
export function viewOf({ references }: Tracks, row: Row, depth: ArrayLike<number>): StrandedInterval {
  const { reference, strand, segments } = row
  const length = references.lengths[reference]!
  if (length <= LONGEST_WHOLE_VIEW) return { reference, strand, start: 0, end: length }
  const slot = peakSlot(depth, row)
  const segment = segments.findLast(({ offset }) => offset <= slot) ?? { start: 0, end: length, offset: slot }
  const peak = segment.start + slot - segment.offset
  const start = Math.max(segment.start, Math.min(peak - WINDOW / 2, segment.end - WINDOW))
  return { reference, strand, start, end: Math.min(segment.end, start + WINDOW) }
}

export interface RankedRow extends Row {
  /** Its place in `rowsOf(tracks)`. */
  index: number
  /** NaN if the profile has no depths. */
  reads: number
  /** How many of its positions have a reactivity. */
  known: number
}

/** Every row that has positions: the deepest first or, without depths, the most complete. */
export function rankRows({ tracks, reads, depth, reactivity }: DetailedProfile): RankedRow[] {
  const rows = rowsOf(tracks).map((row, index): RankedRow => {
    let known = 0
    for (let slot = row.from; slot < row.to; slot++) if (!Number.isNaN(reactivity[slot])) known++
    const peak = depth ? (row.to > row.from && depth[peakSlot(depth, row)]) || 0 : NaN
    return { ...row, index, known, reads: reads?.[index] ?? peak }
  })
  return rows.sort((a, b) => (b.reads || 0) - (a.reads || 0) || b.known - a.known)
}

/** From 0 to 1, spread evenly yet with no period: a fixed stride could hit the same position of every reference. */
export function scattered(index: number): number {
  return (index * GOLDEN_RATIO) % 1
}

/** Few enough values to sort. */
function thinOut(column: Float64Array): Float64Array {
  if (column.length <= SAMPLE_SIZE) return column
  return new Float64Array(SAMPLE_SIZE).map((_, i) => column[Math.floor(scattered(i) * column.length)]!)
}

/** The customary classes suit values whose 90th percentile is near 1. For others, such as raw rates, they are scaled. */
export function classesFor({ reactivity }: DetailedProfile): ColorClasses & { scale: number } {
  const high = quantile(thinOut(reactivity), 0.9)
  const scale = high > 0 && (high < 0.25 || high > 4) ? high : 1
  const cuts = REACTIVITY_CLASSES.cuts.map((cut) => Number((cut * scale).toPrecision(2)))
  return { ...REACTIVITY_CLASSES, cuts, scale }
}

/** An axis that holds the bulk of the values, so that a few outliers do not flatten the rest. */
export function bulkDomain(
  columns: readonly Float64Array[],
  least: number,
  most = Infinity,
): [number, number] {
  const tops = columns.map((column) => Math.min(quantile(column, 1) * 1.05, quantile(column, 0.98) * 2) || 0)
  const high = Math.min(most, Math.max(least, ...tops))
  const low = Math.min(
    0,
    ...columns.map(
      (column) => Math.max(quantile(column, 0), Math.min(-high / 5, quantile(column, 0.02))) || 0,
    ),
  )
  return [low, high]
}

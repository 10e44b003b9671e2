// A view is the stretch of one strand that a figure shows.
import { BASE_CODES, complementCode } from '../../core/bases.js'
import { forEachOverlap, type Row, type StrandedInterval, type Tracks } from '../../core/tracks.js'
import { formatCount } from '../../core/wording.js'

/** Of a longer reference, such as a chromosome, only a window is drawn. */
export const LONGEST_WHOLE_VIEW = 30_000
const WINDOW = 3000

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

export function hasValuesIn(tracks: Tracks, column: ArrayLike<number>, view: StrandedInterval): boolean {
  return valuesIn(tracks, column, view).some(Number.isFinite)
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

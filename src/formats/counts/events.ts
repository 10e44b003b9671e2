import { BASE_CODES, BASE_LETTERS, OTHER_BASE } from '../../core/bases.js'
import { project, type Tracks } from '../../core/tracks.js'
import { quote } from '../../core/wording.js'
import type { EventCounts } from '../../core/counts.js'
import type { ChunkedDataset, NumberArray } from '../hdf5/datasets.js'
import { copyInParts, type CopySlots, positionDataset, type TracksLayout } from '../hdf5/layout.js'
import type { GroupReader } from '../hdf5/read.js'
import { readPositions, sequenceMismatch, type StoredLayout } from '../hdf5/read-layout.js'

export const EVENTS_DATASET = 'counts-1d'

const COLUMNS = 7
const TABLE_CELLS = 4 * COLUMNS
const DELETION = 4
const INSERTION = 5
const TERMINATION = 6
const LARGEST_EXACT_FLOAT32 = 2 ** 24

/** The bits that are set in any count, which is a quick upper bound for them all. */
function allBits({ buffer, byteOffset, length }: Uint32Array): number {
  const words = new Int32Array(buffer, byteOffset, length)
  let bits = 0
  let i = 0
  for (; i + 4 <= length; i += 4) bits |= words[i]! | words[i + 1]! | words[i + 2]! | words[i + 3]!
  while (i < length) bits |= words[i++]!
  return bits >>> 0
}

function fitsFloat32(column: NumberArray): boolean {
  if (column instanceof Uint32Array && allBits(column) <= LARGEST_EXACT_FLOAT32) return true
  for (let i = 0; i < column.length; i++) if (column[i]! > LARGEST_EXACT_FLOAT32) return false
  return true
}

/** float32 as cmuts has it, unless a count would no longer be exact. */
export function countType(...columns: NumberArray[]): 'float32' | 'float64' {
  return columns.every(fitsFloat32) ? 'float32' : 'float64'
}

/** The columns of `EventCounts`, laid out for the file. */
type EventColumns = Omit<EventCounts, 'tracks'> & { letters: Uint8Array }

/** Sets the row of each position's own base, for the slots in [first, end), from the cell `table` on. */
function fillRows(
  cells: NumberArray,
  table: number,
  columns: EventColumns,
  first: number,
  end: number,
): void {
  const { letters, bases, deletions, terminations } = columns
  for (let slot = first; slot < end; slot++, table += TABLE_CELLS) {
    const code = BASE_CODES[letters[slot]!]!
    if (code === OTHER_BASE) continue
    const row = table + code * COLUMNS
    cells[row] = bases[4 * slot]!
    cells[row + 1] = bases[4 * slot + 1]!
    cells[row + 2] = bases[4 * slot + 2]!
    cells[row + 3] = bases[4 * slot + 3]!
    cells[row + DELETION] = deletions[slot]!
    cells[row + TERMINATION] = terminations[slot]!
  }
}

function fillInsertions(
  cells: NumberArray,
  table: number,
  insertions: Uint32Array,
  first: number,
  end: number,
): void {
  for (let at = 4 * first, cell = table + INSERTION; at < 4 * end; at++, cell += COLUMNS)
    cells[cell] = insertions[at]!
}

export function countTypeInParts<Part>(
  parts: readonly Part[],
  columnsOf: (part: Part) => NumberArray[],
): 'float32' | 'float64' {
  return parts.some((part) => countType(...columnsOf(part)) === 'float64') ? 'float64' : 'float32'
}

function eventsCopier(events: EventCounts, { segments, letters }: Tracks): CopySlots {
  const from = events.tracks.segments
  const bases = project(events.bases, from, segments, { width: 4 })
  const insertions = project(events.insertions, from, segments, { width: 4 })
  const deletions = project(events.deletions, from, segments)
  const terminations = project(events.terminations, from, segments)
  const columns = { letters, bases, insertions, deletions, terminations }
  return (cells, at, first, length) => {
    fillRows(cells, at * TABLE_CELLS, columns, first, first + length)
    if (insertions.length > 0) fillInsertions(cells, at * TABLE_CELLS, insertions, first, first + length)
  }
}

/** Positions × 4 × 7. A position whose letter is no base has no row, so only its insertions are kept. */
export function eventsDataset(parts: readonly (() => EventCounts)[], layout: TracksLayout): ChunkedDataset {
  const type = countTypeInParts(parts, (load) => {
    const { bases, insertions, deletions, terminations } = load()
    return [bases, insertions, deletions, terminations]
  })
  const copy = copyInParts(layout, (part) => eventsCopier(parts[part]!(), layout.parts[part]!()))
  return positionDataset(layout, { type, background: 0, cell: [4, COLUMNS] }, copy)
}

/** The rows in use must be the reference's bases: that catches a cmuts file given with the wrong FASTA. */
export function readEvents(
  group: GroupReader,
  layout: StoredLayout,
  { learnLetters }: { learnLetters: boolean },
): EventCounts {
  const { tracks } = layout
  const slots = tracks.letters.length
  const bases = new Uint32Array(4 * slots)
  const insertions = new Uint32Array(4 * slots)
  const deletions = new Float64Array(slots)
  const terminations = new Uint32Array(slots)
  const whole = (value: number): number => {
    if (value !== value >>> 0)
      throw group.invalid(`has ${value}, which is no count, in ${quote(EVENTS_DATASET)}`)
    return value
  }
  readPositions(group, EVENTS_DATASET, layout, [4, COLUMNS], (cells, at, first, length) => {
    for (let slot = first, row = at * TABLE_CELLS; slot < first + length; slot++) {
      for (let code = 0; code < 4; code++, row += COLUMNS) {
        insertions[4 * slot + code] = whole(cells[row + INSERTION]!)
        const total =
          cells[row]! +
          cells[row + 1]! +
          cells[row + 2]! +
          cells[row + 3]! +
          cells[row + DELETION]! +
          cells[row + TERMINATION]!
        if (total === 0) continue
        if (learnLetters) tracks.letters[slot] = BASE_LETTERS.charCodeAt(code)
        if (BASE_CODES[tracks.letters[slot]!] !== code) throw sequenceMismatch(group, tracks, slot)
        for (let base = 0; base < 4; base++) bases[4 * slot + base] = whole(cells[row + base]!)
        whole(Math.floor((deletions[slot] = cells[row + DELETION]!)))
        terminations[slot] = whole(cells[row + TERMINATION]!)
      }
    }
  })
  return { tracks, bases, deletions, insertions, terminations }
}

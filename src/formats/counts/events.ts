import { BASE_CODES, BASE_LETTERS, OTHER_BASE } from '../../core/bases.js'
import { project } from '../../core/tracks.js'
import { quote } from '../../core/wording.js'
import type { EventCounts } from '../../core/counts.js'
import type { ChunkedDataset, NumberArray } from '../hdf5/datasets.js'
import { positionDataset, type TracksLayout } from '../hdf5/layout.js'
import type { GroupReader } from '../hdf5/read.js'
import { readPositions, sequenceMismatch, type StoredLayout } from '../hdf5/read-layout.js'

export const EVENTS_DATASET = 'counts-1d'

const COLUMNS = 7
const TABLE_CELLS = 4 * COLUMNS
const DELETION = 4
const INSERTION = 5
const TERMINATION = 6
const LARGEST_EXACT_FLOAT32 = 2 ** 24

/** float32 as cmuts has it, unless a count would no longer be exact. */
export function countType(...columns: NumberArray[]): 'float32' | 'float64' {
  for (const column of columns) {
    for (let i = 0; i < column.length; i++) if (column[i]! > LARGEST_EXACT_FLOAT32) return 'float64'
  }
  return 'float32'
}

/** Positions × 4 × 7. A position whose letter is no base has no row, so only its insertions are kept. */
export function eventsDataset(events: EventCounts, layout: TracksLayout): ChunkedDataset {
  const { segments, letters } = layout.tracks
  const from = events.tracks.segments
  const bases = project(events.bases, from, segments, { width: 4 })
  const insertions = project(events.insertions, from, segments, { width: 4 })
  const deletions = project(events.deletions, from, segments)
  const terminations = project(events.terminations, from, segments)
  const type = countType(bases, insertions, deletions, terminations)
  return positionDataset(layout, { type, background: 0, cell: [4, COLUMNS] }, (cells, at, first, length) => {
    for (let slot = first, table = at * TABLE_CELLS; slot < first + length; slot++, table += TABLE_CELLS) {
      for (let base = 0; base < 4; base++)
        cells[table + base * COLUMNS + INSERTION] = insertions[4 * slot + base] ?? 0
      const code = BASE_CODES[letters[slot]!]!
      if (code === OTHER_BASE) continue
      const row = table + code * COLUMNS
      for (let base = 0; base < 4; base++) cells[row + base] = bases[4 * slot + base]!
      cells[row + DELETION] = deletions[slot]!
      cells[row + TERMINATION] = terminations[slot]!
    }
  })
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

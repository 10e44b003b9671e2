import type { IntervalList } from '../interval-list.js'
import { addInto } from './tally.js'

// While reads come in, the four cells of a pair (i, j) hold these and not yet its table. The first three are
// differences, so a read costs the square of its events and gaps and nothing for its length.
/** Fragments that observe both. */
const SPANS = 0
/** Those with an event at j. */
const AT_SECOND = 1
/** Those with an event at i. */
const AT_FIRST = 2
const AT_BOTH = 3

export interface SavedBand {
  cells: Float64Array
  depthSteps: Float64Array
}

/** The 2 × 2 tables of `size` indices, each with itself and the next `width` − 1. */
export class PairBand {
  private readonly cells: Float64Array
  /** Differences of the fragments that observe each index. */
  private readonly depthSteps: Float64Array

  constructor(
    private readonly size: number,
    private readonly width: number,
  ) {
    this.cells = new Float64Array(size * width * 4)
    this.depthSteps = new Float64Array(size + 1)
  }

  /** `events` holds `eventCount` rising indices, all of them observed. */
  add({ bounds, size: boundCount }: IntervalList, events: Int32Array, eventCount: number): void {
    const { cells, size, width } = this
    for (let a = 0; a < boundCount; a++) {
      const x = bounds[a]!
      this.depthSteps[x]! += 1 - 2 * (a & 1)
      if ((a & 1) === 0) cells[x * width * 4 + SPANS]!++
      const end = Math.min(size, x + width)
      for (let b = a + 1; b < boundCount && bounds[b]! < end; b++) {
        cells[(x * width + bounds[b]! - x) * 4 + SPANS]! += 1 - 2 * ((a ^ b) & 1)
      }
    }
    let after = 0
    for (let e = 0; e < eventCount; e++) {
      const i = events[e]!
      const row = i * width * 4
      const end = Math.min(size, i + width)
      while (bounds[after]! <= i) after++
      cells[row + AT_FIRST]!++
      cells[row + AT_SECOND]!++
      for (let b = after; b < boundCount && bounds[b]! < end; b++) {
        cells[row + (bounds[b]! - i) * 4 + AT_FIRST]! += 1 - 2 * (b & 1)
      }
      for (let b = after - 1; b >= 0 && bounds[b]! > Math.max(0, i - width + 1); b--) {
        const before = bounds[b]! - 1
        cells[(before * width + i - before) * 4 + AT_SECOND]! -= 1 - 2 * (b & 1)
      }
      for (let f = e; f < eventCount && events[f]! < end; f++) cells[row + (events[f]! - i) * 4 + AT_BOTH]!++
    }
  }

  save(): SavedBand {
    return { cells: this.cells, depthSteps: this.depthSteps }
  }

  merge({ cells, depthSteps }: SavedBand): void {
    addInto(this.cells, cells)
    addInto(this.depthSteps, depthSteps)
  }

  /** Sums the differences outwards from the diagonal, in place, and returns the cells of a `PairBlock`. */
  finish(): Float64Array {
    const { cells, size, width, depthSteps } = this
    for (let i = 1; i < size; i++) depthSteps[i]! += depthSteps[i - 1]!
    // For each j, the values that the row being summed starts from.
    const observing = new Float64Array(size)
    const atSecond = new Float64Array(size)
    for (let i = size - 1; i >= 0; i--) {
      observing[i] = depthSteps[i]!
      let spanStep = 0
      let atFirst = 0
      for (let j = i, cell = i * width * 4; j < Math.min(size, i + width); j++, cell += 4) {
        const all = observing[j]!
        const both = cells[cell + AT_BOTH]!
        spanStep += cells[cell + SPANS]!
        observing[j] = all - spanStep
        atFirst += cells[cell + AT_FIRST]!
        atSecond[j]! += cells[cell + AT_SECOND]!
        cells[cell] = all - atFirst - atSecond[j]! + both
        cells[cell + 1] = atSecond[j]! - both
        cells[cell + 2] = atFirst - both
      }
    }
    return cells
  }
}

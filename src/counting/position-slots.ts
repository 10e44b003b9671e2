import { BATCHING, MOST_POSITIONS, NeedsBatches } from '../core/batches.js'
import { InputError } from '../core/errors.js'
import type { Interval, Sequences, Strand } from '../core/references.js'
import {
  layOut,
  type Segment,
  slotCount,
  type StrandedInterval,
  type Tracks,
  WHOLE_LAYOUT_BASES,
} from '../core/tracks.js'
import { formatCount } from '../core/wording.js'
import { Counters } from './counters.js'

const PAGE_BITS = 6
const PAGE = 1 << PAGE_BITS

/**
 * A `trial` throws `NeedsBatches` once it has too many positions. A `batch` is some references of a large FASTA, and is
 * laid out as that would be.
 */
export type SlotUse = 'whole' | 'trial' | 'batch'

/** For each page in which a tally counted, the page and its first slot. */
export type SavedPages = Int32Array

/** All the counters of the slots in use, or if most are 0, the index and the value of each that is not. */
export type SavedCounters = { all: Int32Array } | { nonZero: Int32Array }

/** For each page of a saved tally's slots, its first slot here. Null where both have the same slots. */
export type SlotMap = Int32Array | null

export function mappedSlot(map: SlotMap, slot: number): number {
  return map ? map[slot >> PAGE_BITS]! + (slot & (PAGE - 1)) : slot
}

/** Null if the pairs would take more than half the room of `values`. */
function nonZeroPairs(values: Int32Array): Int32Array | null {
  // Only the part that is written takes up memory.
  const pairs = new Int32Array(2 * (values.length >> 2))
  let size = 0
  for (let index = 0; index < values.length; index++) {
    if (values[index] === 0) continue
    if (size === pairs.length) return null
    pairs[size++] = index
    pairs[size++] = values[index]!
  }
  return pairs.slice(0, size)
}

/**
 * Gives each position of each strand a slot in any number of `Counters`. On a large FASTA slots are handed out a page
 * at a time where reads fall. On a small one they follow the references, so that the counters can be the result.
 */
export class PositionSlots {
  /** For each page of each strand, its first slot plus one, or 0 while nothing was counted there. */
  private readonly pages: Int32Array
  private readonly firstPages: Int32Array
  private readonly pagesPerStrand: number
  /** On a small FASTA, the first slot of each page of `+`, and then how many that strand has. */
  private readonly fixedSlots: Int32Array | null
  private readonly counters: Counters[] = []
  private capacity: number
  private filled = 0

  constructor(
    private readonly sequences: Sequences,
    private readonly use: SlotUse = 'whole',
  ) {
    const { lengths } = sequences
    const total = lengths.reduce((sum, length) => sum + length, 0)
    const firstPages = (this.firstPages = new Int32Array(lengths.length + 1))
    // One position more than the reference has, for the end of a span.
    lengths.forEach((length, i) => (firstPages[i + 1] = firstPages[i]! + (length >> PAGE_BITS) + 1))
    this.pagesPerStrand = firstPages[lengths.length]!
    this.pages = new Int32Array(2 * this.pagesPerStrand)
    const fixed = (this.fixedSlots =
      use !== 'batch' && total <= WHOLE_LAYOUT_BASES ? new Int32Array(this.pagesPerStrand + 1) : null)
    this.capacity = fixed ? total + 1 : 1 << 16
    if (!fixed) return
    lengths.forEach((length, i) => {
      for (let page = firstPages[i]!, left = length; left >= 0; page++, left -= PAGE)
        fixed[page + 1] = fixed[page]! + Math.min(left, PAGE)
    })
  }

  newCounters(width = 1): Counters {
    const counters = new Counters(this.capacity, width)
    this.counters.push(counters)
    return counters
  }

  /** A track is one strand of one reference. The other methods take the number that this returns. */
  track(reference: number, isMinus: boolean): number {
    return this.firstPages[reference]! + (isMinus ? this.pagesPerStrand : 0)
  }

  at(track: number, position: number): number {
    const page = track + (position >> PAGE_BITS)
    return (this.pages[page]! || this.allocate(page)) - 1 + (position & (PAGE - 1))
  }

  /** Whether a track's slots follow one another, so that one from `at` gives all the others. */
  get isContiguous(): boolean {
    return this.fixedSlots !== null
  }

  /** Returns the slot as `at` does, but allocates none: it returns -1 where every counter would be 0. */
  find(track: number, position: number): number {
    const page = track + (position >> PAGE_BITS)
    if (this.fixedSlots && this.fixedSlot(page) + 1 < this.capacity)
      return this.fixedSlot(page) + (position & (PAGE - 1))
    return this.pages[page] === 0 ? -1 : this.at(track, position)
  }

  increment(counters: Counters, track: number, position: number, column = 0): void {
    counters.raise(this.at(track, position) * counters.width + column)
  }

  /** Counts every position of [start, end) in counters of differences, which `accumulate` sums up. Swapped ends subtract. */
  addSpan(counters: Counters, track: number, start: number, end: number): void {
    counters.raise(this.at(track, start))
    counters.lower(this.at(track, end))
  }

  savePages(): SavedPages {
    const saved: number[] = []
    for (let page = 0; page < this.pages.length; page++)
      if (this.pages[page] !== 0) saved.push(page, this.pages[page]! - 1)
    return Int32Array.from(saved)
  }

  /** The counters of the slots in use. They are the counters' own memory. */
  valuesInUse({ values, width }: Counters): Int32Array {
    return this.fixedSlots ? values : values.subarray(0, this.filled * width)
  }

  saveCounters(counters: Counters): SavedCounters {
    const all = this.valuesInUse(counters)
    const nonZero = nonZeroPairs(all)
    return nonZero ? { nonZero } : { all }
  }

  /** Gives slots to the pages of another tally on the same references. */
  mergePages(saved: SavedPages): SlotMap {
    const map = this.fixedSlots ? null : new Int32Array(saved.length / 2)
    for (let i = 0; i < saved.length; i += 2) {
      const first = this.at(saved[i]!, 0)
      if (map) map[saved[i + 1]! >> PAGE_BITS] = first
    }
    return map
  }

  mergeCounters({ values, width }: Counters, saved: SavedCounters, map: SlotMap): void {
    const pageCells = PAGE * width
    if ('nonZero' in saved) {
      const { nonZero } = saved
      for (let at = 0; at < nonZero.length; at += 2) {
        const index = nonZero[at]!
        values[map ? map[Math.floor(index / pageCells)]! * width + (index % pageCells) : index]! +=
          nonZero[at + 1]!
      }
      return
    }
    const { all } = saved
    const stretch = map ? pageCells : all.length
    for (let from = 0, page = 0; from < all.length; from += stretch, page++) {
      const to = map ? map[page]! * width : 0
      for (let i = 0; i < stretch; i++) values[to + i]! += all[from + i]!
    }
  }

  /** The pages that a span only passes over count as touched from here on. */
  accumulate(counters: Counters): void {
    for (let page = 0, sum = 0; page < this.pages.length; page++) {
      const first = this.fixedSlots || sum === 0 ? this.find(page, 0) : this.at(page, 0)
      if (first < 0) continue
      const end = this.fixedSlots ? this.fixedSlot(page + 1) : first + PAGE
      const { values } = counters
      let any = 0
      for (let slot = first; slot < end; slot++) any |= values[slot] = sum = (sum + values[slot]!) | 0
      if (any !== 0) this.at(page, 0)
    }
  }

  /** For counters that were reached from an origin and not through `at`: marks the pages in which any is not 0. */
  markCounted({ values, width }: Counters): void {
    if (!this.fixedSlots) return
    for (let page = 0; page < this.pages.length; page++) {
      if (this.pages[page] !== 0) continue
      const end = Math.min(this.fixedSlot(page + 1) * width, values.length)
      let any = 0
      for (let cell = this.fixedSlot(page) * width; cell < end; cell++) any |= values[cell]!
      if (any !== 0) this.at(page, 0)
    }
  }

  /** Visits each stretch that may have counts, with its first slot, first position and length. */
  forEachStretch(
    { reference, strand, start, end }: StrandedInterval,
    visit: (slot: number, position: number, length: number) => void,
  ): void {
    const track = this.track(reference, strand === '-')
    for (let position = start; position < end;) {
      const next = this.fixedSlots ? end : Math.min(end, (position | (PAGE - 1)) + 1)
      const slot = this.find(track, position)
      if (slot >= 0) visit(slot, position, next - position)
      position = next
    }
  }

  /** The counters as a column of `tracks`. It may be their own memory. */
  columnOf({ values, width }: Counters, { segments, letters }: Tracks): Uint32Array {
    const isInPlace = ({ reference, strand, start, offset }: Segment): boolean =>
      this.find(this.track(reference, strand === '-'), start) === offset
    if (this.fixedSlots && segments.every(isInPlace))
      return new Uint32Array(values.buffer, 0, letters.length * width)
    const column = new Uint32Array(letters.length * width)
    const unsigned = new Uint32Array(values.buffer)
    for (const segment of segments) {
      this.forEachStretch(segment, (slot, position, length) =>
        column.set(
          unsigned.subarray(slot * width, (slot + length) * width),
          (segment.offset + position - segment.start) * width,
        ),
      )
    }
    return column
  }

  /** The stretches in which something was counted, in the order of a layout. */
  touched(): StrandedInterval[] {
    const parts: StrandedInterval[] = []
    for (const strand of ['+', '-'] as const) {
      this.sequences.lengths.forEach((end, reference) =>
        this.addTouched({ reference, start: 0, end }, strand, parts),
      )
    }
    return parts
  }

  /** The regions, or all references: whole if they are small, and otherwise only where reads fell. */
  layOut(regions: readonly Interval[]): Tracks {
    const { names, lengths } = this.sequences
    const wanted =
      regions.length > 0 ? regions : lengths.map((end, reference) => ({ reference, start: 0, end }))
    const isWhole =
      this.fixedSlots !== null ||
      (this.use !== 'batch' &&
        wanted.reduce((sum, { start, end }) => sum + end - start, 0) <= WHOLE_LAYOUT_BASES)
    const touched: StrandedInterval[] = []
    for (const interval of wanted) {
      this.addTouched(interval, '-', touched)
      if (!isWhole) this.addTouched(interval, '+', touched)
    }
    const onMinus = new Set(touched.map(({ reference }) => reference))
    const whole = (strand: Strand): StrandedInterval[] =>
      wanted
        .filter(({ reference }) => strand === '+' || onMinus.has(reference))
        .map(({ reference, start, end }) => ({ reference, strand, start, end }))
    const segments = layOut(isWhole ? [...whole('+'), ...whole('-')] : touched)
    const letters = new Uint8Array(slotCount(segments))
    for (const { reference, start, end, offset } of segments)
      letters.set(this.sequences.read(reference, start, end), offset)
    return { references: { names, lengths }, segments, letters }
  }

  private addTouched({ reference, start, end }: Interval, strand: Strand, parts: StrandedInterval[]): void {
    const track = this.track(reference, strand === '-')
    let last: StrandedInterval | undefined
    for (let page = start >> PAGE_BITS; page * PAGE < end; page++) {
      if (this.pages[track + page] === 0) continue
      const to = Math.min(end, (page + 1) * PAGE)
      if (last?.end === page * PAGE) last.end = to
      else parts.push((last = { reference, strand, start: Math.max(start, page * PAGE), end: to }))
    }
  }

  private fixedSlot(page: number): number {
    const fixed = this.fixedSlots!
    return page < this.pagesPerStrand
      ? fixed[page]!
      : fixed[this.pagesPerStrand]! + fixed[page - this.pagesPerStrand]!
  }

  private allocate(page: number): number {
    if (this.fixedSlots) {
      if (page >= this.pagesPerStrand) this.makeRoom(2 * this.fixedSlots[this.pagesPerStrand]! + 1)
      return (this.pages[page] = this.fixedSlot(page) + 1)
    }
    if ((this.filled += PAGE) > MOST_POSITIONS) throw tooManyPositions()
    if (this.use === 'trial' && this.filled > BATCHING.mostWholePositions) throw new NeedsBatches()
    this.makeRoom(this.filled)
    return (this.pages[page] = this.filled - PAGE + 1)
  }

  private makeRoom(slots: number): void {
    if (slots <= this.capacity) return
    this.capacity *= 2
    for (const counters of this.counters) counters.growTo(this.capacity)
  }
}

function tooManyPositions(): InputError {
  return new InputError('LIMIT_EXCEEDED', {
    message:
      `The reads of one file cover more than ${formatCount(MOST_POSITIONS)} positions, which is the limit. ` +
      'Split the work into several jobs with counting.regions.',
    details: { limit: MOST_POSITIONS },
  })
}

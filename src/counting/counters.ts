import { grown } from './interval-list.js'

/** Up to this many counters stay in the processor's cache. */
const MOST_CACHED = 1 << 18
const REGION_BITS = 15
const REGION = 1 << REGION_BITS
/** No power of two. The queues fill at the same pace, and their ends would then compete for a few lines of the cache. */
const QUEUE = REGION / 2 + 32
/** So many counters share a line of the cache. */
const LINE = 16

// The fields of an item in the kernel's lists of events. kernel/layout.ts has the same numbers.
const ITEM_FRAGMENT = 0
const ITEM_FIRST = 1
const ITEM_SECOND = 2
const ITEM_WORDS = 3

/** Whether the first and the last item lie close together, as those of sorted reads do. They then need no queue. */
function areClose(origins: Int32Array, words: Int32Array, from: number, to: number): boolean {
  const slotOf = (at: number): number => origins[words[at + ITEM_FRAGMENT]!]! + words[at + ITEM_FIRST]!
  return Math.abs(slotOf(from) - slotOf(to - ITEM_WORDS)) < REGION
}

function loadLines(cells: Int32Array, first: number): number {
  let bits = 0
  for (let at = first, end = Math.min(first + REGION, cells.length); at < end; at += LINE) bits |= cells[at]!
  return bits
}

/** `width` counters for each slot. They wrap, so read them as unsigned. */
export class Counters {
  private cells: Int32Array
  /**
   * Unsorted reads fall all over a large library, where each change would wait for main memory. So changes are queued
   * for each region of the counters. An entry is twice the counter's place in its region, plus one to lower it.
   */
  private queues = new Uint16Array(0)
  private queueSizes = new Int32Array(0)
  private hasQueued = false
  /** What was loaded early goes here, because the compiler removes a load whose value is not used. */
  private readonly prefetched = new Int32Array(1)

  constructor(
    slots: number,
    readonly width: number,
  ) {
    // Filled now, because fresh memory that is read before it is written is faulted in twice.
    this.cells = new Int32Array(slots * width).fill(0)
    this.makeQueues()
  }

  /** The counters, with all queued changes applied. The array is replaced when the counters grow. */
  get values(): Int32Array {
    if (this.hasQueued) this.flushAll()
    return this.cells
  }

  raise(index: number): void {
    if (this.cells.length <= MOST_CACHED) this.cells[index]!++
    else this.enqueue(index, 0)
  }

  lower(index: number): void {
    if (this.cells.length <= MOST_CACHED) this.cells[index]!--
    else this.enqueue(index, 1)
  }

  /** Raises at the start and lowers at the end of each item in `words[from..to)`. Both count from its fragment's origin. */
  addSpans(origins: Int32Array, words: Int32Array, from: number, to: number): void {
    const { cells } = this
    const isCached = cells.length <= MOST_CACHED || areClose(origins, words, from, to)
    for (let at = from; at < to; at += ITEM_WORDS) {
      const origin = origins[words[at + ITEM_FRAGMENT]!]!
      const start = (origin + words[at + ITEM_FIRST]!) | 0
      const end = (origin + words[at + ITEM_SECOND]!) | 0
      if (isCached) {
        cells[start] = (cells[start]! + 1) | 0
        cells[end] = (cells[end]! - 1) | 0
      } else {
        this.enqueue(start, 0)
        this.enqueue(end, 1)
      }
    }
  }

  /** Does the same for items that are a position and the column to raise there. */
  addPoints(origins: Int32Array, words: Int32Array, from: number, to: number): void {
    const { cells, width } = this
    const isCached = cells.length <= MOST_CACHED || areClose(origins, words, from, to)
    for (let at = from; at < to; at += ITEM_WORDS) {
      const slot = origins[words[at + ITEM_FRAGMENT]!]! + words[at + ITEM_FIRST]!
      const index = (Math.imul(slot, width) + words[at + ITEM_SECOND]!) | 0
      if (isCached) cells[index] = (cells[index]! + 1) | 0
      else this.enqueue(index, 0)
    }
  }

  growTo(slots: number): void {
    this.cells = grown(this.values, slots * this.width)
    this.makeQueues()
  }

  private makeQueues(): void {
    if (this.cells.length <= MOST_CACHED) return
    this.queueSizes = new Int32Array(Math.ceil(this.cells.length / REGION))
    this.queues = new Uint16Array(this.queueSizes.length * QUEUE)
  }

  private enqueue(index: number, lowers: 0 | 1): void {
    const region = index >> REGION_BITS
    const size = this.queueSizes[region]!
    this.queues[Math.imul(region, QUEUE) + size] = (index << 1) | lowers
    this.queueSizes[region] = size + 1
    this.hasQueued = true
    if (size === QUEUE - 1) this.flush(region)
  }

  private flush(region: number): void {
    const { cells, queues } = this
    const first = region << REGION_BITS
    const size = this.queueSizes[region]!
    // Loaded in order, a region streams into the cache. The changes alone would wait for each line.
    if (size > REGION / LINE) this.prefetched[0] = loadLines(cells, first)
    for (let at = region * QUEUE, end = at + size; at < end; at++) {
      const entry = queues[at]!
      const index = first | (entry >> 1)
      cells[index] = (cells[index]! + (-(entry & 1) | 1)) | 0
    }
    this.queueSizes[region] = 0
  }

  private flushAll(): void {
    for (let region = 0; region < this.queueSizes.length; region++) this.flush(region)
    this.hasQueued = false
  }
}

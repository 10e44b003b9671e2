import { grown } from './interval-list.js'

/** Up to this many counters stay in the processor's cache. */
const MOST_CACHED = 1 << 18
const QUEUE_LENGTH = 512

/** `width` counters for each slot. They wrap, so read them as unsigned. */
export class Counters {
  private cells: Int32Array
  /**
   * An entry is the index of a counter to raise, or the complement of the index of one to lower. In one tight loop
   * their cache misses overlap, which matters when unsorted reads fall all over a large library.
   */
  private readonly queue = new Int32Array(QUEUE_LENGTH)
  private queued = 0

  constructor(
    slots: number,
    readonly width: number,
  ) {
    // Filled now, because fresh memory that is read before it is written is faulted in twice.
    this.cells = new Int32Array(slots * width).fill(0)
  }

  /** The counters, with all queued changes applied. The array is replaced when the counters grow. */
  get values(): Int32Array {
    if (this.queued > 0) this.flush()
    return this.cells
  }

  raise(index: number): void {
    if (this.cells.length <= MOST_CACHED) this.cells[index]!++
    else this.enqueue(index)
  }

  lower(index: number): void {
    if (this.cells.length <= MOST_CACHED) this.cells[index]!--
    else this.enqueue(~index)
  }

  /** Raises at each start and lowers at each end among `bounds[from..to)`, which count from `origin`. */
  addSpans(origin: number, bounds: Int32Array, from: number, to: number): void {
    const { cells } = this
    if (cells.length > MOST_CACHED) {
      for (let at = from; at < to; at++) this.enqueue((origin + bounds[at]!) ^ -((at - from) & 1))
      return
    }
    for (let at = from; at < to; at += 2) {
      cells[origin + bounds[at]!]!++
      cells[origin + bounds[at + 1]!]!--
    }
  }

  growTo(slots: number): void {
    this.cells = grown(this.cells, slots * this.width)
  }

  private enqueue(entry: number): void {
    this.queue[this.queued++] = entry
    if (this.queued === QUEUE_LENGTH) this.flush()
  }

  private flush(): void {
    const { cells, queue, queued } = this
    for (let i = 0; i < queued; i++) {
      const sign = queue[i]! >> 31
      cells[queue[i]! ^ sign]! += sign | 1
    }
    this.queued = 0
  }
}

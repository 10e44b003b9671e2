/** What one fragment says of one position. */
export const MISSING = 0
export const MATCH = 1
export const EVENT = 2

/**
 * Distinct reads, each as its differences from a read that matches everywhere. A difference is a run [from, to) of
 * missing calls, an event at `to`, or both: masking puts such a run beside nearly every event.
 */
export interface Patterns {
  positions: number
  /** The sum of `weights`. */
  reads: number
  weights: Float64Array
  /** Pattern `p` has the differences `terms[starts[p]]` up to `terms[starts[p + 1]]`. */
  starts: Int32Array
  terms: Int32Array
  differences: { from: Int32Array; to: Int32Array; hasEvent: Uint8Array; reads: Float64Array }
}

export class PatternBuilder {
  private keys = new Int32Array(1 << 12)
  private readonly starts = [0]

  constructor(private readonly positions: number) {}

  /** Adds the read whose call at position `j` is `calls[columns[j]]`. */
  add(calls: Uint8Array, columns: Int32Array): void {
    const { positions } = this
    let size = this.starts.at(-1)!
    if (size + positions > this.keys.length) {
      const larger = new Int32Array(2 * (size + positions))
      larger.set(this.keys)
      this.keys = larger
    }
    let from = 0
    for (let j = 0; j <= positions; j++) {
      const call = j < positions ? calls[columns[j]!] : MATCH
      if (call === MISSING) continue
      if (call === EVENT || from < j)
        this.keys[size++] = (from * (positions + 1) + j) * 2 + Number(call === EVENT)
      from = j + 1
    }
    this.starts.push(size)
  }

  /** Shorter reads first, so that the fitting loop's branches are predictable. */
  private compare(a: number, b: number): number {
    const { keys, starts } = this
    const length = starts[a + 1]! - starts[a]!
    let difference = length - (starts[b + 1]! - starts[b]!)
    for (let i = 0; i < length && difference === 0; i++)
      difference = keys[starts[a]! + i]! - keys[starts[b]! + i]!
    return difference
  }

  /** Past `mostReads`, takes evenly from the sorted reads. The order in which they were added never matters. */
  finish(mostReads = Infinity): Patterns {
    const all = Array.from({ length: this.starts.length - 1 }, (_, read) => read)
    all.sort((a, b) => this.compare(a, b))
    const reads = Math.min(all.length, mostReads)
    return this.patternsOf(
      Array.from({ length: reads }, (_, at) => all[Math.floor(((at + 0.5) * all.length) / reads)]!),
    )
  }

  private patternsOf(order: number[]): Patterns {
    const ids = new Map<number, number>()
    const terms = new Int32Array(this.starts.at(-1)!)
    const starts = [0]
    const weights: number[] = []
    const reads: number[] = []
    order.forEach((read, rank) => {
      const isNew = rank === 0 || this.compare(order[rank - 1]!, read) !== 0
      if (isNew) {
        let size = starts.at(-1)!
        for (let i = this.starts[read]!; i < this.starts[read + 1]!; i++) {
          if (!ids.has(this.keys[i]!)) ids.set(this.keys[i]!, reads.push(0) - 1)
          terms[size++] = ids.get(this.keys[i]!)!
        }
        starts.push(size)
        weights.push(0)
      }
      weights[weights.length - 1]!++
      for (let i = starts.at(-2)!; i < starts.at(-1)!; i++) reads[terms[i]!]!++
    })
    const keys = Int32Array.from(ids.keys())
    const side = this.positions + 1
    return {
      positions: this.positions,
      reads: order.length,
      weights: Float64Array.from(weights),
      starts: Int32Array.from(starts),
      terms: terms.subarray(0, starts.at(-1)),
      differences: {
        from: keys.map((key) => Math.floor((key >> 1) / side)),
        to: keys.map((key) => (key >> 1) % side),
        hasEvent: Uint8Array.from(keys, (key) => key & 1),
        reads: Float64Array.from(reads),
      },
    }
  }
}

export interface PositionTotals {
  events: Float64Array
  observations: Float64Array
}

/** Per position, from the weight of some reads in all and of those among them with each difference. */
export function positionTotals(
  { positions, differences: { from, to, hasEvent } }: Patterns,
  weight: number,
  byDifference: Float64Array,
): PositionTotals {
  const events = new Float64Array(positions + 1)
  const observations = new Float64Array(positions + 1)
  for (let d = 0; d < byDifference.length; d++) {
    observations[from[d]!]! -= byDifference[d]!
    observations[to[d]!]! += byDifference[d]!
    events[to[d]!]! += hasEvent[d]! * byDifference[d]!
  }
  for (let j = 0, running = weight; j < positions; j++) observations[j] = running += observations[j]!
  return { events: events.subarray(0, positions), observations: observations.subarray(0, positions) }
}

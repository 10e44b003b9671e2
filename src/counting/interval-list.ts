// The fields of a list in the kernel's output. kernel/layout.ts has the same numbers.
const LIST_SIZE = 0
const LIST_ITEMS = 1

/** A copy of `array` with room for at least `length` values. */
export function grown(array: Int32Array, length: number): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(Math.max(length, 2 * array.length))
  larger.set(array)
  return larger
}

/** A reusable set of 0-based positions: `bounds[0..size)` holds start, end, start, end…, strictly rising. */
export class IntervalList {
  bounds = new Int32Array(64)
  size = 0

  clear(): void {
    this.size = 0
  }

  /** Adds [start, end), which must not start before the last interval does. */
  push(start: number, end: number): void {
    if (start >= end) return
    const size = this.size
    if (size > 0 && start <= this.bounds[size - 1]!) {
      if (end > this.bounds[size - 1]!) this.bounds[size - 1] = end
      return
    }
    if (size === this.bounds.length) this.bounds = grown(this.bounds, size + 2)
    this.bounds[size] = start
    this.bounds[size + 1] = end
    this.size = size + 2
  }

  /** How many bounds are at or before `position`: odd if it is inside. */
  rank(position: number): number {
    const bounds = this.bounds
    let low = 0
    let high = this.size
    while (low < high) {
      const middle = (low + high) >>> 1
      if (bounds[middle]! <= position) low = middle + 1
      else high = middle
    }
    return low
  }

  has(position: number): boolean {
    return (this.rank(position) & 1) === 1
  }

  overlaps(start: number, end: number): boolean {
    const rank = this.rank(start)
    return (rank & 1) === 1 || (rank < this.size && this.bounds[rank]! < end)
  }

  /** Takes the list that the kernel wrote at the index `list`, and returns the index after its end. */
  read(words: Int32Array, list: number): number {
    const size = (this.size = words[list + LIST_SIZE]!)
    const firstBound = list + LIST_ITEMS
    if (size > this.bounds.length) this.bounds = new Int32Array(2 * size)
    const { bounds } = this
    for (let i = 0; i < size; i++) bounds[i] = words[firstBound + i]!
    return firstBound + size
  }

  /** Becomes the positions of `kept` that are not in `removed`; both are other lists. */
  setToDifference(kept: IntervalList, removed: IntervalList): this {
    this.size = 0
    let j = 0
    for (let i = 0; i < kept.size; i += 2) {
      let start = kept.bounds[i]!
      const end = kept.bounds[i + 1]!
      while (j < removed.size && removed.bounds[j]! < end) {
        this.push(start, removed.bounds[j]!)
        start = Math.max(start, removed.bounds[j + 1]!)
        if (start > end) break
        j += 2
      }
      this.push(start, end)
    }
    return this
  }

  /** Becomes the part of `source`, which may be this list, inside [start, end). */
  setToClipped(source: IntervalList, start: number, end: number): this {
    const { bounds, size } = source
    this.size = 0
    for (let i = 0; i < size; i += 2) this.push(Math.max(bounds[i]!, start), Math.min(bounds[i + 1]!, end))
    return this
  }
}

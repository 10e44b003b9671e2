import { LIST_ITEMS, LIST_SIZE } from './layout'
import { grown, WordList } from './lists'

/** A set of 0-based positions: `bounds[0..size)` holds start, end, start, end…, strictly rising. */
export class Spans {
  bounds: StaticArray<i32> = new StaticArray<i32>(8)
  size: i32 = 0
  private capacity: i32 = 8

  /** Adds [start, end), which must not start before the last span does. */
  @inline
  push(start: i32, end: i32): void {
    if (start >= end) return
    const size = this.size
    if (size > 0 && start <= this.bounds[size - 1]) {
      this.bounds[size - 1] = max(end, this.bounds[size - 1])
      return
    }
    if (size === this.capacity) this.bounds = grown(this.bounds, (this.capacity *= 2))
    this.bounds[size] = start
    this.bounds[size + 1] = end
    this.size = size + 2
  }

  /** Makes room for `count` bounds in all, and returns their address. */
  @inline
  reserve(count: i32): usize {
    if (count > this.capacity) {
      this.bounds = grown(this.bounds, count + (count & 1))
      this.capacity = this.bounds.length
    }
    return changetype<usize>(this.bounds)
  }

  /** How many bounds are at or before `position`: odd if it is inside. It halves without branching. */
  @inline
  rank(position: i32): i32 {
    const bounds = this.bounds
    if (this.size === 0) return 0
    let low = 0
    for (let left = this.size; left > 1; left -= left >> 1) {
      low += (left >> 1) & -i32(bounds[low + (left >> 1) - 1] <= position)
    }
    return low + i32(bounds[low] <= position)
  }

  /** 1 if `position` is inside. Up to eight bounds, which is usual, are compared at once. */
  @inline
  parityAt(position: i32): i32 {
    if (this.size > 8) return this.rank(position) & 1
    const bounds = changetype<usize>(this.bounds)
    const sought = i32x4.splat(position)
    const low = i32x4.bitmask(i32x4.le_s(v128.load(bounds), sought))
    const high = i32x4.bitmask(i32x4.le_s(v128.load(bounds, 16), sought))
    return popcnt((low | (high << 4)) & ((1 << this.size) - 1)) & 1
  }

  has(position: i32): bool {
    return this.parityAt(position) === 1
  }

  overlaps(start: i32, end: i32): bool {
    const rank = this.rank(start)
    return (rank & 1) === 1 || (rank < this.size && this.bounds[rank] < end)
  }

  /** Becomes the union of two other sets. */
  setToUnion(a: Spans, b: Spans): Spans {
    this.size = 0
    for (let i = 0, j = 0; i < a.size || j < b.size;) {
      if (j === b.size || (i < a.size && a.bounds[i] <= b.bounds[j])) this.push(a.bounds[i++], a.bounds[i++])
      else this.push(b.bounds[j++], b.bounds[j++])
    }
    return this
  }

  /** Becomes the positions of `kept` that are not in `removed`; both are other sets. */
  setToDifference(kept: Spans, removed: Spans): Spans {
    this.size = 0
    for (let i = 0, j = 0; i < kept.size; i += 2) {
      let start = kept.bounds[i]
      const end = kept.bounds[i + 1]
      while (j < removed.size && removed.bounds[j] < end) {
        this.push(start, removed.bounds[j])
        start = max(start, removed.bounds[j + 1])
        if (start > end) break
        j += 2
      }
      this.push(start, end)
    }
    return this
  }

  /** Becomes the part of `source`, which may be this set, inside [start, end). */
  setToClipped(source: Spans, start: i32, end: i32): Spans {
    const bounds = source.bounds
    const size = source.size
    this.size = 0
    for (let i = 0; i < size; i += 2) this.push(max(bounds[i], start), min(bounds[i + 1], end))
    return this
  }

  /** Writes the bounds as a list. */
  @inline
  writeTo(output: WordList): void {
    const size = this.size
    const bounds = this.bounds
    const at = output.extend(size + LIST_ITEMS)
    const words = output.words
    words[at + LIST_SIZE] = size
    for (let i = 0; i < size; i++) words[at + LIST_ITEMS + i] = bounds[i]
  }
}

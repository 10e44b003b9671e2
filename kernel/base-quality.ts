import { AlignedRead, BLOCK_LENGTH, BLOCK_POSITION, BLOCK_READ_INDEX, BLOCK_WORDS } from './aligned-read'
import { bitsOf, writeSetBits } from './bits'
import { STRIDE } from './reference'
import { Spans } from './spans'

/**
 * Starts or ends a span at `position`, in bounds that run from `first` to `end`, and returns their new end. A span that
 * starts where the last one ended joins it.
 */
function toggle(first: usize, end: usize, position: i32): usize {
  if (end > first && load<i32>(end - 4) === position) return end - 4
  store<i32>(end, position)
  return end + 4
}

/** Finds the bases of a read whose quality, and that of their `window` neighbours on each side, is high enough. */
export class QualityRule {
  /** Read indices that fail. They run past the read's ends, for the sake of deletions there. */
  private readonly poor: Spans = new Spans()

  constructor(
    private readonly minQuality: i32,
    private readonly window: i32,
    private readonly deletionsAlwaysPass: bool,
  ) {}

  /** Marks the read's changes, and returns the covered positions that pass: `good`, or the read's own if all do. */
  apply(read: AlignedRead, good: Spans): Spans {
    const poor = this.poor
    const changes = read.changes
    poor.size = 0
    if (this.minQuality > 0) this.findPoor(read)
    for (let i = 0, size = changes.size; i < size; i++) {
      const change = changes.at(i)
      change.isGood = 1 - poor.parityAt(change.readIndex)
    }
    return poor.size === 0 ? read.covered : this.findGood(read, good)
  }

  /** Tests 64 qualities at a time. An absent quality is 255, and passes. */
  @inline
  private findPoor(read: AlignedRead): void {
    const poor = this.poor
    const length = read.length
    const floor = i8x16.splat(<i8>this.minQuality)
    let size = 0
    let wasPoor: u64 = 0
    for (let first = 0; first < length; first += STRIDE) {
      const at = read.qualities + first
      let isPoor = inline.always(
        bitsOf(
          i8x16.lt_u(v128.load(at), floor),
          i8x16.lt_u(v128.load(at, 16), floor),
          i8x16.lt_u(v128.load(at, 32), floor),
          i8x16.lt_u(v128.load(at, 48), floor),
        ),
      )
      isPoor &= u64.MAX_VALUE >> max(0, first + STRIDE - length)
      const edges = isPoor ^ ((isPoor << 1) | wasPoor)
      // There is also room for the end of the last run, and for `findGood` to mark the end of the list.
      const address = poor.reserve(size + STRIDE + 2) + 4 * size
      inline.always(writeSetBits(edges, first, address))
      size += <i32>popcnt(edges)
      wasPoor = isPoor >> 63
    }
    if (wasPoor) poor.bounds[size++] = length
    if (this.window === 0) {
      poor.size = size
      return
    }
    for (let i = 0; i < size; i += 2)
      poor.push(poor.bounds[i] - this.window, poor.bounds[i + 1] + this.window)
  }

  @inline
  private findGood(read: AlignedRead, good: Spans): Spans {
    const poor = this.poor
    const bounds = poor.bounds
    const blocks = read.blocks.words
    const blockWords = read.blocks.size
    const first = good.reserve(poor.size + blockWords)
    let out = first
    bounds[poor.size] = i32.MAX_VALUE
    // An odd `rank` lies in a poor run.
    for (let block = 0, rank = 0; block < blockWords; block += BLOCK_WORDS) {
      const position = blocks[block + BLOCK_POSITION]
      const index = blocks[block + BLOCK_READ_INDEX]
      const length = blocks[block + BLOCK_LENGTH]
      if (length < 0) {
        if (!this.deletionsAlwaysPass && poor.has(index)) continue
        out = inline.always(toggle(first, out, position))
        store<i32>(out, position - length)
        out += 4
        continue
      }
      while (bounds[rank] <= index) rank++
      if ((rank & 1) === 0) out = inline.always(toggle(first, out, position))
      for (; bounds[rank] < index + length; out += 4) store<i32>(out, bounds[rank++] + position - index)
      store<i32>(out, position + length)
      out += 4 * (~rank & 1)
    }
    good.size = (<i32>(out - first)) >> 2
    return good
  }
}

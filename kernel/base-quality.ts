import {
  AlignedRead,
  bitsOf,
  BLOCK_LENGTH,
  BLOCK_POSITION,
  BLOCK_READ_INDEX,
  BLOCK_WORDS,
} from './aligned-read'
import { STRIDE } from './reference'
import { Spans } from './spans'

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
    if (poor.size === 0) {
      for (let i = 0; i < changes.size; i++) changes.at(i).isGood = 1
      return read.covered
    }
    for (let i = 0; i < changes.size; i++) changes.at(i).isGood = 1 - poor.parityAt(changes.at(i).readIndex)
    return this.findGood(read, good)
  }

  /** Tests 64 qualities at a time, and visits only the runs of poor ones. An absent quality is 255, and passes. */
  private findPoor(read: AlignedRead): void {
    const floor = i8x16.splat(<i8>this.minQuality)
    for (let first = 0; first < read.length; first += STRIDE) {
      const at = read.qualities + first
      let mask = inline.always(
        bitsOf(
          i8x16.lt_u(v128.load(at), floor),
          i8x16.lt_u(v128.load(at, 16), floor),
          i8x16.lt_u(v128.load(at, 32), floor),
          i8x16.lt_u(v128.load(at, 48), floor),
        ),
      )
      mask &= u64.MAX_VALUE >> max(0, first + STRIDE - read.length)
      while (mask !== 0) {
        // Adding its lowest bit carries through a run and sets the bit after it.
        const carried = mask + (mask & (0 - mask))
        this.poor.push(first + <i32>ctz(mask) - this.window, first + <i32>ctz(carried) + this.window)
        mask &= carried
      }
    }
  }

  private findGood(read: AlignedRead, good: Spans): Spans {
    const poor = this.poor
    const blocks = read.blocks.words
    good.size = 0
    for (let block = 0, run = 0; block < read.blocks.size; block += BLOCK_WORDS) {
      const position = blocks[block + BLOCK_POSITION]
      let index = blocks[block + BLOCK_READ_INDEX]
      const length = blocks[block + BLOCK_LENGTH]
      if (length < 0) {
        if (this.deletionsAlwaysPass || !poor.has(index)) good.push(position, position - length)
        continue
      }
      const toPosition = position - index
      const end = index + length
      while (run < poor.size && poor.bounds[run] < end) {
        good.push(index + toPosition, poor.bounds[run] + toPosition)
        index = max(index, poor.bounds[run + 1])
        if (index > end) break
        run += 2
      }
      good.push(index + toPosition, end + toPosition)
    }
    return good
  }
}

import { FLAG } from '../../formats/bam/record.js'
import type { IntervalList } from '../interval-list.js'
import type { Fragment } from '../scan/fragment.js'
import type { ReadEnds } from '../transcript-counts.js'
import { addInto } from './tally.js'

/** Longer reads are of single molecules, which no number of cycles ends. */
const LONGEST_READ = 1000

/** The bases of the reference that a read spans, less its introns. Adapter that the aligner clipped is not among them. */
export function alignedLength({ start, end }: Fragment, { bounds, size }: IntervalList): number {
  let length = end - start
  for (let i = 2; i < size; i += 2) length -= bounds[i]! - bounds[i - 1]!
  return length
}

export function isReversed({ first }: Fragment): boolean {
  return (first.flag & FLAG.reverse) !== 0
}

/** Counts pairs, and unpaired reads by their length. */
export class ReadEndTally {
  readonly ends: ReadEnds = {
    pairs: 0,
    loneMates: 0,
    unpaired: { end5: new Float64Array(LONGEST_READ + 1), end3: new Float64Array(LONGEST_READ + 1) },
  }

  /** `isMinus` is the strand of the fragment's transcript. */
  add(fragment: Fragment, length: number, isMinus: boolean): void {
    const { ends } = this
    if (fragment.second) {
      ends.pairs++
      return
    }
    if (fragment.first.flag & FLAG.paired) ends.loneMates++
    const byLength = isReversed(fragment) === isMinus ? ends.unpaired.end3 : ends.unpaired.end5
    // The longest reads still count towards the total, under a length that no read has.
    byLength[length <= LONGEST_READ ? length : 0]!++
  }

  merge({ pairs, loneMates, unpaired }: ReadEnds): void {
    const { ends } = this
    ends.pairs += pairs
    ends.loneMates += loneMates
    addInto(ends.unpaired.end5, unpaired.end5)
    addInto(ends.unpaired.end3, unpaired.end3)
  }
}

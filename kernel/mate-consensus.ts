import { AlignedRead } from './aligned-read'
import { Change, ChangeList, INSERTION } from './lists'
import { Spans } from './spans'

/** Merges the changes of two mates. A good base beats a poor one, and bases of equal quality that disagree give no call. */
export class MateConsensus {
  readonly changes: ChangeList = new ChangeList()
  /** Positions on which the mates disagree. */
  readonly disputed: Spans = new Spans()

  /** `goodA` and `goodB` are each mate's positions of good quality. */
  merge(a: AlignedRead, goodA: Spans, b: AlignedRead, goodB: Spans): void {
    const sizeA = a.changes.size
    const sizeB = b.changes.size
    this.changes.size = this.disputed.size = 0
    for (let i = 0, j = 0; i < sizeA || j < sizeB;) {
      const ofA = a.changes.at(i)
      const ofB = b.changes.at(j)
      const order: i64 = i === sizeA ? 1 : j === sizeB ? -1 : ofA.order - ofB.order
      if (order <= 0) i++
      if (order >= 0) j++
      if (order === 0 && ofA.kind === ofB.kind && ofA.length === ofB.length && ofA.base === ofB.base) {
        this.changes.pushCopy(ofA, ofA.isGood | ofB.isGood)
      } else if (order === 0 && ofA.kind === INSERTION && ofA.isGood === ofB.isGood) {
        // Two insertions of equal quality in one place cancel out.
      } else {
        if (order <= 0) this.settle(ofA, b, goodB, order === 0)
        if (order >= 0) this.settle(ofB, a, goodA, order === 0)
      }
    }
  }

  /** Settles a change that the other mate does not have. `hasOtherChange` is whether it has another there. */
  private settle(change: Change, other: AlignedRead, otherGood: Spans, hasOtherChange: bool): void {
    const start = change.position
    if (change.kind === INSERTION) {
      const isContradicted = hasOtherChange || (other.covered.has(start - 1) && other.covered.has(start))
      const isOtherGood = otherGood.has(start - 1) && otherGood.has(start)
      // The bases on either side are not in dispute, so they keep their depth.
      if (!isContradicted || (change.isGood && !isOtherGood)) this.changes.pushCopy(change, change.isGood)
      return
    }
    const end = start + change.length
    // This is 1 if the other mate has a good base there, 0 if it has a poor one, and -1 if it has none.
    const otherQuality = other.covered.overlaps(start, end) ? i32(otherGood.overlaps(start, end)) : -1
    if (change.isGood > otherQuality) this.changes.pushCopy(change, change.isGood)
    else if (change.isGood === otherQuality) this.disputed.push(start, end)
  }
}

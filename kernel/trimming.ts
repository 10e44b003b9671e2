import { Fragment } from './aligned-read'
import { Spans } from './spans'

const NO_START = -1
const NO_END = i32.MAX_VALUE

/** Finds the part of a fragment whose sequence comes from the enzyme and not from a primer. */
export class Trimmer {
  /** After `measure`, positions in [start, end) are kept. */
  start: i32 = NO_START
  end: i32 = NO_END
  /** The key is twice the reference's index, plus one for the right-hand sites of its primer pairs. */
  private readonly sites: Map<i32, Spans> = new Map<i32, Spans>()

  /** `randomBases` are cut from each fragment's 3' end. */
  constructor(private readonly randomBases: i32) {}

  /** Sites of one side of a reference come in rising order. */
  addSite(reference: i32, isRight: bool, start: i32, end: i32): void {
    // A reference has both lists or neither, though its primers may all be on one side.
    if (!this.sites.has(2 * reference)) {
      this.sites.set(2 * reference, new Spans())
      this.sites.set(2 * reference + 1, new Spans())
    }
    this.sites.get(2 * reference + i32(isRight)).push(start, end)
  }

  /** Returns whether anything is cut. */
  @inline
  measure(fragment: Fragment, covered: Spans): bool {
    this.start = NO_START
    this.end = NO_END
    if (this.sites.size > 0 && this.sites.has(2 * fragment.reference)) this.cutPrimerSites(fragment)
    if (this.randomBases > 0) this.cutRandomPrimer(fragment.isMinus, covered)
    return this.start !== NO_START || this.end !== NO_END
  }

  private cutPrimerSites(fragment: Fragment): void {
    const left = this.sites.get(2 * fragment.reference)
    const right = this.sites.get(2 * fragment.reference + 1)
    if (left.has(fragment.start)) this.start = left.bounds[left.rank(fragment.start)]
    if (right.has(fragment.end - 1)) this.end = right.bounds[right.rank(fragment.end - 1) - 1]
  }

  /** Counts covered positions, so that an intron uses up none of the primer. */
  private cutRandomPrimer(isMinus: bool, covered: Spans): void {
    for (let i = 0, left = this.randomBases; i < covered.size && left > 0; i += 2) {
      const span = isMinus ? i : covered.size - 2 - i
      const cut = min(left, covered.bounds[span + 1] - covered.bounds[span])
      if (isMinus) this.start = max(this.start, covered.bounds[span] + cut)
      else this.end = min(this.end, covered.bounds[span + 1] - cut)
      left -= cut
    }
  }
}

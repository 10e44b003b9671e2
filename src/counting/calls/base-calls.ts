import type { ReferenceList } from '../../core/references.js'
import { FLAG } from '../../formats/bam/record.js'
import { ChangeList } from '../change-list.js'
import { IntervalList } from '../interval-list.js'
import type { BaseFilters } from '../options.js'
import type { Fragment } from '../scan/fragment.js'
import { KernelView } from './kernel-view.js'
import { trimmerMaker } from './trimming.js'

/**
 * A fragment as a pileup sees it, each position once. A covered position holds the reference's base unless it is
 * among `changes`. `call` refills the fields.
 */
export class BaseCalls {
  /** Positions with a base or a deletion. */
  readonly covered = new IntervalList()
  /** Positions with a deletion, or with a base of at least `minBaseQuality`. */
  readonly good = new IntervalList()
  /** The changes are in rising order, and an insertion always follows a covered position. */
  readonly changes = new ChangeList()
  private readonly view: KernelView

  constructor(
    private readonly filters: BaseFilters,
    private readonly references: ReferenceList,
  ) {
    const newTrimmer = trimmerMaker(filters, references)
    this.view = new KernelView(null, (kernel) => {
      const calls = kernel.newBaseCalls(filters.minBaseQuality, newTrimmer(kernel))
      return () => kernel.writeBases(calls)
    })
  }

  call(fragment: Fragment): void {
    const coveredList = this.view.locate(fragment)
    const { words } = this.view
    const goodList = this.covered.read(words, coveredList)
    const changeList = this.good.read(words, goodList)
    this.changes.read(words, changeList)
  }

  /**
   * After `call`, where reverse transcription stopped: one base 5' of the read that is oriented like the RNA. -1 if
   * there is no such read, the base would be off the reference, or a primer and not the enzyme made that end.
   */
  stopOf(fragment: Fragment): number {
    const { first, second, isMinus } = fragment
    if (this.filters.primers.length > 0 && !this.covered.has(isMinus ? fragment.end - 1 : fragment.start))
      return -1
    const sense = isMinus ? FLAG.reverse : 0
    // Both are the same read, unless both mates have the RNA's orientation.
    const one = (first.flag & FLAG.reverse) === sense ? first : second
    const other = second && (second.flag & FLAG.reverse) === sense ? second : one
    if (!one || !other || (one.flag & FLAG.reverse) !== sense) return -1
    const stop = isMinus ? Math.max(one.end, other.end) : Math.min(one.start, other.start) - 1
    return stop < this.references.lengths[fragment.reference]! ? stop : -1
  }
}

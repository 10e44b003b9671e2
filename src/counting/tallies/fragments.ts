import type { Interval } from '../../core/references.js'
import { FLAG } from '../../formats/bam/record.js'
import type { FragmentCounts } from '../../core/counts.js'
import type { IntervalList } from '../interval-list.js'
import type { ReadFilters } from '../options.js'
import type { Fragment } from '../scan/fragment.js'
import { intervalLists } from '../scan/regions.js'

/** How many molecules lie on each strand of each reference. */
export class FragmentTally {
  /** The index into each of the three arrays is twice the reference's, plus one on `-`. */
  private readonly whole: Float64Array
  /** The records of pairs whose mates the scanner does not try to merge. */
  private readonly firstMates: Float64Array
  private readonly lastMates: Float64Array
  private readonly mergesMates: boolean
  private readonly regions: Map<number, IntervalList> | null

  constructor(
    { mates }: Pick<ReadFilters, 'mates'>,
    private readonly references: number,
    regions: readonly Interval[],
  ) {
    this.whole = new Float64Array(2 * references)
    this.firstMates = new Float64Array(2 * references)
    this.lastMates = new Float64Array(2 * references)
    this.mergesMates = mates === 'merge'
    this.regions = regions.length > 0 ? intervalLists(regions) : null
  }

  add(fragment: Fragment): void {
    const { reference } = fragment
    const { flag } = fragment.first
    // A supplementary record is a further piece of a read that counts by its primary record.
    if (flag & FLAG.supplementary) return
    // The scanner also hands over the fragments near a region.
    if (this.regions && !this.regions.get(reference)!.overlaps(fragment.start, fragment.end)) return
    const at = 2 * reference + Number(fragment.isMinus)
    const hasMappedMate = (flag & (FLAG.paired | FLAG.mateUnmapped)) === FLAG.paired
    if (!hasMappedMate || (this.mergesMates && !(flag & FLAG.secondary))) this.whole[at]!++
    else if (flag & FLAG.last) this.lastMates[at]!++
    else this.firstMates[at]!++
  }

  /** Mates that were not matched by name are taken to pair up as far as their numbers allow. */
  finish(): FragmentCounts {
    const onStrand = (isMinus: boolean): Float64Array =>
      Float64Array.from({ length: this.references }, (_, reference) => {
        const at = 2 * reference + Number(isMinus)
        return this.whole[at]! + Math.max(this.firstMates[at]!, this.lastMates[at]!)
      })
    return { '+': onStrand(false), '-': onStrand(true) }
  }
}

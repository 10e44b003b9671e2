import type { Interval, ReferenceList } from '../../core/references.js'
import { FLAG } from '../../formats/bam/record.js'
import type { FragmentCounts, FragmentFacts } from '../../core/counts.js'
import { primerSites } from '../calls/trimming.js'
import type { IntervalList } from '../interval-list.js'
import type { BaseFilters, ReadFilters } from '../options.js'
import type { Fragment, FragmentCursor } from '../scan/fragment.js'
import { intervalLists } from '../scan/regions.js'
import { addInto, type Tally } from './tally.js'

interface SavedFragments {
  facts: FragmentFacts
  whole: Float64Array
  firstMates: Float64Array
  lastMates: Float64Array
}

/** How many molecules lie on each strand of each reference. */
export class FragmentTally implements Tally<SavedFragments> {
  readonly facts: FragmentFacts = { hasMergedMates: false, hasSeparateMates: false, hasPrimerEnds: false }
  private readonly references: number
  /** The index into each of the three arrays is twice the reference's, plus one on `-`. */
  private readonly whole: Float64Array
  /** The records of pairs whose mates the scanner does not try to merge. */
  private readonly firstMates: Float64Array
  private readonly lastMates: Float64Array
  /** What was loaded early goes here, because the compiler removes a load whose value is not used. */
  private readonly prefetched = new Float64Array(1)
  private readonly mergesMates: boolean
  private readonly regions: Map<number, IntervalList> | null
  /** The left-hand primer sites, and the right-hand ones. */
  private readonly sites: Map<number, IntervalList>[] | null

  constructor(
    { mates, primers }: Pick<ReadFilters & BaseFilters, 'mates' | 'primers'>,
    referenceList: ReferenceList,
    regions: readonly Interval[],
  ) {
    const references = (this.references = referenceList.names.length)
    const pairs = primerSites(primers, referenceList)
    this.sites =
      pairs.length > 0 ? [0, 1].map((side) => intervalLists(pairs.flatMap((pair) => pair[side] ?? []))) : null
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
    this.noteKind(fragment, hasMappedMate)
    if (!hasMappedMate || (this.mergesMates && !(flag & FLAG.secondary))) this.whole[at]!++
    else if (flag & FLAG.last) this.lastMates[at]!++
    else this.firstMates[at]!++
  }

  addRound(round: FragmentCursor): void {
    // In a tight loop, the cache misses of unsorted reads overlap.
    const { whole } = this
    let loaded = 0
    for (round.index = 0; round.index < round.count; round.index++) loaded += whole[2 * round.reference]!
    this.prefetched[0] = loaded
    for (round.index = 0; round.index < round.count; round.index++) this.add(round)
  }

  save(): SavedFragments {
    const { facts, whole, firstMates, lastMates } = this
    return { facts, whole, firstMates, lastMates }
  }

  merge(saved: SavedFragments): void {
    const { facts } = this
    facts.hasMergedMates ||= saved.facts.hasMergedMates
    facts.hasSeparateMates ||= saved.facts.hasSeparateMates
    facts.hasPrimerEnds ||= saved.facts.hasPrimerEnds
    addInto(this.whole, saved.whole)
    addInto(this.firstMates, saved.firstMates)
    addInto(this.lastMates, saved.lastMates)
  }

  /** Mates that were not matched by name are taken to pair up as far as their numbers allow. */
  finish(): FragmentCounts {
    const onStrand = (isMinus: boolean): Float64Array =>
      new Float64Array(this.references).map((_, reference) => {
        const at = 2 * reference + Number(isMinus)
        return this.whole[at]! + Math.max(this.firstMates[at]!, this.lastMates[at]!)
      })
    return { '+': onStrand(false), '-': onStrand(true) }
  }

  private noteKind(fragment: Fragment, hasMappedMate: boolean): void {
    const { facts, sites } = this
    if (hasMappedMate) {
      if (fragment.records > 1) facts.hasMergedMates = true
      else facts.hasSeparateMates = true
    }
    if (sites === null || facts.hasPrimerEnds) return
    const { reference, start, end } = fragment
    if (sites[0]!.get(reference)?.has(start) || sites[1]!.get(reference)?.has(end - 1))
      facts.hasPrimerEnds = true
  }
}

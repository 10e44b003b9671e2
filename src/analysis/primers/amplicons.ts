import { groupBy } from '../../core/group-by.js'
import type { PrimerSite } from '../../core/primers.js'
import { type Interval, mergeIntervals, type ReferenceList } from '../../core/references.js'
import type { PrimerPair } from '../../counting/options.js'

/**
 * An aligner carries a read on into its adapter or tail for as long as that matches by chance, which one read in four
 * does for a base. Only a fragment that ends inside a site is cut, so each site reaches this much further outwards.
 */
export const OUTWARD_REACH = 5

/** The sites of one amplicon on one reference, or those that belong to none that the file names. */
function pairsOf(sites: readonly PrimerSite[], { names, lengths }: ReferenceList): PrimerPair[] {
  const index = sites[0]!.reference
  const lefts = mergeIntervals(sites.filter(({ strand }) => strand === '+'))
  const rights = mergeIntervals(sites.filter(({ strand }) => strand === '-'))
  const pairOf = (left: Interval | null, right: Interval | null): PrimerPair => ({
    reference: names[index]!,
    forward: left && [Math.max(0, left.start - OUTWARD_REACH) + 1, left.end],
    reverse: right && [right.start + 1, Math.min(lengths[index]!, right.end + OUTWARD_REACH)],
  })
  if (lefts.length === rights.length && lefts.every(({ end }, i) => end <= rights[i]!.start))
    return lefts.map((left, i) => pairOf(left, rights[i]!))
  return [...lefts.map((left) => pairOf(left, null)), ...rights.map((right) => pairOf(null, right))]
}

/** `counting.primers` for these sites. Alternative primers that overlap make one site. */
export function primerPairs(sites: readonly PrimerSite[], references: ReferenceList): PrimerPair[] {
  return [...groupBy(sites, ({ reference }) => reference).values()].flatMap((onReference) => {
    const groups = [...groupBy(onReference, ({ primer }) => primer.pair?.amplicon).values()]
    const hasBothEnds = (group: PrimerSite[]): boolean =>
      group.some(({ strand }) => strand !== group[0]!.strand)
    const others = groups.filter((group) => !hasBothEnds(group)).flat()
    return [...groups.filter(hasBothEnds), others].flatMap((group) =>
      group.length > 0 ? pairsOf(group, references) : [],
    )
  })
}

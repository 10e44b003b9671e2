// Turns the primer sites of single ends into the entries of `counting.primers`.
import type { PrimerSites } from '../../../core/diagnosis.js'
import { groupBy } from '../../../core/group-by.js'
import type { ReferenceList } from '../../../core/references.js'
import { anchorPosition } from './amplicon-ends.js'
import { inwards, LEFT, type Side } from './read-ends.js'

/** The two sites of an amplicon lie as far apart as its fragments are long, to within this share. */
const LENGTH_TOLERANCE = 0.25

/** `first` and `last` are 0-based, and both are part of the site. */
export interface Site {
  reference: number
  side: Side
  first: number
  last: number
  /** The usual length of the fragments that end in it. */
  fragmentLength: number
}

/** Sites for the references of a designed library that the sample happens to miss. */
export function sitesByDesign(
  { lengths }: ReferenceList,
  seen: ReadonlySet<number>,
  side: Side,
  anchor: number,
  primerLength: number,
): Site[] {
  return lengths.flatMap((length, reference) => {
    if (seen.has(reference) || anchor + 2 * primerLength > length) return []
    const outermost = anchorPosition(side, anchor, length)
    const innermost = outermost + inwards(side) * (primerLength - 1)
    const first = Math.min(outermost, innermost)
    return { reference, side, first, last: first + primerLength - 1, fragmentLength: length }
  })
}

/** The index of the right site that closes the amplicon of `left`, or -1. */
function findPartner(left: Site, rights: readonly Site[], isOnlyPair: boolean): number {
  let partner = -1
  let leastMisfit = isOnlyPair ? Infinity : LENGTH_TOLERANCE * left.fragmentLength
  rights.forEach((right, index) => {
    const misfit = Math.abs(right.last + 1 - left.first - left.fragmentLength)
    if (right.first <= left.last || misfit > leastMisfit) return
    partner = index
    leastMisfit = misfit
  })
  return partner
}

/** A site without a partner is an entry of its own. The trimmer treats both alike. */
export function pairSites(sites: readonly Site[], { names }: ReferenceList): PrimerSites[] {
  const range = (site: Site | undefined): number[] | null => (site ? [site.first + 1, site.last + 1] : null)
  const sorted = sites.toSorted((a, b) => a.reference - b.reference || a.first - b.first)
  const pairs: PrimerSites[] = []
  for (const [index, ofReference] of groupBy(sorted, (site) => site.reference)) {
    const reference = names[index]!
    const rights = ofReference.filter(({ side }) => side !== LEFT)
    for (const left of ofReference) {
      if (left.side !== LEFT) continue
      const partner = findPartner(left, rights, ofReference.length === 2)
      const right = partner < 0 ? undefined : rights.splice(partner, 1)[0]
      pairs.push({ reference, forward: range(left), reverse: range(right) })
    }
    for (const right of rights) pairs.push({ reference, forward: null, reverse: range(right) })
  }
  return pairs
}

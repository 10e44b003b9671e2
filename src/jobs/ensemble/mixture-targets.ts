import { Fragments, type Stretch } from '../../analysis/ensembles/mixture/fragments.js'
import { chooseRegions } from '../../analysis/ensembles/mixture/regions.js'
import { InputError } from '../../core/errors.js'
import { type Range, type ReferenceList, type Strand, toIntervals } from '../../core/references.js'
import { formatCount } from '../../core/wording.js'
import type { ReadVectors } from '../../counting/read-vectors.js'
import { isBounded } from './mixture-plan.js'
import { pooledWords } from './samples.js'

/** Each writes several artifacts. */
const MOST_REGIONS = 1000

/** One strand of one reference, and where on it to fit. */
export interface Target {
  reference: number
  strand: Strand
  treated: Fragments
  /** Empty if it was left to the coverage, and that is thin everywhere. */
  stretches: Stretch[]
}

/** For each reference that is named, its ranges. Null stands for whatever is covered well. */
function wishesOf(regions: readonly Range[], fasta: ReferenceList): Map<number, (Stretch | null)[]> {
  const wishes = new Map<number, (Stretch | null)[]>()
  toIntervals(regions, fasta, 'regions').forEach(({ reference, start, end }, at) => {
    if (!wishes.has(reference)) wishes.set(reference, [])
    wishes.get(reference)!.push(isBounded(regions[at]!) ? { start, end } : null)
  })
  return wishes
}

function distinctInOrder(stretches: Stretch[]): Stretch[] {
  const byBounds = new Map(stretches.map((stretch) => [`${stretch.start}-${stretch.end}`, stretch]))
  return [...byBounds.values()].sort((a, b) => a.start - b.start || a.end - b.end)
}

/** In the FASTA's order: each strand that has reads, or `+` of a reference that was asked for and has none. */
export function targetsOf(
  treated: readonly ReadVectors[],
  regions: readonly Range[],
  fasta: ReferenceList,
): Target[] {
  const wordsOf = pooledWords(treated)
  const withReads = new Set(treated.flat().map(({ reference, strand }) => strand + reference))
  const wishes = wishesOf(regions, fasta)
  const targets = fasta.names.flatMap((_, reference) => {
    if (wishes.size > 0 && !wishes.has(reference)) return []
    const strands = (['+', '-'] as const).filter((strand) => withReads.has(strand + reference))
    if (strands.length === 0 && wishes.size > 0) strands.push('+')
    return strands.map((strand) => {
      const fragments = new Fragments(wordsOf({ reference, strand }), strand)
      const wanted = [...new Set(wishes.get(reference) ?? [null])]
      const stretches = distinctInOrder(wanted.flatMap((stretch) => stretch ?? chooseRegions(fragments)))
      return { reference, strand, treated: fragments, stretches }
    })
  })
  const count = targets.reduce((sum, { stretches }) => sum + stretches.length, 0)
  if (count <= MOST_REGIONS) return targets
  throw new InputError('LIMIT_EXCEEDED', {
    message: `There are ${formatCount(count)} regions to fit, and one job takes ${formatCount(MOST_REGIONS)}. Name fewer references or ranges in "regions".`,
    details: { regions: count, limit: MOST_REGIONS },
  })
}

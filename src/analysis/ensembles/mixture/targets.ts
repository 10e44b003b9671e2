import { InputError } from '../../../core/errors.js'
import { type Range, type ReferenceList, type Strand, toIntervals } from '../../../core/references.js'
import type { StrandedInterval } from '../../../core/tracks.js'
import { formatCount, quote } from '../../../core/wording.js'
import type { ReadVectors } from '../../../counting/read-vectors.js'
import { pooledWords } from '../pooled-reads.js'
import { Fragments, type Stretch } from './fragments.js'
import { LONGEST_REGION } from './limits.js'
import { chooseRegions } from './regions.js'

/** Each writes several artifacts. */
const MOST_REGIONS = 1000

/** One strand of one reference, and where on it to fit. */
export interface Target {
  reference: number
  strand: Strand
  /** The treated fragments on the strand. */
  reads: number
  /** Empty if it was left to the coverage, and that is thin everywhere. */
  stretches: Stretch[]
}

/** Without either bound, a range asks only for its reference. */
function isBounded({ start, end }: Range): boolean {
  return start !== undefined || end !== undefined
}

/** Refuses a range that is too long to be fitted as it is. */
export function checkRegionLengths(regions: readonly Range[], fasta: ReferenceList): void {
  const long = toIntervals(regions.filter(isBounded), fasta, 'regions').find(
    ({ start, end }) => end - start > LONGEST_REGION,
  )
  if (!long) return
  const reference = fasta.names[long.reference]!
  throw new InputError('LIMIT_EXCEEDED', {
    message:
      `The region ${long.start + 1}–${long.end} of ${quote(reference)} is longer than ${formatCount(LONGEST_REGION)} bases. ` +
      'Give a shorter one, or the reference alone to have it cut into windows.',
    details: { reference, limit: LONGEST_REGION },
  })
}

/** For each reference that is named, its ranges. Null stands for whatever is covered well. */
function rangesByReference(regions: readonly Range[], fasta: ReferenceList): Map<number, (Stretch | null)[]> {
  const ranges = new Map<number, (Stretch | null)[]>()
  toIntervals(regions, fasta, 'regions').forEach(({ reference, start, end }, at) => {
    if (!ranges.has(reference)) ranges.set(reference, [])
    ranges.get(reference)!.push(isBounded(regions[at]!) ? { start, end } : null)
  })
  return ranges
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
  const requested = rangesByReference(regions, fasta)
  const targets = fasta.names.flatMap((_, reference) => {
    if (requested.size > 0 && !requested.has(reference)) return []
    const strands = (['+', '-'] as const).filter((strand) => withReads.has(strand + reference))
    if (strands.length === 0 && requested.size > 0) strands.push('+')
    return strands.map((strand) => {
      const fragments = new Fragments(wordsOf({ reference, strand }), strand)
      const wanted = [...new Set(requested.get(reference) ?? [null])]
      const stretches = distinctInOrder(wanted.flatMap((stretch) => stretch ?? chooseRegions(fragments)))
      return { reference, strand, reads: fragments.offsets.length, stretches }
    })
  })
  const count = targets.reduce((sum, { stretches }) => sum + stretches.length, 0)
  if (count <= MOST_REGIONS) return targets
  throw new InputError('LIMIT_EXCEEDED', {
    message: `There are ${formatCount(count)} regions to fit, and one job takes ${formatCount(MOST_REGIONS)}. Name fewer references or ranges in "regions".`,
    details: { regions: count, limit: MOST_REGIONS },
  })
}

/** Splits the targets' regions, in their order, into at most `most` batches of nearly equal size. */
export function batchRegions(targets: readonly Target[], most: number): StrandedInterval[][] {
  const regions = targets.flatMap(({ reference, strand, stretches }) =>
    stretches.map(({ start, end }) => ({ reference, strand, start, end })),
  )
  const count = Math.min(most, regions.length)
  const boundary = (batch: number): number => Math.floor((batch * regions.length) / count)
  return Array.from({ length: count }, (_, batch) => regions.slice(boundary(batch), boundary(batch + 1)))
}

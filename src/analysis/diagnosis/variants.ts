// Positions at which the RNA differs from the FASTA. docs/methods/reactivity.md has the method.
import { BASE_CODES, BASE_LETTERS, OTHER_BASE } from '../../core/bases.js'
import type { EventCounts } from '../../core/counts.js'
import type { Finding, Variant } from '../../core/diagnosis.js'
import { indexByName, type ReferenceList } from '../../core/references.js'
import { mayHold, project, type Segment, slotOf, type Tracks, unionTracks } from '../../core/tracks.js'
import { formatCount, listSome, quote } from '../../core/wording.js'
import { poolOf } from '../../stats/pool.js'

/** What was read at each position. The `events` and the `pileup` of a count are both such. */
export interface AlleleCounts extends Pick<EventCounts, 'tracks' | 'bases'> {
  deletions: Float64Array | Uint32Array
}

/** The sample that variants are sought in. The untreated one is the better, if there is one. */
export type VariantSource = 'treated' | 'untreated'

/**
 * The share of the reads that one change must exceed. Sequencing errors stay well below a tenth. A probe's hottest
 * sites reach a fifth in all their changes together.
 */
const LEAST_SHARE: Record<VariantSource, number> = { untreated: 0.1, treated: 0.2 }
/** The enzyme answers an adduct or a natural modification with a mixture of changes, and a variant with one. */
const LEAST_DOMINANCE = 0.8
/** A heavily probed or noisy sample raises the bar to this many times the rate of its hot positions. */
const TIMES_HOT_RATE = 3
const HOT_QUANTILE = 0.95
/** Above this share, the reads' own consensus differs from the FASTA, whatever the probe or the noise. */
const MAJORITY = 0.5
/** With fewer reads, a few PCR copies of one molecule could make a variant. */
const LEAST_DEPTH = 20
const STANDARD_ERRORS = 3
/** A position of a homopolymer shares in the run's deletion if this share of its reads lack it. */
const LEAST_PART_OF_RUN = 0.05
const MOST_LISTED = 1000
const DELETION = '-'

/** The commonest change at a position, or the deletions of a whole homopolymer. */
interface Candidate {
  segment: Segment
  slots: number[]
  variant: string
  count: number
  changes: number
  depth: number
}

/** The sum of both. Neither is changed. */
export function addAlleles(total: AlleleCounts | undefined, next: AlleleCounts): AlleleCounts {
  if (!total) return { tracks: next.tracks, bases: next.bases, deletions: next.deletions }
  const tracks = unionTracks([total.tracks, next.tracks])
  const bases = new Uint32Array(4 * tracks.letters.length)
  const deletions = new Float64Array(tracks.letters.length)
  for (const one of [total, next]) {
    const ownBases = project(one.bases, one.tracks.segments, tracks.segments, { width: 4 })
    const ownDeletions = project(one.deletions, one.tracks.segments, tracks.segments)
    for (let at = 0; at < bases.length; at++) bases[at]! += ownBases[at]!
    for (let slot = 0; slot < deletions.length; slot++) deletions[slot]! += ownDeletions[slot]!
  }
  return { tracks, bases, deletions }
}

function depthAt({ bases, deletions }: AlleleCounts, slot: number): number {
  const at = 4 * slot
  return bases[at]! + bases[at + 1]! + bases[at + 2]! + bases[at + 3]! + deletions[slot]!
}

function codeAt({ tracks }: AlleleCounts, slot: number): number {
  return BASE_CODES[tracks.letters[slot]!]!
}

/** NaN where there is too little to judge by. */
function changeRateAt(counts: AlleleCounts, slot: number): number {
  const code = codeAt(counts, slot)
  const depth = depthAt(counts, slot)
  return code === OTHER_BASE || depth < LEAST_DEPTH ? NaN : 1 - counts.bases[4 * slot + code]! / depth
}

function substitutionAt(counts: AlleleCounts, segment: Segment, slot: number): Candidate {
  const code = codeAt(counts, slot)
  const read = counts.bases.subarray(4 * slot, 4 * slot + 4)
  const others = [0, 1, 2, 3].filter((base) => base !== code)
  const commonest = others.reduce((best, base) => (read[base]! > read[best]! ? base : best))
  const depth = depthAt(counts, slot)
  const variant = BASE_LETTERS[commonest]!
  return { segment, slots: [slot], variant, count: read[commonest]!, changes: depth - read[code]!, depth }
}

/** Counting may spread a deletion over the homopolymer that it lies in, so the slots [from, to) are judged as one. */
function deletionIn(counts: AlleleCounts, segment: Segment, from: number, to: number): Candidate {
  const candidate: Candidate = { segment, slots: [], variant: DELETION, count: 0, changes: 0, depth: 0 }
  for (let slot = from; slot < to; slot++) {
    const depth = depthAt(counts, slot)
    if (depth < LEAST_DEPTH || counts.deletions[slot]! < LEAST_PART_OF_RUN * depth) continue
    candidate.slots.push(slot)
    candidate.count += counts.deletions[slot]!
    candidate.changes += changeRateAt(counts, slot) * depth
    candidate.depth = Math.max(candidate.depth, depth)
  }
  return candidate
}

/** The lower end of Wilson's interval for the change's share of the reads. */
function leastShareOf({ count, depth }: Candidate): number {
  const share = Math.min(count / depth, 1)
  const weight = STANDARD_ERRORS ** 2 / depth
  return (share + weight / 2 - Math.sqrt(weight * (share * (1 - share) + weight / 4))) / (1 + weight)
}

function isVariant(candidate: Candidate, leastShare: number): boolean {
  const share = leastShareOf(candidate)
  const isDominant = candidate.count >= LEAST_DOMINANCE * candidate.changes
  return share > MAJORITY || (isDominant && share > leastShare)
}

/** The changes that pass the fixed bar, and how many positions had the depth to be searched. */
function search(counts: AlleleCounts, leastShare: number): { candidates: Candidate[]; searched: number } {
  const candidates: Candidate[] = []
  const consider = (candidate: Candidate): void => {
    if (isVariant(candidate, leastShare)) candidates.push(candidate)
  }
  const { bases, deletions } = counts
  const { letters } = counts.tracks
  let searched = 0
  for (const segment of counts.tracks.segments) {
    const end = segment.offset + segment.end - segment.start
    let runEnd = segment.offset
    for (let slot = segment.offset; slot < end; slot++) {
      // Nearly every position ends here, so this part calls nothing.
      const at = 4 * slot
      const depth = bases[at]! + bases[at + 1]! + bases[at + 2]! + bases[at + 3]! + deletions[slot]!
      const code = BASE_CODES[letters[slot]!]!
      if (depth < LEAST_DEPTH || code === OTHER_BASE) continue
      searched++
      if (bases[at + code]! < (1 - leastShare) * depth) consider(substitutionAt(counts, segment, slot))
      if (slot < runEnd || deletions[slot]! < LEAST_PART_OF_RUN * depth) continue
      runEnd = slot + 1
      while (runEnd < end && codeAt(counts, runEnd) === code) runEnd++
      consider(deletionIn(counts, segment, slot, runEnd))
    }
  }
  return { candidates, searched }
}

/** The rates of the positions that are no candidates. */
function otherRates(counts: AlleleCounts, candidates: readonly Candidate[]): Float64Array {
  const rates = new Float64Array(counts.deletions.length)
  for (let slot = 0; slot < rates.length; slot++) rates[slot] = changeRateAt(counts, slot)
  for (const { slots } of candidates) for (const slot of slots) rates[slot] = NaN
  let known = 0
  for (const rate of rates) if (!Number.isNaN(rate)) rates[known++] = rate
  return rates.subarray(0, known)
}

/** `index` is that of its reference. */
type PlacedVariant = Omit<Variant, 'reference'> & { index: number }

function placedVariants(counts: AlleleCounts, candidates: readonly Candidate[]): PlacedVariant[] {
  return candidates.flatMap(({ segment, slots, variant, count, depth }) =>
    slots.map((slot) => ({
      index: segment.reference,
      position: segment.start + slot - segment.offset + 1,
      base: BASE_LETTERS[codeAt(counts, slot)]!,
      variant,
      rate: variant === DELETION ? counts.deletions[slot]! / depthAt(counts, slot) : count / depth,
    })),
  )
}

/** In the order of the FASTA. A position that was found on both strands is listed once. */
function variantsOf(found: PlacedVariant[], { names }: ReferenceList): Variant[] {
  found.sort((a, b) => a.index - b.index || a.position - b.position || b.rate - a.rate)
  return found
    .filter(({ index, position }, i) => index !== found[i - 1]?.index || position !== found[i - 1]!.position)
    .map(({ index, ...variant }) => ({ reference: names[index]!, ...variant }))
}

/** The first few, such as `"rna" 57 (A to G, 46%)`. */
export function nameVariants(variants: readonly Variant[]): string {
  return listSome(
    variants.map(({ reference, position, base, variant, rate }) => {
      const change = variant === DELETION ? `${base} deleted` : `${base} to ${variant}`
      return `${quote(reference)} ${position} (${change}, ${Math.round(100 * rate)}%)`
    }),
  )
}

/** Finds the positions with one dominant substitution or deletion, at a rate that neither errors nor a probe give. */
export function findVariants(counts: AlleleCounts, source: VariantSource): Finding<Variant[]> {
  return findVariantsInParts([() => counts], source)
}

/** The same for counts that are loaded a part at a time. */
export function findVariantsInParts(
  parts: readonly (() => AlleleCounts)[],
  source: VariantSource,
): Finding<Variant[]> {
  const searches = parts.map((load) => ({ load, ...search(load(), LEAST_SHARE[source]) }))
  const searched = searches.reduce((sum, one) => sum + one.searched, 0)
  if (searched === 0) {
    const evidence = `No position has the bases of ${LEAST_DEPTH} or more ${source} reads, which it takes to find a variant.`
    return { value: null, evidence }
  }
  const rated = searches.some(({ candidates }) => candidates.length > 0)
    ? searches.filter((one) => one.searched > 0)
    : []
  const rates = poolOf(
    rated.map(
      ({ load, candidates }) =>
        () =>
          otherRates(load(), candidates),
    ),
  )
  const raised = rates.size > 0 ? TIMES_HOT_RATE * rates.quantile(HOT_QUANTILE) : 0
  const leastShare = Math.min(Math.max(LEAST_SHARE[source], raised), MAJORITY)
  const found = searches.flatMap(({ load, candidates }) => {
    const kept = candidates.filter((candidate) => isVariant(candidate, leastShare))
    return kept.length > 0 ? placedVariants(load(), kept) : []
  })
  const value = variantsOf(found, parts[0]!().tracks.references)
  const evidence =
    `Of ${formatCount(searched)} positions with ${LEAST_DEPTH} or more ${source} reads, ` +
    `${value.length === 0 ? 'none' : formatCount(value.length)} ${value.length > 1 ? 'have' : 'has'} one dominant ` +
    `substitution or deletion in clearly more than ${Math.round(100 * leastShare)}% of them` +
    (value.length > 0 ? `: ${nameVariants(value)}.` : '.')
  return { value, evidence }
}

/** The finding as a summary lists it. */
export function listedVariants({ value, evidence }: Finding<Variant[]>): Finding<Variant[]> {
  if (!value || value.length <= MOST_LISTED) return { value, evidence }
  return {
    value: value.slice(0, MOST_LISTED),
    evidence: `${evidence} The first ${formatCount(MOST_LISTED)} are listed.`,
  }
}

/** Visits the slots of each variant, with its index: one for each strand on which the tracks hold its position. */
type VariantVisitor = (tracks: Tracks, visit: (slot: number, index: number) => void) => void

/** The names are looked up once, for any number of parts. */
export function variantVisitor(references: ReferenceList, variants: readonly Variant[]): VariantVisitor {
  const indexOf = variants.length > 0 ? indexByName(references) : null
  const indices = variants.map(({ reference }) => indexOf!.get(reference)!)
  return (tracks, visit) =>
    indices.forEach((reference, index) => {
      if (!mayHold(tracks, reference)) return
      for (const strand of ['+', '-'] as const) {
        const slot = slotOf(tracks.segments, reference, strand, variants[index]!.position - 1)
        if (slot >= 0) visit(slot, index)
      }
    })
}

/** The slots of each variant. */
export function variantSlots(tracks: Tracks, variants: readonly Variant[]): number[][] {
  const slots = variants.map((): number[] => [])
  variantVisitor(tracks.references, variants)(tracks, (slot, index) => slots[index]!.push(slot))
  return slots
}

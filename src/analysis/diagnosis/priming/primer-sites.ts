// Decides which ends of an amplicon have a primer, and how long it is.
import type { Chemistry, Finding, PrimerSites } from '../../../core/diagnosis.js'
import { formatCount, formatPercent } from '../../../core/wording.js'
import { quantile } from '../../../stats/quantiles.js'
import { type AmpliconEnd, type AmpliconEnds, isShown } from './amplicon-ends.js'
import {
  type EndPool,
  LONGEST_PRIMER,
  lowerCaseLengths,
  measureEndRates,
  SHORTEST_PRIMER,
} from './end-rates.js'
import type { Anchors } from './layout.js'
import {
  type Interior,
  lengthLikelihoods,
  lengthPosteriors,
  lengthPrior,
  measureInterior,
} from './primer-lengths.js'
import { inwards, LEFT, type ReadEnds, SIDES } from './read-ends.js'
import { pairSites, type Site, sitesByDesign } from './site-pairs.js'

/** The chance of a primer before the rates are seen. A FASTA often leaves the primers out. */
const PRIMER_CHANCE = 0.5
/** The same where reads only ran out of cycles, inside the reference. */
const PRIMER_CHANCE_AT_FULL_READS = 0.02
/** A primer is sure above this chance, and surely absent below its complement. */
const SURE = 0.95
/** The answer is left open if ends that are not sure hold more than this share of the records. */
const MOST_DOUBT = 2 / 3
const MOST_DOUBT_OF_NONE = 0.1
/** A site is long enough with this chance, since one too short leaves false zeros. */
const LENGTH_QUANTILE = 0.8
/** Primers of different sequences differ in length, and their pooled rate rises at about the mean. */
const MIXED_MARGIN = 1
/** Outside a tiling, an end with fewer records than this share of its amplicon's main end is a by-product. */
const LEAST_END_SHARE = 0.2
/** Lower case marks a primer if it is this long and this near to the reference's end. Repeats are longer. */
const SHORTEST_MARK = 8
const LONGEST_MARK = 60
/** Lower case inside a reference may be a repeat, so it only makes its length this many times as likely. */
const MARK_ODDS = 50
/** Reads on fewer of the references than this are a few amplicons in a large FASTA, and say nothing of the rest. */
const LEAST_SEEN_SHARE = 0.005
/** The most that `counting.primers` takes. */
const MOST_PAIRS = 100_000

export interface Amplicons {
  ends: AmpliconEnds
  anchors: Anchors
  isTiled: boolean
}

/** `length` is 0 for an end without a primer. */
interface Call {
  end: AmpliconEnd
  pool: EndPool
  length: number
  isSure: boolean
  isMarked: boolean
}

/** `ends` are those of one side, in rising order. */
function withoutByProducts(ends: readonly AmpliconEnd[]): AmpliconEnd[] {
  const isDwarfedFrom = (index: number, step: number): boolean => {
    const end = ends[index]!
    for (let i = index + step; ends[i]?.reference === end.reference; i += step) {
      const other = ends[i]!
      if (end.records < LEAST_END_SHARE * other.records) return Math.abs(other.key - end.key) < other.length
    }
    return false
  }
  return ends.filter((end, i) => end.isAnchored || !isDwarfedFrom(i, -inwards(end.side)))
}

function lengthOf(posterior: Float64Array): number {
  let left = LENGTH_QUANTILE * (1 - posterior[0]!)
  let length = SHORTEST_PRIMER
  while (length < LONGEST_PRIMER && (left -= posterior[length]!) > 0) length++
  return length
}

/** `pools` are those of one side. */
function callEnds(files: readonly ReadEnds[], pools: readonly EndPool[], interior: Interior | null): Call[] {
  const { lengths } = files[0]!.sample.references
  const offsetOf = ({ side, reference, position }: AmpliconEnd): number =>
    side === LEFT ? position : lengths[reference]! - 1 - position
  const marks = pools.map((pool) => lowerCaseLengths(files, pool.ends))
  const priors = pools.map(({ ends: [end], isMixed }, i) => {
    const prior = lengthPrior(
      isShown(end!) || offsetOf(end!) === 0 ? PRIMER_CHANCE : PRIMER_CHANCE_AT_FULL_READS,
    )
    const mark = marks[i]![0]!
    if (!isMixed && mark >= SHORTEST_PRIMER && mark <= LONGEST_PRIMER) prior[mark]! *= MARK_ODDS
    return prior
  })
  const likelihoods = pools.map((pool) =>
    interior ? lengthLikelihoods(pool, interior) : new Float64Array(LONGEST_PRIMER + 1).fill(1),
  )
  return lengthPosteriors(likelihoods, priors).flatMap((posterior, i) => {
    const pool = pools[i]!
    const chance = 1 - posterior[0]!
    const length = chance > 0.5 ? lengthOf(posterior) + (pool.isMixed ? MIXED_MARGIN : 0) : 0
    const isSure = Math.max(chance, 1 - chance) >= SURE
    return pool.ends.map((end, j) => {
      const mark = marks[i]![j]!
      const isMarked = mark >= SHORTEST_MARK && offsetOf(end) + mark <= LONGEST_MARK
      return { end, pool, length: isMarked ? mark : length, isSure: isSure || isMarked, isMarked }
    })
  })
}

function siteOf({ end, length }: Call, referenceLength: number): Site {
  const { reference, side, position, outermost } = end
  const innermost = Math.max(0, Math.min(referenceLength - 1, position + inwards(side) * (length - 1)))
  return {
    reference,
    side,
    first: Math.min(outermost, innermost),
    last: Math.max(outermost, innermost),
    fragmentLength: end.length,
  }
}

function describe(primed: readonly Call[], all: readonly Call[], interior: Interior | null): string {
  const marked = primed.filter(({ isMarked }) => isMarked).length
  const measured = primed.filter(({ isMarked }) => !isMarked)
  const doubtful = all.filter(({ isSure }) => !isSure).length
  const of = (count: number): string => `${formatCount(count)} of ${formatCount(all.length)} amplicon ends`
  let events = 0
  let depth = 0
  for (const [pool, length] of new Map(measured.map(({ pool, length }) => [pool, length]))) {
    for (let d = 0; d < length; d++) {
      events += pool.events[d]!
      depth += pool.depth[d]!
    }
  }
  return [
    marked > 0 && `The FASTA marks a primer site in lower case at ${of(marked)}.`,
    interior &&
      depth > 0 &&
      `At ${of(measured.length)} the treated rate drops to ${formatPercent(events / depth)}, ` +
        `from ${formatPercent(interior.mean)} further in.`,
    doubtful > 0 && `At ${of(doubtful)} the reads leave doubt, and the likelier answer was taken.`,
  ]
    .filter(Boolean)
    .join(' ')
}

/** `files` are the treated ones. */
export function findPrimerSites(
  files: readonly ReadEnds[],
  { ends, anchors, isTiled }: Amplicons,
  signal: Chemistry['signal']['value'],
): Finding<PrimerSites[]> {
  const pools = SIDES.map((side) =>
    measureEndRates(files, side, isTiled ? ends[side] : withoutByProducts(ends[side]), {
      countsStops: signal === 'stop',
      isTiled,
      anchor: anchors[side],
    }),
  )
  if (pools.flat().length === 0)
    return { value: null, evidence: 'No end is shared by enough treated reads to look for a primer there.' }
  const interior = measureInterior(pools.flat())
  const calls = pools.flatMap((ofSide) => callEnds(files, ofSide, interior))
  const primed = calls.filter(({ length }) => length > 0)
  const recordsOf = (some: readonly Call[]): number => some.reduce((sum, { end }) => sum + end.records, 0)
  // That there is no primer where reads merely stopped says nothing of how well the reads would show one.
  const weighed = calls.filter(({ end, length }) => length > 0 || isShown(end))
  const doubtful = recordsOf(weighed.filter(({ isSure }) => !isSure))
  // A likely site is worth cutting, since it costs only quiet positions. To say that there is none takes more.
  if (doubtful > (primed.length > 0 ? MOST_DOUBT : MOST_DOUBT_OF_NONE) * recordsOf(weighed)) {
    return {
      value: null,
      evidence: 'The treated reads hold too little signal to tell a primer site from unreactive bases.',
    }
  }
  if (primed.length === 0) {
    if (signal === null || !interior)
      return {
        value: null,
        evidence: 'The reads show no clear signal, against which a primer site would stand out.',
      }
    return {
      value: [],
      evidence: `At no end of an amplicon does the treated rate, ${formatPercent(interior.mean)}, drop for a primer’s length.`,
    }
  }
  const { references } = files[0]!.sample
  const sites = primed.map((call) => siteOf(call, references.lengths[call.end.reference]!))
  const inferred = SIDES.flatMap((side) => {
    const anchored = calls.filter(({ end }) => end.side === side && end.isAnchored)
    const lengths = anchored.map(({ length }) => length).filter((length) => length > 0)
    const anchor = anchors[side]
    if (anchor === null || lengths.length === 0 || lengths.length < LENGTH_QUANTILE * anchored.length)
      return []
    const seen = new Set(calls.filter(({ end }) => end.side === side).map(({ end }) => end.reference))
    if (seen.size < LEAST_SEEN_SHARE * references.names.length) return []
    return sitesByDesign(references, seen, side, anchor, Math.ceil(quantile(lengths, LENGTH_QUANTILE)))
  })
  const value = pairSites([...sites, ...inferred], references)
  if (value.length > MOST_PAIRS) {
    return {
      value: null,
      evidence: `There are primer sites on ${formatCount(value.length)} amplicons, which is more than counting.primers takes.`,
    }
  }
  const byDesign =
    inferred.length > 0
      ? ` The library’s design gives ${formatCount(inferred.length)} more ends the same sites.`
      : ''
  return { value, evidence: describe(primed, calls, interior) + byDesign }
}

// How well a primer of each length explains the signal at an end. A primer's bases were never probed.
import { logNegativeBinomial } from '../../../stats/negative-binomial.js'
import { type EndPool, LONGEST_PRIMER, SHORTEST_PRIMER, SPAN } from './end-rates.js'

/** The error floor is not known, so these shares of the RNA's mean rate are tried. */
const FLOOR_SHARES = [1 / 3, 1 / 6, 1 / 12, 1 / 30, 1 / 100]
/** The gamma shape of errors along a primer, which differ about twofold with their context. */
const FLOOR_SHAPE = 3
/** The bounds on the gamma shape of the RNA's rates. Reactivities are about exponential, or more skewed. */
const LEAST_SHAPE = 0.5
const MOST_SHAPE = 2
/** Two amplicons never agree on a rate to better than about a quarter. */
const MOST_KNOWN_SHAPE = 16
/** The share of a primer's positions that look like RNA, through faults of synthesis or of alignment. */
const OUTLIER_SHARE = 0.01
/** A probe seldom reaches this rate. It is rather a variant, or a base at which the primer differs from the FASTA. */
const VARIANT_RATE = 0.25
/** Aligners clip changes among the outermost bases, so these are quiet with or without a primer. */
const CLIPPED_BASES = 3
/** A paired base has about this share of the mean rate, and is followed by another with this chance. */
const HELIX_SHARE = 1 / 4
const HELIX_GOES_ON = 0.8
/** No one position may count for more than this, as a log of odds. It only keeps the arithmetic finite. */
const MOST_LOG_ODDS = 15
/** Most primers have 18 to 25 bases. */
const USUAL_LENGTH = 21
const LENGTH_SPREAD = 5

/** A gamma distribution of rates over positions. */
interface Rates {
  mean: number
  shape: number
}

/** The RNA's rates away from the ends. They are kept apart by base, since DMS leaves G and U quiet. */
export interface Interior {
  ac: Rates
  gu: Rates
  mean: number
}

function isVariant(events: number, depth: number): boolean {
  return events >= 5 && events > VARIANT_RATE * depth
}

/** Null if the reads hold no event away from the ends. */
export function measureInterior(pools: readonly EndPool[]): Interior | null {
  const [ac, gu] = [true, false].map((isAc) => {
    const sums = { events: 0, depth: 0, eventPairs: 0, depthPairs: 0 }
    for (const pool of pools) {
      const margin = Math.min(LONGEST_PRIMER - 5, pool.length / 3)
      const last = Math.min(SPAN, Math.max(pool.length - margin, 2 * margin))
      for (let d = Math.floor(margin); d < last; d++) {
        const events = pool.events[d]!
        const depth = pool.depth[d]!
        const weight = isAc ? pool.acShare[d]! : 1 - pool.acShare[d]!
        if (isVariant(events, depth)) continue
        sums.events += weight * events
        sums.depth += weight * depth
        if (pool.isMixed) continue
        sums.eventPairs += weight * events * (events - 1)
        sums.depthPairs += weight * depth * (depth - 1)
      }
    }
    const mean = (sums.events + 0.5) / (sums.depth + 1)
    const relativeVariance = sums.depthPairs > 0 ? sums.eventPairs / sums.depthPairs / mean ** 2 - 1 : 1
    const shape = Math.max(LEAST_SHAPE, 1 / Math.max(relativeVariance, 1 / MOST_SHAPE))
    return { mean, shape, ...sums }
  })
  const events = ac!.events + gu!.events
  return events > 0 ? { ac: ac!, gu: gu!, mean: events / (ac!.depth + gu!.depth) } : null
}

/** How many ends of equal depth a pool is worth. */
function effectiveEnds({ ends, records }: EndPool): number {
  return records ** 2 / ends.reduce((sum, end) => sum + end.records ** 2, 0)
}

/** By distance, how much better than the RNA at large the counts fit a helix, and a primer at each floor. */
interface Odds {
  helix: Float64Array
  floors: Float64Array[]
}

function oddsAlong(pool: EndPool, { ac, gu, mean }: Interior): Odds {
  const evenOdds = (): Float64Array => new Float64Array(LONGEST_PRIMER).fill(1)
  const odds = { helix: evenOdds(), floors: FLOOR_SHARES.map(evenOdds) }
  // A sum over different sequences varies less from one distance to the next, and has no helices.
  const averaged = pool.isMixed ? effectiveEnds(pool) : 1
  const floorShape = Math.min(MOST_KNOWN_SHAPE, FLOOR_SHAPE * averaged)
  for (let d = CLIPPED_BASES; d < LONGEST_PRIMER; d++) {
    const events = pool.events[d]!
    const depth = pool.depth[d]!
    if (depth === 0 || isVariant(events, depth)) continue
    // The reads of a neighbouring tile tell what this very position would show without a primer.
    const asRna = (usualRate: number, usualShape: number): number => {
      const shape = usualShape + pool.passingEvents[d]!
      const rate = shape / (usualShape / usualRate + pool.passingDepth[d]!)
      return logNegativeBinomial(events, rate * depth, Math.min(shape, MOST_KNOWN_SHAPE))
    }
    const share = pool.acShare[d]!
    const rate = share * ac.mean + (1 - share) * gu.mean
    const asAny = asRna(rate, averaged * (share * ac.shape + (1 - share) * gu.shape))
    const oddsOf = (logChance: number): number => Math.exp(Math.min(logChance - asAny, MOST_LOG_ODDS))
    if (!pool.isMixed) odds.helix[d] = oddsOf(asRna(Math.min(HELIX_SHARE * mean, rate), MOST_SHAPE))
    for (let i = 0; i < FLOOR_SHARES.length; i++) {
      const floor = Math.min(FLOOR_SHARES[i]! * mean, rate)
      const asPrimer = logNegativeBinomial(events, floor * depth, floorShape)
      odds.floors[i]![d] = OUTLIER_SHARE + (1 - OUTLIER_SHARE) * oddsOf(asPrimer)
    }
  }
  return odds
}

/** By length, the likelihood of a primer, with that of none at index 0. A helix of any length may follow either. */
export function lengthLikelihoods(pool: EndPool, interior: Interior): Float64Array {
  const { helix, floors } = oddsAlong(pool, interior)
  const onwards = new Float64Array(LONGEST_PRIMER + 1).fill(1)
  for (let d = LONGEST_PRIMER - 1; d >= 0; d--)
    onwards[d] = 1 - HELIX_GOES_ON + HELIX_GOES_ON * helix[d]! * onwards[d + 1]!
  const likelihoods = new Float64Array(LONGEST_PRIMER + 1)
  likelihoods[0] = onwards[0]!
  for (const floor of floors) {
    let odds = 1 / floors.length
    for (let length = 1; length <= LONGEST_PRIMER; length++) {
      odds *= floor[length - 1]!
      if (length >= SHORTEST_PRIMER) likelihoods[length]! += odds * onwards[length]!
    }
  }
  return likelihoods
}

function normalized(weights: Float64Array): Float64Array {
  const total = weights.reduce((sum, weight) => sum + weight, 0)
  return weights.map((weight) => weight / total)
}

const USUAL_LENGTHS = normalized(
  Float64Array.from({ length: LONGEST_PRIMER + 1 }, (_, length) =>
    length < SHORTEST_PRIMER ? 0 : Math.exp(-(((length - USUAL_LENGTH) / LENGTH_SPREAD) ** 2) / 2),
  ),
)

/** The chances of no primer, at index 0, and of each length, before the reads are seen. */
export function lengthPrior(primerChance: number): Float64Array {
  return USUAL_LENGTHS.map((share, length) => (length === 0 ? 1 - primerChance : primerChance * share))
}

/** The general prior counts as much as this many of the library's other ends. */
const PRIOR_WEIGHT = 3
const ROUNDS = 3

/** The chances after the reads are seen. The primers of one design are alike, so each end learns from the others. */
export function lengthPosteriors(
  likelihoods: readonly Float64Array[],
  priors: readonly Float64Array[],
): Float64Array[] {
  const update = (i: number, prior: Float64Array): Float64Array =>
    normalized(prior.map((chance, length) => chance * likelihoods[i]![length]!))
  let posteriors = priors.map((prior, i) => update(i, prior))
  for (let round = 0; round < ROUNDS; round++) {
    const total = new Float64Array(LONGEST_PRIMER + 1)
    for (const posterior of posteriors) posterior.forEach((chance, length) => (total[length]! += chance))
    posteriors = posteriors.map((own, i) =>
      update(
        i,
        priors[i]!.map(
          (chance, length) => PRIOR_WEIGHT * chance + Math.max(0, total[length]! - own[length]!),
        ),
      ),
    )
  }
  return posteriors
}

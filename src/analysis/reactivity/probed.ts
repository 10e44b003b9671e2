// Whether a sample was probed, from its own rates alone. docs/methods/reactivity.md has the method.
import { type Check, judged, notChecked, type Verdict } from '../../core/checks.js'
import type { Rates } from '../../core/detailed-profile.js'
import type { Signal } from '../../core/profile.js'
import { sum } from '../../stats/moments.js'
import type { Parts } from '../../core/parts.js'

/**
 * For mutations, a probe adds a percent or so at the flexible half of the bases and little at the rest, which is a
 * spread of half a percent. For stops it is used more thinly, since a molecule reports only one adduct.
 */
const PROBED_SPREAD: Record<Signal, number> = { mutation: 0.005, stop: 0.0035 }
/** The enzyme and the sequencer err at a few bases in a thousand, and their errors vary by less than that. */
const BACKGROUND_LEVEL = 0.004
const BACKGROUND_SPREAD = 0.002
/**
 * The length of the reads sets the level of stops, so their spread is also judged as a share of it. Stops that fall on
 * a flexible half of the bases have a share of 1 before the background dilutes it. A lower share will do if they come
 * in runs, as loops give, so that adjacent positions vary less than distant ones.
 */
const STOP_SHARE = { probed: 0.75, probedInRuns: 0.6, flat: 0.25 }
const MOST_ADJACENT_SPREAD = 0.88
/** Further than most loops and helices reach, and nearer than fragment ends and read quality make the rates drift. */
const DISTANCE = 10
/** Variants and natural modifications stand out at a few positions in a hundred, and each is in two pairs. */
const MOST_OUTLIERS = 0.05
const OUTLIER_STANDARD_ERRORS = 4
const STANDARD_ERRORS = 2
const LEAST_PAIRS = 20
const MOST_PAIRS = 50_000

/** One sample's rates, and where the profile has values. */
export interface SampleRates {
  rates: Rates
  scored: Uint8Array
}

interface PositionPair {
  level: number
  difference: number
  /** The variance of the difference that counting alone gives. */
  noise: number
  /** The sum of the inverses of the depths. */
  shallowness: number
}

interface RateSpread {
  /** The mean rate. */
  level: number
  /** The standard deviation between positions that counting does not explain, and the bounds of its interval. */
  spread: number
  low: number
  high: number
}

/** Pairs that lie `distance` scored positions apart, taken evenly from all that there are. */
function pairsOf(parts: Parts<SampleRates>, distance: number): PositionPair[] {
  const step = Math.ceil(sum(parts.map(({ scored }) => sum(scored()))) / MOST_PAIRS)
  const noiseOf = (rate: number, depth: number): number => (rate * (1 - rate)) / (depth - 1)
  const pairs: PositionPair[] = []
  const recentRates = new Float64Array(distance)
  const recentDepths = new Float64Array(distance)
  let seen = 0
  for (const part of parts) {
    const { rate, depth } = part.rates()
    const scored = part.scored()
    for (let slot = 0; slot < scored.length; slot++) {
      if (!scored[slot] || !(depth[slot]! >= 2)) continue
      const earlier = seen % distance
      if (seen >= distance && seen % step === 0) {
        pairs.push({
          level: (rate[slot]! + recentRates[earlier]!) / 2,
          difference: Math.abs(rate[slot]! - recentRates[earlier]!),
          noise: noiseOf(rate[slot]!, depth[slot]!) + noiseOf(recentRates[earlier]!, recentDepths[earlier]!),
          shallowness: 1 / depth[slot]! + 1 / recentDepths[earlier]!,
        })
      }
      recentRates[earlier] = rate[slot]!
      recentDepths[earlier] = depth[slot]!
      seen++
    }
  }
  return pairs
}

/** Only differences that counting cannot give are dropped, so that the noise is left whole to be subtracted. */
function withoutOutliers(pairs: readonly PositionPair[]): PositionPair[] {
  const outliers = pairs
    .filter(({ difference, noise }) => difference > OUTLIER_STANDARD_ERRORS * Math.sqrt(noise))
    .sort((a, b) => b.difference - a.difference)
  const dropped = new Set(outliers.slice(0, Math.ceil(MOST_OUTLIERS * pairs.length)))
  return pairs.filter((pair) => !dropped.has(pair))
}

/** It is taken from differences, as in von Neumann's estimator, so that a drift adds nothing. Null if they are too few. */
function rateSpread(rates: Parts<SampleRates>, distance = DISTANCE): RateSpread | null {
  const pairs = withoutOutliers(pairsOf(rates, distance))
  if (pairs.length < LEAST_PAIRS) return null
  const level = sum(pairs.map((pair) => pair.level)) / pairs.length
  // A pair counts by the inverse of its term's variance in a sample that is just probed enough.
  const weights = pairs.map(({ shallowness }) => ((level * shallowness) / 2 + PROBED_SPREAD.stop ** 2) ** -2)
  const total = sum(weights)
  const terms = pairs.map(({ difference, noise }) => (difference ** 2 - noise) / 2)
  const variance = sum(terms.map((term, i) => weights[i]! * term)) / total
  const error = Math.sqrt(sum(terms.map((term, i) => (weights[i]! * (term - variance)) ** 2))) / total
  const root = (square: number): number => Math.sqrt(Math.max(square, 0))
  // An estimate below zero is chance, and must not narrow the upper bound.
  const highest = Math.max(variance, 0) + STANDARD_ERRORS * error
  return { level, spread: root(variance), low: root(variance - STANDARD_ERRORS * error), high: root(highest) }
}

function mutationVerdict({ level, spread, low, high }: RateSpread): Verdict {
  if (level > BACKGROUND_LEVEL && spread >= PROBED_SPREAD.mutation && low > BACKGROUND_SPREAD) return 'pass'
  return high < BACKGROUND_SPREAD ? 'fail' : 'warn'
}

function stopVerdict({ level, spread, low, high }: RateSpread, adjacent: RateSpread | null): Verdict {
  const isInRuns = adjacent !== null && adjacent.spread <= MOST_ADJACENT_SPREAD * spread
  const least = Math.max(PROBED_SPREAD.stop, level * (isInRuns ? STOP_SHARE.probedInRuns : STOP_SHARE.probed))
  if (spread >= least && low > BACKGROUND_SPREAD) return 'pass'
  return high <= STOP_SHARE.flat * level ? 'fail' : 'warn'
}

export function hasProbedMutations(rates: Parts<SampleRates>): boolean {
  const measured = rateSpread(rates)
  return measured !== null && mutationVerdict(measured) === 'pass'
}

/** For a sample without a control. */
export function probedCheck(signal: Signal, treated: Parts<SampleRates>): Check {
  const measured = rateSpread(treated)
  if (!measured) {
    const message = 'Too few positions have a value to tell whether the sample was probed.'
    return { ...notChecked('probed', message, 'See the depth and the masks.'), signal }
  }
  const { level, spread, high } = measured
  const percent = (rate: number): string => `${(100 * rate).toFixed(2)}%`
  const verdict =
    signal === 'stop' ? stopVerdict(measured, rateSpread(treated, 1)) : mutationVerdict(measured)
  const message =
    `The treated ${signal} rate averages ${percent(level)}, and varies between positions by ${percent(spread)} ` +
    `beyond counting error${verdict === 'pass' ? '' : ` (at most ${percent(high)})`}.` +
    (verdict === 'pass' && signal === 'stop' ? ' Natural stops can do that too.' : '')
  return judged(
    { name: 'probed', signal, value: spread, threshold: PROBED_SPREAD[signal], verdict, message },
    verdict === 'fail'
      ? 'The sample looks unprobed. Check that it is the treated one, and that the reagent was fresh.'
      : 'These rates do not show that the sample was probed: it may be unprobed, weakly probed or too shallow. An untreated sample would tell.',
  )
}

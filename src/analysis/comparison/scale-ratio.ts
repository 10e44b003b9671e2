import { sortedFinite, quantileOfSorted } from '../../stats/quantiles.js'
import { midRanks } from '../../stats/ranks.js'

/** About the top quarter of a profile is well clear of its background and noise, whatever the probe. */
const REACTIVE_SHARE = 1 / 4
/** With fewer ratios, their whole range is hardly a 95% interval for their median. */
const FEWEST_RATIOS = 8
/** More positions than this would not make the ratio any surer. */
const MOST_POSITIONS = 20_000

export interface ScaleRatio {
  /** The first profile's scale over the second's. */
  ratio: number
  /** Its 95% interval. */
  low: number
  high: number
  /** How many positions it rests on. */
  positions: number
}

/** The tested slots, thinned evenly if there are very many. */
export function slotsForScale(tested: Uint8Array): Uint32Array {
  const all = new Uint32Array(tested.length).map((_, slot) => slot).filter((slot) => tested[slot])
  const step = Math.ceil(all.length / MOST_POSITIONS)
  return all.filter((_, i) => i % step === 0)
}

/**
 * The median ratio at the positions that rank highest in both profiles. Ranks do not depend on the scale, and a position
 * that folds or unfolds is low in one profile, so a real change in a part of the RNA hardly moves it. Null if too
 * few positions are positive in both.
 */
export function scaleRatio(first: Float64Array, second: Float64Array): ScaleRatio | null {
  const ranksOfFirst = midRanks(first)
  const ranksOfSecond = midRanks(second)
  const lowerRank = ranksOfFirst.map((rank, i) => Math.min(rank, ranksOfSecond[i]!))
  const reactive = [...first.keys()]
    .filter((i) => first[i]! > 0 && second[i]! > 0)
    .sort((a, b) => lowerRank[b]! - lowerRank[a]!)
    .slice(0, Math.max(FEWEST_RATIOS, Math.round(REACTIVE_SHARE * first.length)))
  const positions = reactive.length
  if (positions < FEWEST_RATIOS) return null
  const logRatios = sortedFinite(reactive.map((i) => Math.log(first[i]! / second[i]!)))
  // The number of ratios below the true median is binomial, with a standard deviation of √n / 2.
  const outside = Math.max(0, Math.floor((positions - 1 - 1.96 * Math.sqrt(positions)) / 2))
  return {
    ratio: Math.exp(quantileOfSorted(logRatios, 0.5)),
    low: Math.exp(logRatios[outside]!),
    high: Math.exp(logRatios[positions - 1 - outside]!),
    positions,
  }
}

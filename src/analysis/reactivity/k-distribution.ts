import { poolOf } from '../../stats/pool.js'
import type { RatePairs } from './k-structure.js'

const STEPS_PER_UNIT = 100
const STEPS = 2 * STEPS_PER_UNIT + 1
const SMALLEST_SET = 10

/** The quantiles at which the high set starts, and between which the middle set lies: first choice, then second. */
const SET_BOUNDS = [
  [0.9, 0.4, 0.6],
  [0.85, 0.3, 0.5],
] as const

/** ModTector's empirical ranges for high ÷ middle, high ÷ all, and high ÷ the high set's treated rate. */
const TARGETS = [
  { weight: 2.5, p10: 7.8414, p25: 8.9416, p75: 14.3412, p90: 15.0563, mad: 2.9901 },
  { weight: 2, p10: 4.4704, p25: 4.6323, p75: 5.4478, p90: 5.7248, mad: 0.4657 },
  { weight: 1, p10: 0.3297, p25: 0.4243, p75: 0.7732, p90: 0.7907, mad: 0.1628 },
]

function cost(ratio: number, { weight, p10, p25, p75, p90, mad }: (typeof TARGETS)[number]): number {
  const outside = Math.max(p10 - ratio, ratio - p90)
  if (outside > 0) return (weight * 2 * outside) / mad
  return (weight * 0.5 * Math.max(0, p25 - ratio, ratio - p75)) / (p75 - p25)
}

/**
 * The mean of max(0, m − k u) at each step of k, over the positions with `low` ≤ m < `high`; null if they are
 * too few. A position counts up to the step at which it reaches 0, so one pass serves every k.
 */
function meansByStep(pieces: readonly (() => RatePairs)[], low: number, high: number): Float64Array | null {
  const treated = new Float64Array(STEPS)
  const untreated = new Float64Array(STEPS)
  let count = 0
  for (const piece of pieces) {
    const { treated: m, untreated: u } = piece()
    for (let i = 0; i < m.length; i++) {
      if (m[i]! < low || m[i]! >= high) continue
      count++
      if (m[i] === 0) continue
      // The margin keeps rounding from leaving a trace of a value that is 0 on paper.
      const lastStep = Math.min(STEPS - 1, Math.floor((STEPS_PER_UNIT * m[i]! * (1 - 1e-12)) / u[i]!))
      treated[lastStep]! += m[i]!
      untreated[lastStep]! += u[i]!
    }
  }
  for (let step = STEPS - 2; step >= 0; step--) {
    treated[step]! += treated[step + 1]!
    untreated[step]! += untreated[step + 1]!
  }
  if (count < SMALLEST_SET) return null
  return treated.map((sum, step) => (sum - (step / STEPS_PER_UNIT) * untreated[step]!) / count)
}

function cheapestK(high: Float64Array, middle: Float64Array, all: Float64Array): number | null {
  let best: number | null = null
  let leastCost = Infinity
  for (let step = 0; step < STEPS; step++) {
    if (middle[step] === 0) continue
    const divisors = [middle[step]!, all[step]!, high[0]!]
    const total = TARGETS.reduce((sum, target, i) => sum + cost(high[step]! / divisors[i]!, target), 0)
    if (total < leastCost - 1e-12) [best, leastCost] = [step / STEPS_PER_UNIT, total]
  }
  return best
}

/** The k in 0, 0.01, …, 2 that makes the reactivities' distribution most typical. Null with too little data. */
export function kFromDistribution(pieces: readonly (() => RatePairs)[]): number | null {
  const pool = poolOf(pieces.map((piece) => () => piece().treated.slice()))
  const quantile = (share: number): number => pool.at(Math.floor(pool.size * share))
  for (const [highFrom, middleFrom, middleTo] of SET_BOUNDS) {
    const high = meansByStep(pieces, quantile(highFrom), Infinity)
    const middle = meansByStep(pieces, quantile(middleFrom), quantile(middleTo))
    if (high && middle) return cheapestK(high, middle, meansByStep(pieces, 0, Infinity)!)
  }
  return null
}

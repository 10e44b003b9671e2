import { formatCount } from '../../core/wording.js'
import type { Compute, MethodInput, RawProfile, RawValues } from './method.js'
import { shelve } from '../../core/parts.js'
import type { PerCondition, Rates } from '../../core/detailed-profile.js'

/** The variance of a rate r seen at depth N is r(1 − r)/N if binomial, and r/N if Poisson. */
export type Noise = 'binomial' | 'poisson'

export function rateVariance(rate: number, depth: number, noise: Noise): number {
  return (noise === 'binomial' ? rate * (1 - rate) : rate) / depth
}

/** `undivided` is how many scored positions have no denatured rate to divide by. */
function differenceOf(
  { treated, untreated, denatured }: PerCondition<Rates>,
  scored: Uint8Array,
  k: number,
  noise: Noise,
): RawValues & { undivided: number } {
  const reactivity = new Float64Array(scored.length)
  const error = new Float64Array(scored.length)
  let undivided = 0
  for (let slot = 0; slot < scored.length; slot++) {
    let value = scored[slot] ? treated.rate[slot]! : NaN
    let variance = rateVariance(value, treated.depth[slot]!, noise)
    if (untreated) {
      value -= k * untreated.rate[slot]!
      variance += k * k * rateVariance(untreated.rate[slot]!, untreated.depth[slot]!, noise)
    }
    if (denatured) {
      const divisor = denatured.rate[slot] || NaN
      if (Number.isNaN(divisor)) undivided += scored[slot]!
      value /= divisor
      variance =
        (variance + value * value * rateVariance(divisor, denatured.depth[slot]!, noise)) / divisor ** 2
    }
    reactivity[slot] = value
    error[slot] = Math.sqrt(variance)
  }
  return { reactivity, error, undivided }
}

/** (treated − k × untreated) ÷ denatured, without the controls that are absent. Errors are first-order. */
export function rateDifference({ parts, shelf, warn }: MethodInput, k: number, noise: Noise): RawProfile {
  let undivided = 0
  const values = parts.map((part) => {
    const { undivided: own, ...columns } = differenceOf(part.samples(), part.scored(), k, noise)
    undivided += own
    return shelve(columns, shelf)
  })
  if (undivided > 0) {
    warn({
      code: 'DENATURED_RATE_ZERO',
      message:
        `The denatured sample has no events to divide by at ${formatCount(undivided)} positions, which have no value. ` +
        'A shallow denatured sample adds more noise than it removes bias: consider leaving it out.',
    })
  }
  return { parts: values, controlWeight: parts[0]!.samples().untreated ? k : 0 }
}

export const subtract: Compute = (input) => rateDifference(input, 1, 'binomial')

/** Siegfried et al. 2014. */
export const siegfried: Compute = (input) => rateDifference(input, 1, 'poisson')

/** Zubradt et al. 2017. */
export const zubradt: Compute = (input) => rateDifference(input, 0, 'poisson')

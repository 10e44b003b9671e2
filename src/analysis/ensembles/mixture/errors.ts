import { invert } from '../../../stats/matrix.js'
import { EmSteps, type Mixture } from './em.js'
import { type Patterns, positionTotals } from './patterns.js'

function forEachMembership(
  patterns: Patterns,
  steps: EmSteps,
  visit: (memberships: Float64Array, weight: number) => void,
): void {
  const memberships = steps.memberships(0)
  patterns.weights.forEach((weight, pattern) => visit(steps.memberships(pattern, memberships), weight))
}

/**
 * The standard error of each structure's rates. Few reads can be assigned for certain, so the binomial error of a
 * structure's share of them is far too small. This is the sandwich error of regressing calls on memberships.
 */
export function rateErrors(patterns: Patterns, mixture: Mixture): Float64Array[] {
  const size = mixture.shares.length
  const steps = new EmSteps(patterns, size)
  steps.expect(mixture)
  const products = new Float64Array(size * size)
  forEachMembership(patterns, steps, (memberships, weight) => {
    for (let k = 0; k < size; k++) {
      for (let l = 0; l < size; l++) products[k * size + l]! += weight * memberships[k]! * memberships[l]!
    }
  })
  const inverse = invert(products, size) ?? products.fill(NaN)
  // How much of structure l's sampling variance ends up in the rates of structure k.
  const loadings = new Float64Array(size * size)
  forEachMembership(patterns, steps, (memberships, weight) => {
    for (let k = 0; k < size; k++) {
      let leverage = 0
      for (let l = 0; l < size; l++) leverage += inverse[k * size + l]! * memberships[l]!
      for (let l = 0; l < size; l++) loadings[k * size + l]! += weight * leverage * leverage * memberships[l]!
    }
  })
  const { observations } = positionTotals(patterns, patterns.reads, patterns.differences.reads)
  return mixture.rates.map((_, k) =>
    observations.map((observed, j) => {
      const variance = mixture.rates.reduce(
        (sum, rates, l) => sum + loadings[k * size + l]! * rates[j]! * (1 - rates[j]!),
        0,
      )
      return Math.sqrt((variance * patterns.reads) / observed)
    }),
  )
}

import type { LabelingRates } from '../../core/conversions.js'
import { invert } from '../../stats/matrix.js'
import { sum } from '../../stats/moments.js'
import type { Population } from './design.js'
import { emptyDerivatives, type Derivatives, maximize } from './maximize.js'
import { type CountModel, logChanceTerms, type TypeCounts } from './reads.js'

export interface ManyPopulationFit {
  fractions: Float64Array
  /** The standard error of Σ weight × fraction. NaN where the reads cannot tell the populations apart. */
  errorOf: (weights: ArrayLike<number>) => number
}

/** Rounds of expectation-maximisation that bring Newton's method within reach. */
const WARM_UP_ROUNDS = 5

/** For each kind of read, its chance under each population, relative to the likeliest. */
function relativeChances(
  counts: readonly TypeCounts[],
  rates: readonly LabelingRates[],
  populations: readonly Population[],
  model: CountModel,
): Float64Array {
  const size = populations.length
  const chances = new Float64Array(counts[0]!.reads.length * size)
  populations.forEach((population, j) => {
    counts.forEach(({ mutations, bases }, type) => {
      const { perMutation, perBase } = logChanceTerms(model, rates[type]![population[type] ? 'pnew' : 'pold'])
      mutations.forEach((k, row) => (chances[row * size + j]! += k * perMutation + bases[row]! * perBase))
    })
  })
  for (let start = 0; start < chances.length; start += size) {
    let largest = -Infinity
    for (let j = start; j < start + size; j++) largest = Math.max(largest, chances[j]!)
    for (let j = start; j < start + size; j++) chances[j] = Math.exp(chances[j]! - largest)
  }
  return chances
}

/** Σ n ln L − N Σ θ. Its maximum over θ ≥ 0 has Σ θ = 1, so that constraint need not be imposed. */
function objective(chances: Float64Array, reads: Float64Array, fractions: Float64Array): Derivatives {
  const size = fractions.length
  const result = emptyDerivatives(size)
  const { gradient, information } = result
  const total = sum(fractions)
  for (let row = 0, start = 0; row < reads.length; row++, start += size) {
    const n = reads[row]!
    let likelihood = 0
    for (let j = 0; j < size; j++) likelihood += fractions[j]! * chances[start + j]!
    result.value += n * (Math.log(likelihood) - total)
    for (let i = 0; i < size; i++) {
      const slope = chances[start + i]! / likelihood
      gradient[i]! += n * (slope - 1)
      const scale = (n * slope) / likelihood
      for (let j = 0; j < size; j++) information[i * size + j]! += scale * chances[start + j]!
    }
  }
  return result
}

/** Takes the largest fraction as 1 less the others, and inverts the observed information of those. */
function errorsAround(fractions: Float64Array, information: Float64Array): ManyPopulationFit['errorOf'] {
  const size = fractions.length
  const base = fractions.indexOf(Math.max(...fractions))
  const others = [...fractions.keys()].filter((j) => j !== base)
  const cell = (i: number, j: number): number => information[i * size + j]!
  const reduced = others.flatMap((i) =>
    others.map((j) => cell(i, j) - cell(i, base) - cell(base, j) + cell(base, base)),
  )
  const covariance = invert(Float64Array.from(reduced), others.length)
  return (weights) => {
    if (!covariance) return NaN
    const slopes = others.map((j) => weights[j]! - weights[base]!)
    const terms = slopes.flatMap((a, i) => slopes.map((b, j) => a * b * covariance[i * slopes.length + j]!))
    // Not `sum`, which would pass over a missing weight and give an error of 0.
    return Math.sqrt(terms.reduce((total, term) => total + term))
  }
}

/** The fractions of greatest likelihood, with no prior. `counts` and `rates` have an entry for each type. */
export function fitManyPopulations(
  counts: readonly TypeCounts[],
  rates: readonly LabelingRates[],
  populations: readonly Population[],
  model: CountModel,
): ManyPopulationFit {
  const chances = relativeChances(counts, rates, populations, model)
  const { reads } = counts[0]!
  const evaluate = (fractions: Float64Array): Derivatives => objective(chances, reads, fractions)
  const readCount = sum(reads)
  let start = populations.map(() => 1 / populations.length)
  for (let round = 0; round < WARM_UP_ROUNDS; round++) {
    const { gradient } = evaluate(Float64Array.from(start))
    start = start.map((fraction, j) => fraction * (1 + gradient[j]! / readCount))
  }
  const { point, information } = maximize(evaluate, start, {
    low: start.map(() => 0),
    high: start.map(() => 2),
  })
  const total = sum(point)
  const fractions = point.map((fraction) => fraction / total)
  return { fractions, errorOf: errorsAround(fractions, information) }
}

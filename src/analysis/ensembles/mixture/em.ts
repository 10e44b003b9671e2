import { type Patterns, positionTotals } from './patterns.js'

export interface Mixture {
  shares: number[]
  /** For each structure, its mutation rate at each position. */
  rates: Float64Array[]
}

const LEAST_RATE = 1e-6
/** Keeps the logarithm of an emptied structure's share finite. */
const LEAST_SHARE = 1e-12
/** Above this, a sum of a few exponentials could overflow. */
const LARGEST_EXPONENT = 200

export function boundRate(rate: number): number {
  return rate > LEAST_RATE ? Math.min(rate, 1 - LEAST_RATE) : LEAST_RATE
}

export function boundShares(weights: number[]): number[] {
  const bounded = weights.map((weight) => Math.max(weight, LEAST_SHARE))
  const total = bounded.reduce((sum, weight) => sum + weight)
  return bounded.map((weight) => weight / total)
}

/** Fills in what each difference adds to a read's log-probability, and returns that of a read with none. */
function scoreDifferences(
  { positions, differences }: Patterns,
  rates: Float64Array,
  scores: Float64Array,
): number {
  const { from, to, hasEvent } = differences
  const matchesBefore = new Float64Array(positions + 1)
  const logOdds = new Float64Array(positions + 1)
  for (let j = 0; j < positions; j++) {
    const logMatch = Math.log1p(-rates[j]!)
    matchesBefore[j + 1] = matchesBefore[j]! + logMatch
    logOdds[j] = Math.log(rates[j]!) - logMatch
  }
  for (let d = 0; d < scores.length; d++) {
    scores[d] = matchesBefore[from[d]!]! - matchesBefore[to[d]!]! + hasEvent[d]! * logOdds[to[d]!]!
  }
  return matchesBefore[positions]!
}

function sumOverTerms(
  { starts, terms }: Patterns,
  base: number,
  scores: Float64Array,
  sums: Float64Array,
): void {
  for (let p = 0, i = 0; p < sums.length; p++) {
    let sum = base
    for (const end = starts[p + 1]!; i < end; i++) sum += scores[terms[i]!]!
    sums[p] = sum
  }
}

/** Adds each pattern's weight times its membership to its differences, and returns the total. */
function spreadOverTerms(patterns: Patterns, memberships: Float64Array, byDifference: Float64Array): number {
  const { starts, terms, weights } = patterns
  let total = 0
  for (let p = 0, i = 0; p < weights.length; p++) {
    const weight = weights[p]! * memberships[p]!
    total += weight
    for (const end = starts[p + 1]!; i < end; i++) byDifference[terms[i]!]! += weight
  }
  return total
}

/** Turns log-odds against the first structure into memberships, and returns the sum of w ln(1 + Σ odds). */
function oddsToMemberships(weights: Float64Array, columns: Float64Array): number {
  const count = weights.length
  let total = 0
  // Most patterns are single reads, whose factors can share one logarithm.
  let product = 1
  for (let p = 0; p < count; p++) {
    let shift = 0
    for (let at = p; at < columns.length; at += count) {
      if (columns[at]! > LARGEST_EXPONENT) shift = Math.max(shift, columns[at]!)
    }
    let sum = shift === 0 ? 1 : Math.exp(-shift)
    for (let at = p; at < columns.length; at += count) sum += columns[at] = Math.exp(columns[at]! - shift)
    const scale = 1 / sum
    for (let at = p; at < columns.length; at += count) columns[at]! *= scale
    if (weights[p] !== 1 || shift !== 0) total += weights[p]! * (shift + Math.log(sum))
    else if ((product *= sum) > 1e200) {
      total += Math.log(product)
      product = 1
    }
  }
  return total + Math.log(product)
}

/**
 * The two steps of EM for a mixture of Bernoulli profiles. A step costs in proportion to the patterns' differences.
 * Everything is taken relative to the first structure, which so needs no pass over the reads.
 */
export class EmSteps {
  /** A column of all patterns for each structure but the first. */
  private readonly columns: Float64Array
  private readonly ofFirst: Float64Array
  private readonly ofOther: Float64Array

  constructor(
    private readonly patterns: Patterns,
    private readonly structures: number,
  ) {
    this.columns = new Float64Array(patterns.weights.length * (structures - 1))
    this.ofFirst = new Float64Array(patterns.differences.reads.length)
    this.ofOther = new Float64Array(patterns.differences.reads.length)
  }

  private column(structure: number): Float64Array {
    const count = this.patterns.weights.length
    return this.columns.subarray((structure - 1) * count, structure * count)
  }

  /** Assigns the reads to the structures, and returns the mixture's log-likelihood. */
  expect({ shares, rates }: Mixture): number {
    const { patterns, ofFirst, ofOther } = this
    const firstBase = Math.log(shares[0]!) + scoreDifferences(patterns, rates[0]!, ofFirst)
    for (let k = 1; k < this.structures; k++) {
      const base = Math.log(shares[k]!) + scoreDifferences(patterns, rates[k]!, ofOther)
      for (let d = 0; d < ofOther.length; d++) ofOther[d]! -= ofFirst[d]!
      sumOverTerms(patterns, base - firstBase, ofOther, this.column(k))
    }
    let underFirst = patterns.reads * firstBase
    for (let d = 0; d < ofFirst.length; d++) underFirst += ofFirst[d]! * patterns.differences.reads[d]!
    return underFirst + oddsToMemberships(patterns.weights, this.columns)
  }

  /** The chance that a pattern came from each structure, as of the last `expect`. */
  memberships(pattern: number, into: Float64Array = new Float64Array(this.structures)): Float64Array {
    into[0] = 1
    for (let k = 1; k < this.structures; k++) {
      into[0] -= into[k] = this.columns[(k - 1) * this.patterns.weights.length + pattern]!
    }
    return into
  }

  /** The best mixture for the assignment of the last `expect`. */
  maximize(): Mixture {
    const { patterns, ofFirst, ofOther } = this
    const ratesOf = (weight: number, byDifference: Float64Array): Float64Array => {
      const { events, observations } = positionTotals(patterns, weight, byDifference)
      return events.map((count, j) => boundRate(count / observations[j]!))
    }
    const weights = [patterns.reads]
    const rates: Float64Array[] = []
    ofFirst.set(patterns.differences.reads)
    for (let k = 1; k < this.structures; k++) {
      const weight = spreadOverTerms(patterns, this.column(k), ofOther.fill(0))
      rates.push(ratesOf(weight, ofOther))
      weights.push(weight)
      weights[0]! -= weight
      for (let d = 0; d < ofOther.length; d++) ofFirst[d]! -= ofOther[d]!
    }
    return { shares: boundShares(weights), rates: [ratesOf(weights[0]!, ofFirst), ...rates] }
  }
}

export function bic(logLikelihood: number, structures: number, { positions, reads }: Patterns): number {
  return (structures * positions + structures - 1) * Math.log(reads) - 2 * logLikelihood
}

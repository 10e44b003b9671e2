import type { LabelingRates } from '../../core/conversions.js'
import { logChanceTerms, logistic, logit, softplus, type TypeCounts } from './reads.js'
import {
  fitTwoPopulations,
  LOGIT_LIMIT,
  type Prior,
  unknownFraction,
  unknownRate,
} from './two-populations.js'

export interface RatePriors {
  pnew: Prior
  pold: Prior
}

export interface SampleRates extends LabelingRates {
  /** The labelled share of all the sample's reads. */
  fraction: number
}

const PNEW_START = -2
const POLD_START = -6.5

/** Fits the rates that `known` lacks to all of a sample's reads. Always binomial. */
export function estimateRates(
  counts: TypeCounts,
  priors: RatePriors,
  known: Partial<LabelingRates> = {},
): SampleRates {
  const fit = (fractionStart: number, pnewStart: number, poldStart: number): number[] => {
    const pold = known.pold === undefined ? unknownRate(priors.pold, poldStart) : logit(known.pold)
    const lowestPnew = typeof pold === 'number' ? pold : -LOGIT_LIMIT
    const pnew =
      known.pnew === undefined ? unknownRate(priors.pnew, pnewStart, lowestPnew) : logit(known.pnew)
    return fitTwoPopulations(counts, 'binomial', [{ ...unknownFraction(), start: fractionStart }, pnew, pold])
      .logits
  }
  let logits = fit(0, PNEW_START, POLD_START)
  // The larger rate is pnew and takes its prior, so populations that changed places are fitted again.
  if (logits[1]! < logits[2]!) logits = fit(-logits[0]!, logits[2]!, logits[1]!)
  const [fraction, pnew, pold] = logits.map(logistic) as [number, number, number]
  return pnew < pold ? { fraction: 1 - fraction, pnew: pold, pold: pnew } : { fraction, pnew, pold, ...known }
}

/** Mutations per base over all the given reads. NaN if they have no such base. */
export function overallRate(samples: readonly TypeCounts[]): number {
  return totalOf(samples, 'mutations') / totalOf(samples, 'bases')
}

export function totalOf(samples: readonly TypeCounts[], column: 'mutations' | 'bases'): number {
  let total = 0
  for (const counts of samples) counts.reads.forEach((reads, row) => (total += reads * counts[column][row]!))
  return total
}

/** Twice the log of how much likelier the reads are under the two rates than under `singleRate` alone. */
export function mixtureEvidence(
  { reads, mutations, bases }: TypeCounts,
  { fraction, pnew, pold }: SampleRates,
  singleRate: number,
): number {
  if (singleRate === 0) return 0
  const logChance = (rate: number, row: number): number => {
    const { perMutation, perBase } = logChanceTerms('binomial', rate)
    return mutations[row]! * perMutation + bases[row]! * perBase
  }
  let logRatio = 0
  reads.forEach((count, row) => {
    const whenOld = Math.log1p(-fraction) + logChance(pold, row)
    const whenNew = Math.log(fraction) + logChance(pnew, row)
    logRatio += count * (whenOld + softplus(whenNew - whenOld) - logChance(singleRate, row))
  })
  return 2 * logRatio
}

/** How many reads have 0, 1, … and last `most` or more mutations: as seen, and as the rates predict. */
export function mutationSpectrum(
  { reads, mutations, bases }: TypeCounts,
  { fraction, pnew, pold }: SampleRates,
  most: number,
): { observed: Float64Array; expected: Float64Array } {
  const observed = new Float64Array(most + 1)
  const expected = new Float64Array(most + 1)
  const addBinomial = (weight: number, trials: number, rate: number): void => {
    let mass = weight * (1 - rate) ** trials
    let left = weight
    for (let k = 0; k < most; k++) {
      expected[k]! += mass
      left -= mass
      mass *= ((trials - k) * rate) / ((k + 1) * (1 - rate))
    }
    expected[most]! += Math.max(0, left)
  }
  reads.forEach((count, row) => {
    observed[Math.min(most, mutations[row]!)]! += count
    addBinomial(count * fraction, bases[row]!, pnew)
    addBinomial(count * (1 - fraction), bases[row]!, pold)
  })
  return { observed, expected }
}

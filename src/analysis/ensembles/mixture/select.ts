import { bic } from './em.js'
import { type MixtureFit, fitFromRandomStarts, fitOne, STARTS } from './fit.js'
import type { Patterns } from './patterns.js'
import {
  HIGHEST_RATE,
  LEAST_BIC_FALL,
  type Safeguard,
  type SafeguardName,
  safeguardsOf,
} from './safeguards.js'

/** The best fit with one number of structures. */
export interface CandidateMixture {
  k: number
  bic: number
  logLikelihood: number
  accepted: boolean
  /** None for one structure, which is where the search starts. */
  checks: Safeguard[]
}

export interface MixtureSelection {
  fit: MixtureFit
  models: CandidateMixture[]
  /** The first check that a further structure failed. */
  stoppedBy: SafeguardName | 'maxStructures'
  /** The positions at which a further structure that BIC would accept has too high a rate. */
  refusedAt: number[]
}

export interface SearchOptions {
  maxStructures: number
  seed: number
}

/** Adds structures one at a time for as long as every safeguard holds. */
export function selectMixture(
  patterns: Patterns,
  { maxStructures, seed }: SearchOptions,
  onProgress: (fraction: number) => void = () => {},
): MixtureSelection {
  let fit = fitOne(patterns)
  const overall = fit.rates[0]!
  const { logLikelihood } = fit
  const models: CandidateMixture[] = [
    { k: 1, bic: bic(logLikelihood, 1, patterns), logLikelihood, accepted: true, checks: [] },
  ]
  for (let k = 2; k <= maxStructures; k++) {
    // Each further K is less likely to be reached, so each takes half of what is left.
    const onStart = (done: number): void => onProgress(1 - 2 ** (2 - k - done / STARTS))
    const target = (bic(0, k, patterns) + LEAST_BIC_FALL - models.at(-1)!.bic) / 2
    const fits = fitFromRandomStarts(patterns, overall, { structures: k, seed, target, onStart })
    const best = fits[0]!
    const score = bic(best.logLikelihood, k, patterns)
    const checks = safeguardsOf(fits, models.at(-1)!.bic - score)
    const failed = checks.find((check) => !check.passed)
    models.push({ k, bic: score, logLikelihood: best.logLikelihood, accepted: !failed, checks })
    if (failed) {
      const isTooHigh = (j: number): boolean => best.rates.some((rates) => rates[j]! > HIGHEST_RATE)
      const refusedAt = failed.name === 'bic' ? [] : [...overall.keys()].filter(isTooHigh)
      return { fit, models, stoppedBy: failed.name, refusedAt }
    }
    fit = best
  }
  return { fit, models, stoppedBy: 'maxStructures', refusedAt: [] }
}

import { invert } from '../../stats/matrix.js'
import { emptyDerivatives, type Derivatives, maximize, submatrix } from './maximize.js'
import { type CountModel, logChanceTerms, logistic, softplus, type TypeCounts } from './reads.js'

/** A normal prior on a logit. */
export interface Prior {
  mean: number
  sd: number
}

/** A logit to be fitted. */
interface Unknown extends Prior {
  start: number
  low: number
  high: number
}

/** A number is a logit that is known. */
export type Parameter = number | Unknown

export interface TwoPopulationFit {
  /** Of the labelled fraction, of pnew and of pold. */
  logits: [number, number, number]
  /** Of the same. 0 for a known one, and NaN where the data leave no peak. */
  errors: [number, number, number]
}

export const LOGIT_LIMIT = 9

/** Nearly flat over the fraction itself. */
const FRACTION_PRIOR_SD = 1.7

export function unknownFraction(sd = FRACTION_PRIOR_SD): Unknown {
  return { mean: 0, sd, start: 0, low: -LOGIT_LIMIT, high: LOGIT_LIMIT }
}

export function unknownRate(prior: Prior, start: number, low = -LOGIT_LIMIT): Unknown {
  return { ...prior, start, low, high: 0 }
}

/** The log likelihood over the logits of the fraction, pnew and pold. */
function logLikelihood(counts: TypeCounts, model: CountModel, point: Float64Array): Derivatives {
  const [fraction, pnew, pold] = [logistic(point[0]!), logistic(point[1]!), logistic(point[2]!)]
  const whenNew = logChanceTerms(model, pnew)
  const whenOld = logChanceTerms(model, pold)
  const logOldShare = -softplus(point[0]!)
  const isPoisson = model === 'poisson'
  const result = emptyDerivatives(3)
  const { gradient, information } = result
  for (let row = 0; row < counts.reads.length; row++) {
    const n = counts.reads[row]!
    const k = counts.mutations[row]!
    const m = counts.bases[row]!
    const logOld = k * whenOld.perMutation + m * whenOld.perBase
    const logOdds = point[0]! + k * whenNew.perMutation + m * whenNew.perBase - logOld
    const w = logistic(logOdds)
    const variance = n * w * (1 - w)
    // Each population's first and (negated) second derivative of its log chance, by the logit of its rate.
    const newSlope = (k - m * pnew) * (isPoisson ? 1 - pnew : 1)
    const oldSlope = (k - m * pold) * (isPoisson ? 1 - pold : 1)
    const newCurvature = pnew * (1 - pnew) * (isPoisson ? m + k - 2 * m * pnew : m)
    const oldCurvature = pold * (1 - pold) * (isPoisson ? m + k - 2 * m * pold : m)
    result.value += n * (logOldShare + logOld + softplus(logOdds))
    gradient[0]! += n * (w - fraction)
    gradient[1]! += n * w * newSlope
    gradient[2]! += n * (1 - w) * oldSlope
    information[0]! += n * fraction * (1 - fraction) - variance
    information[4]! += n * w * newCurvature - variance * newSlope * newSlope
    information[8]! += n * (1 - w) * oldCurvature - variance * oldSlope * oldSlope
    information[3] = information[1]! -= variance * newSlope
    information[6] = information[2]! += variance * oldSlope
    information[7] = information[5]! += variance * newSlope * oldSlope
  }
  return result
}

/** The posterior mode of a mixture of labelled and unlabelled reads. `parameters`: fraction, pnew and pold. */
export function fitTwoPopulations(
  counts: TypeCounts,
  model: CountModel,
  parameters: [Parameter, Parameter, Parameter],
): TwoPopulationFit {
  const logPosterior = (point: Float64Array): Derivatives => {
    const result = logLikelihood(counts, model, point)
    parameters.forEach((prior, i) => {
      if (typeof prior === 'number') return
      const z = (point[i]! - prior.mean) / prior.sd
      result.value -= (z * z) / 2
      result.gradient[i]! -= z / prior.sd
      result.information[4 * i]! += 1 / prior.sd ** 2
    })
    return result
  }
  const each = (field: 'start' | 'low' | 'high'): number[] =>
    parameters.map((parameter) => (typeof parameter === 'number' ? parameter : parameter[field]))
  const { point, information } = maximize(logPosterior, each('start'), {
    low: each('low'),
    high: each('high'),
  })

  const fitted = [0, 1, 2].filter((i) => typeof parameters[i] !== 'number')
  const covariance = invert(submatrix(information, 3, fitted), fitted.length)
  const errors: TwoPopulationFit['errors'] = [0, 0, 0]
  fitted.forEach((at, i) => (errors[at] = Math.sqrt(covariance?.[i * fitted.length + i] ?? NaN)))
  return { logits: [point[0]!, point[1]!, point[2]!], errors }
}

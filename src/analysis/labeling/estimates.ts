import type { LabelingRates } from '../../core/conversions.js'
import { mean, standardDeviation } from '../../stats/moments.js'
import { type Population, populationName } from './design.js'
import { fitManyPopulations } from './many-populations.js'
import { type CountModel, logistic, logit, softplus, type TypeCounts } from './reads.js'
import { fitTwoPopulations, unknownFraction, unknownRate } from './two-populations.js'

/** What is known of a labelled sample, for each mutation type. A label time that was not given is NaN. */
export interface LabeledSample {
  rates: LabelingRates[]
  times: number[]
}

/** Turns a feature's reads into a row of numbers. NaN is missing. */
export interface Estimator {
  columns: string[]
  estimate(counts: TypeCounts[], sample: LabeledSample, model: CountModel): number[]
  /** The row of every feature in a sample that had no label. */
  unlabeled: number[]
}

/** The normal quantile of a two-sided 95% interval. */
const Z_95 = 1.959963984540054
const DECAY_COLUMNS = ['kdeg', 'se_kdeg', 'half_life']

/** At steady state the unlabelled share is e^(−kdeg × time). `turnover` is minus its logarithm. */
function decay(turnover: number, error: number, time: number): number[] {
  if (!(time > 0 && turnover < Infinity)) return [NaN, NaN, NaN]
  return [turnover / time, error / time, turnover > 0 ? (Math.LN2 * time) / turnover : NaN]
}

interface OneLabelOptions {
  withDecay: boolean
  /** The spread of logit pnew among features. With null, all have their sample's pnew. */
  pnewSpread: number | null
}

export function oneLabelEstimator(type: string, { withDecay, pnewSpread }: OneLabelOptions): Estimator {
  const name = `fraction_high${type}`
  const extras = [...(pnewSpread === null ? [] : ['pnew']), ...(withDecay ? DECAY_COLUMNS : [])]
  return {
    columns: [name, `logit_${name}`, `se_logit_${name}`, `lower_${name}`, `upper_${name}`, ...extras],
    unlabeled: [0, -Infinity, 0, 0, 0, ...extras.map(() => NaN)],
    estimate([counts], { rates: [rates], times: [time] }, model) {
      const [pnew, pold] = [logit(rates!.pnew), logit(rates!.pold)]
      const { logits, errors } = fitTwoPopulations(counts!, model, [
        unknownFraction(),
        pnewSpread === null ? pnew : unknownRate({ mean: pnew, sd: pnewSpread }, pnew),
        pold,
      ])
      const [x, error] = [logits[0], errors[0]]
      return [
        logistic(x),
        x,
        error,
        logistic(x - Z_95 * error),
        logistic(x + Z_95 * error),
        ...(pnewSpread === null ? [] : [logistic(logits[1])]),
        ...(withDecay ? decay(softplus(x), logistic(x) * error, time!) : []),
      ]
    },
  }
}

export function severalLabelsEstimator(
  types: readonly string[],
  populations: readonly Population[],
  { withDecay }: Omit<OneLabelOptions, 'pnewSpread'>,
): Estimator {
  const prefixes = [
    'fraction',
    'se_fraction',
    'lower_fraction',
    'upper_fraction',
    'invsoftmax',
    'se_invsoftmax',
  ]
  const decayTypes = withDecay ? types : []
  const decayColumns = decayTypes.flatMap((type) => DECAY_COLUMNS.map((column) => `${column}_${type}`))
  const allLow = populations.map((population) => Number(!population.includes(true)))
  const missing = (like: readonly unknown[]): number[] => like.map(() => NaN)
  return {
    columns: [
      ...prefixes.flatMap((prefix) => populations.map((one) => `${prefix}_${populationName(types, one)}`)),
      ...decayColumns,
    ],
    unlabeled: [
      allLow,
      allLow.map(() => 0),
      allLow,
      allLow,
      missing([...allLow, ...allLow, ...decayColumns]),
    ].flat(),
    estimate(counts, { rates, times }, model) {
      const fit = fitManyPopulations(counts, rates, populations, model)
      const fractions = [...fit.fractions]
      const errors = fractions.map((_, j) => fit.errorOf(fractions.map((_, i) => Number(i === j))))
      const logs = fractions.includes(0) ? missing(fractions) : fractions.map(Math.log)
      const meanLog = mean(logs)
      const centredLogError = (j: number): number =>
        fit.errorOf(logs.map((log, i) => (Number(i === j) - 1 / logs.length) / Math.exp(log)))
      const decayOf = (type: number): number[] => {
        const isLow = populations.map((population) => Number(!population[type]))
        const unlabeled = Math.min(
          1,
          fractions.reduce((total, fraction, j) => total + fraction * isLow[j]!, 0),
        )
        return decay(Math.log(1 / unlabeled), fit.errorOf(isLow) / unlabeled, times[type]!)
      }
      return [
        ...fractions,
        ...errors,
        ...fractions.map((fraction, j) => Math.max(0, fraction - Z_95 * errors[j]!)),
        ...fractions.map((fraction, j) => Math.min(1, fraction + Z_95 * errors[j]!)),
        ...logs.map((log) => log - meanLog),
        ...logs.map((_, j) => centredLogError(j)),
        ...decayTypes.flatMap((_, type) => decayOf(type)),
      ]
    },
  }
}

/**
 * One feature's row. The Poisson model's bias does not shrink with depth as its errors do, so its intervals are the
 * binomial model's, stretched to hold the estimate. `isBiased`: the two differ by more than a standard error.
 */
export function estimateFeature(
  estimator: Estimator,
  countsOf: (model: CountModel) => TypeCounts[],
  sample: LabeledSample,
  model: CountModel,
): { row: number[]; isBiased: boolean } {
  const exact = estimator.estimate(countsOf('binomial'), sample, 'binomial')
  if (model === 'binomial') return { row: exact, isBiased: false }
  const row = estimator.estimate(countsOf(model), sample, model)
  const { columns } = estimator
  let isBiased = false
  for (const [at, name] of columns.entries()) {
    if (!name.startsWith('fraction_')) continue
    const [lower, upper] = [columns.indexOf(`lower_${name}`), columns.indexOf(`upper_${name}`)]
    row[lower] = Math.min(exact[lower]!, row[at]!)
    row[upper] = Math.max(exact[upper]!, row[at]!)
    isBiased ||= Math.abs(row[at]! - exact[at]!) > (exact[upper]! - exact[lower]!) / (2 * Z_95)
  }
  return { row, isBiased }
}

/** Only features with more reads than this say how pnew varies. */
export const HIERARCHY_READS = 300
const FIRST_PASS_SD = { fraction: 1, pnew: 0.3 }
const HIGHEST_PLAUSIBLE_PNEW = 0.3
const SPREAD_WHEN_NEGATIVE = 0.01
const LARGEST_SPREAD = 0.15

/** The spread of logit pnew among a sample's deep features, beyond their errors. Null with fewer than two. */
export function pnewSpreadOf(
  features: Iterable<TypeCounts>,
  rates: LabelingRates,
  model: CountModel,
): number | null {
  const [pnew, pold] = [logit(rates.pnew), logit(rates.pold)]
  const prior = unknownRate({ mean: pnew, sd: FIRST_PASS_SD.pnew }, pnew)
  const fits = Array.from(features, (counts) =>
    fitTwoPopulations(counts, model, [unknownFraction(FIRST_PASS_SD.fraction), prior, pold]),
  ).filter(({ logits }) => logits[1] > pold && logits[1] < logit(HIGHEST_PLAUSIBLE_PNEW))
  if (fits.length < 2) return null
  const spread =
    standardDeviation(fits.map(({ logits }) => logits[1])) - mean(fits.map(({ errors }) => errors[1]))
  return spread > 0 ? Math.min(spread, LARGEST_SPREAD) : SPREAD_WHEN_NEGATIVE
}

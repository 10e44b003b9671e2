import type { ConversionTable, SampleLabeling } from '../../core/conversions.js'
import { InputError } from '../../core/errors.js'
import { sum } from '../../stats/moments.js'
import type { Population } from './design.js'
import {
  estimateFeature,
  type Estimator,
  HIERARCHY_READS,
  oneLabelEstimator,
  pnewSpreadOf,
  severalLabelsEstimator,
} from './estimates.js'
import { type FeatureOptions, listFeatures, rowFinder, type SampleFeature } from './features.js'
import type { RatePriors, SampleRates } from './rates.js'
import { type CountModel, countsOfRows, poolBySample, type TypeCounts } from './reads.js'
import { type KnownRates, type PooledSample, ratesOfSamples } from './sample-rates.js'
import { isLabeled } from './samples.js'

export interface FittingSettings extends FeatureOptions {
  /** One for each sample of the table. */
  labelings: SampleLabeling[]
  knownRates: KnownRates
  priors: RatePriors
  populations: Population[]
  model: CountModel
  hierarchical: boolean
}

export interface PreparedSample extends PooledSample {
  /** The rates of each type, or null if the sample had no label. */
  rates: SampleRates[] | null
  features: SampleFeature[]
}

/** Everything that the features' fits share. */
export interface Fitting {
  table: ConversionTable
  settings: FittingSettings
  samples: PreparedSample[]
  rowsOf: (feature: SampleFeature) => number[]
  /** How much logit pnew varies among features. It is null unless the fit is hierarchical. */
  pnewSpread: number | null
  hasDecay: boolean
  estimator: Estimator
}

/** The estimates of one sample's features. */
export interface SampleFit {
  /** The columns that `fitColumns` names, with a value for each feature. */
  columns: Record<string, Float64Array>
  /** The number of features in which the two count models differ by more than a standard error. */
  biasedFeatures: number
}

function insufficient(message: string): InputError {
  return new InputError('INSUFFICIENT_DATA', { message })
}

/** Lists each sample's features, and fits its rates. */
function prepareSamples(table: ConversionTable, settings: FittingSettings): PreparedSample[] {
  const { labelings, knownRates, priors } = settings
  const features = table.samples.map((): SampleFeature[] => [])
  for (const feature of listFeatures(table, settings)) features[feature.sample]!.push(feature)
  if (features.every(({ length }) => length === 0)) {
    throw insufficient(
      `No read is assigned to a feature in ${table.featureColumns.join(', ')}. Check the input and "featureColumns".`,
    )
  }
  if (!labelings.some(isLabeled)) {
    throw insufficient('Every sample has a label time of 0. Give the labelled ones their time.')
  }
  const samples = poolBySample(table).map((pooled, i) => ({
    name: table.samples[i]!,
    pooled,
    ...labelings[i]!,
  }))
  const rates = ratesOfSamples(samples, table.types, knownRates, priors)
  return samples.map((sample, i) => ({ ...sample, rates: rates.get(sample) ?? null, features: features[i]! }))
}

/** The least spread among the samples that have enough deep features, or null if none has. */
function findPnewSpread(
  samples: readonly PreparedSample[],
  countsOf: (feature: SampleFeature) => TypeCounts,
  model: CountModel,
): number | null {
  function* deepFeatures(features: SampleFeature[]): Generator<TypeCounts> {
    for (const feature of features) {
      const counts = countsOf(feature)
      if (sum(counts.reads) > HIERARCHY_READS) yield counts
    }
  }
  const spreads = samples
    .map(({ rates, features }) => rates && pnewSpreadOf(deepFeatures(features), rates[0]!, model))
    .filter((spread) => spread !== null)
  return spreads.length > 0 ? Math.min(...spreads) : null
}

export function prepareFitting(table: ConversionTable, settings: FittingSettings): Fitting {
  const { types } = table
  const { model, populations, labelings } = settings
  const samples = prepareSamples(table, settings)
  const rowsOf = rowFinder(table)
  const countsOf = (feature: SampleFeature): TypeCounts => countsOfRows(table, rowsOf(feature), model)[0]!
  const pnewSpread = settings.hierarchical ? findPnewSpread(samples, countsOf, model) : null

  const hasTimes = labelings.some(({ times }) => !times.some(Number.isNaN))
  // If no population has every label, the labels were fed to separate cultures, and a share does not measure turnover.
  const hasDecay = hasTimes && populations.some((population) => !population.includes(false))
  const estimator =
    types.length === 1
      ? oneLabelEstimator(types[0]!, { withDecay: hasDecay, pnewSpread })
      : severalLabelsEstimator(types, populations, { withDecay: hasDecay })
  return { table, settings, samples, rowsOf, pnewSpread, hasDecay, estimator }
}

/** The names of a feature's estimates, and then `n` for its reads. */
export function fitColumns({ estimator }: Fitting): string[] {
  return [...estimator.columns, 'n']
}

export function fitSample(fitting: Fitting, { features, rates, times }: PreparedSample): SampleFit {
  const { table, rowsOf, estimator, settings } = fitting
  const names = fitColumns(fitting)
  const columns = names.map(() => new Float64Array(features.length))
  let biasedFeatures = 0
  features.forEach((feature, at) => {
    const rows = rowsOf(feature)
    const { row, isBiased } = rates
      ? estimateFeature(
          estimator,
          (model) => countsOfRows(table, rows, model),
          { rates, times },
          settings.model,
        )
      : { row: estimator.unlabeled, isBiased: false }
    const reads = rows.reduce((total, one) => total + table.rows.weights[one]!, 0)
    for (const [i, value] of [...row, reads].entries()) columns[i]![at] = value
    if (isBiased) biasedFeatures++
  })
  return { columns: Object.fromEntries(names.map((name, i) => [name, columns[i]!])), biasedFeatures }
}

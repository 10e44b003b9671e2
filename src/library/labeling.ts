import type { FractionsRequest } from '../../client/api.generated.js'
import { estimateFeature, oneLabelEstimator } from '../analysis/labeling/estimates.js'
import { estimateRates } from '../analysis/labeling/rates.js'
import { countsOfRows, poolBySample } from '../analysis/labeling/reads.js'
import type { ConversionTable, LabelingRates } from '../core/conversions.js'
import { aliasesOf, alias } from '../options/defaults.js'
import { number, optional, strictObject } from '../options/fields.js'
import { ratePriors } from '../options/fractions/checks.js'
import {
  countModelSchema,
  priorFields,
  RELEASED_PRIOR_NAMES,
  unlabeledRateSchema,
} from '../options/fractions/schema.js'
import { resolveRequest } from '../options/resolve.js'
import { checkedOptions, column, insufficient, invalid, refuseOtherFields } from './arguments.js'

const rateFields = {
  ...priorFields,
  unlabeledRate: optional(unlabeledRateSchema),
  ...aliasesOf(priorFields, RELEASED_PRIOR_NAMES),
  pold: alias('unlabeledRate', unlabeledRateSchema),
}

const fractionFields = {
  countModel: countModelSchema,
  labelTime: optional(number('', { exclusiveMinimum: 0 })),
  ...aliasesOf({ countModel: countModelSchema }, { countModel: 'model' }),
}

/** Columns of a cB table, for one label: an entry for each read, or for each kind of read. */
export interface ConversionCounts {
  /** Conversions, such as `TC`. */
  mutations: ArrayLike<number>
  /** Bases that could have been converted, such as `nT`. */
  bases: ArrayLike<number>
  /** How many reads are of that kind. Default: 1 each. */
  reads?: ArrayLike<number>
}

export interface LabeledFraction {
  fraction: number
  /** The ends of its 95% interval. */
  lower: number
  upper: number
  /** The decay constant at steady state, its standard error and the half-life. NaN without `labelTime`. */
  kdeg: number
  kdegError: number
  halfLife: number
}

/** As a table of one sample and one feature. */
function tableOf(counts: ConversionCounts): ConversionTable {
  refuseOtherFields(counts, ['mutations', 'bases', 'reads'])
  const mutations = column('mutations', counts.mutations, 'whole')
  const bases = column('bases', counts.bases, 'whole', mutations.length)
  const reads = counts.reads ? column('reads', counts.reads, 'count', bases.length) : bases.map(() => 1)
  const impossible = mutations.findIndex((count, row) => count > bases[row]!)
  if (impossible >= 0) throw invalid(`mutations[${impossible}]`, `is more than bases[${impossible}].`)
  const kept = [...reads.keys()].filter((row) => reads[row]! > 0)
  if (!kept.some((row) => bases[row]! > 0)) throw insufficient('No read has a base to convert.')
  const rows = {
    width: 3,
    values: Uint32Array.from(kept.flatMap((row) => [0, mutations[row]!, bases[row]!])),
    weights: Float64Array.from(kept, (row) => reads[row]!),
  }
  return { types: ['TC'], featureColumns: [], samples: [''], groups: [{ sample: 0, feature: [] }], rows }
}

/** Fits both rates to all the reads of a sample, as the `fractions` job does. A given `unlabeledRate` is kept. */
export function estimateLabelingRates(
  counts: ConversionCounts,
  options: {
    unlabeledRate?: number
    labeledRatePriorMean?: number
    labeledRatePriorSd?: number
    unlabeledRatePriorMean?: number
    unlabeledRatePriorSd?: number
    /** @deprecated The earlier name of `unlabeledRate`. */
    pold?: number
  } & Pick<FractionsRequest, 'pnewPriorMean' | 'pnewPriorSd' | 'poldPriorMean' | 'poldPriorSd'> = {},
): LabelingRates {
  const given = resolveRequest(strictObject(rateFields), checkedOptions(rateFields, options)).options
  const known = given.unlabeledRate === undefined ? {} : { pold: given.unlabeledRate }
  const rates = estimateRates(poolBySample(tableOf(counts))[0]![0]!, ratePriors(given), known)
  return { pnew: rates.pnew, pold: rates.pold }
}

/** The labelled share of one feature's reads, given its sample's rates, as the `fractions` job fits it. */
export function estimateLabeledFraction(
  counts: ConversionCounts,
  rates: LabelingRates,
  options: {
    countModel?: 'poisson' | 'binomial'
    labelTime?: number
    /** @deprecated The earlier name of `countModel`. */
    model?: 'poisson' | 'binomial'
  } = {},
): LabeledFraction {
  const given = resolveRequest(strictObject(fractionFields), checkedOptions(fractionFields, options)).options
  const { pold, pnew } = rates ?? {}
  if (!(Number.isFinite(pold) && Number.isFinite(pnew) && 0 < pold && pold < pnew && pnew < 1))
    throw invalid('rates', 'must have numbers with 0 < pold < pnew < 1.')
  const table = tableOf(counts)
  const estimator = oneLabelEstimator('TC', { withDecay: true, pnewSpread: null })
  const { row } = estimateFeature(
    estimator,
    (law) => countsOfRows(table, [...table.rows.weights.keys()], law),
    { rates: [rates], times: [given.labelTime ?? NaN] },
    given.countModel,
  )
  const cell = (name: string): number => row[estimator.columns.indexOf(name)]!
  return {
    fraction: cell('fraction_highTC'),
    lower: cell('lower_fraction_highTC'),
    upper: cell('upper_fraction_highTC'),
    kdeg: cell('kdeg'),
    kdegError: cell('se_kdeg'),
    halfLife: cell('half_life'),
  }
}

import type { RatePriors } from '../../analysis/labeling/rates.js'
import { quote } from '../../core/wording.js'
import { conflict } from '../conflicts.js'
import { resolvePopulations } from '../labeling-design.js'
import type { RequestChecks } from '../resolve.js'
import type { EstimationOptions, FractionsOptions, priorFields } from './schema.js'

const LABELED_PRIOR = ['labeledRatePriorMean', 'labeledRatePriorSd']
const UNLABELED_PRIOR = ['unlabeledRatePriorMean', 'unlabeledRatePriorSd']

function checkRateOptions(request: RequestChecks, options: FractionsOptions): void {
  const { rates, unlabeledRate, unlabeledRateFromControls: fromControls, sampleTable, labelTime } = options
  if (rates)
    request.refuseChanged(['unlabeledRate', ...LABELED_PRIOR, ...UNLABELED_PRIOR], 'when "rates" is given')
  if (unlabeledRate !== null || fromControls)
    request.refuseChanged(UNLABELED_PRIOR, 'when the unlabelled rate is not fitted')
  if (rates || unlabeledRate !== null)
    request.refuseChanged(['unlabeledRateFromControls'], 'when the unlabelled rate is given')
  const hasTimesBySample = sampleTable !== undefined || (labelTime !== null && typeof labelTime === 'object')
  if (fromControls && !hasTimesBySample) {
    const field = request.nameOf('unlabeledRateFromControls')
    throw conflict(
      field,
      `"${field}" needs to know which samples are unlabelled. Give them a time of 0 in "sampleTable" or "labelTime".`,
    )
  }
  if (!fromControls || !sampleTable)
    request.refuseChanged(['groupingFactors'], 'without "unlabeledRateFromControls" and "sampleTable"')
}

/** The options of the estimation, once it is sure that none contradicts another. */
export function checkedEstimation(request: RequestChecks, options: FractionsOptions): EstimationOptions {
  if (options.sampleTable)
    request.refuseGiven(['labelTime'], `when "${request.nameOf('sampleTable')}" gives the times`)
  checkRateOptions(request, options)
  return {
    labelTime: options.labelTime,
    populations: options.populations,
    fractionDesign: options.fractionDesign,
    featureColumns: options.featureColumns,
    dropUnassigned: options.dropUnassigned,
    splitFeatures: options.splitFeatures,
    countModel: options.countModel,
    hierarchical: options.hierarchical,
    unlabeledRate: options.unlabeledRate,
    unlabeledRateFromControls: options.unlabeledRateFromControls,
    groupingFactors: options.groupingFactors,
    labeledRatePriorMean: options.labeledRatePriorMean,
    labeledRatePriorSd: options.labeledRatePriorSd,
    unlabeledRatePriorMean: options.unlabeledRatePriorMean,
    unlabeledRatePriorSd: options.unlabeledRatePriorSd,
    figures: options.figures,
  }
}

/** The checks that need the mutation types, which may be known only once the table is open. */
export function checkAgainstTypes(options: EstimationOptions, types: readonly string[]): void {
  if (types.length > 1 && options.hierarchical) {
    throw conflict(
      'hierarchical',
      `"hierarchical" fits one label, not ${types.join(', ')}. Name one in "populations".`,
    )
  }
  if (resolvePopulations(options.fractionDesign, types).length < 2) {
    throw conflict(
      'fractionDesign',
      '"fractionDesign" has one population, so there is nothing to estimate. Add another.',
    )
  }
}

/** `columns` are the feature columns that counting the alignments will give. */
export function checkFeatureColumns(
  request: RequestChecks,
  options: EstimationOptions,
  columns: readonly string[],
): void {
  const named = [...(options.featureColumns ?? []), ...options.splitFeatures]
  const unknown = named.find((name) => !columns.includes(name))
  if (unknown === undefined) return
  throw conflict(
    request.nameOf('featureColumns'),
    `These alignments give no feature column ${quote(unknown)}. Choose from ${columns.join(', ')}.`,
  )
}

export function ratePriors(options: Record<keyof typeof priorFields, number>): RatePriors {
  return {
    pnew: { mean: options.labeledRatePriorMean, sd: options.labeledRatePriorSd },
    pold: { mean: options.unlabeledRatePriorMean, sd: options.unlabeledRatePriorSd },
  }
}

import type { FeatureOptions } from '../../analysis/labeling/features.js'
import type { CountModel } from '../../analysis/labeling/reads.js'
import type { PerSample } from '../../analysis/labeling/samples.js'
import { conflict, refuseUnused } from '../conflicts.js'
import { type FractionDesign, resolvePopulations } from '../labeling-design.js'
import type { FractionsRequest } from './schema.js'

/** Null is left to the input: the summary then says what was found. */
export interface FractionsOptions extends FeatureOptions {
  labelTime: PerSample | null
  populations: string[] | null
  fractionDesign: FractionDesign | null
  features: string[] | null
  model: CountModel
  hierarchical: boolean
  pold: PerSample | null
  poldFromNolabel: boolean
  groupingFactors: string[]
  pnewPriorMean: number
  pnewPriorSd: number
  poldPriorMean: number
  poldPriorSd: number
  figures: boolean
}

const POLD_PRIOR = ['poldPriorMean', 'poldPriorSd'] as const

function checkRateOptions(request: FractionsRequest): void {
  const { rates, pold, poldFromNolabel, groupingFactors, samples, labelTime } = request
  if (rates) {
    refuseUnused(request, ['pold', 'pnewPriorMean', 'pnewPriorSd', ...POLD_PRIOR], 'when "rates" is given')
  }
  if (pold !== undefined || poldFromNolabel) refuseUnused(request, POLD_PRIOR, 'when pold is not fitted')
  if (poldFromNolabel && (rates || pold !== undefined)) {
    refuseUnused(request, ['poldFromNolabel'], 'when pold is given')
  }
  if (poldFromNolabel && !samples && typeof labelTime !== 'object') {
    throw conflict(
      'poldFromNolabel',
      '"poldFromNolabel" needs to know which samples are unlabelled. Give them a time of 0 in "samples" or "labelTime".',
    )
  }
  if (groupingFactors?.length && !(poldFromNolabel && samples)) {
    refuseUnused(request, ['groupingFactors'], 'without "poldFromNolabel" and "samples"')
  }
}

/** The checks that need the mutation types, which may be known only once the table is open. */
export function checkAgainstTypes(options: FractionsOptions, types: readonly string[]): void {
  if (types.length > 1 && options.hierarchical) {
    throw conflict(
      'hierarchical',
      `"hierarchical" fits one label, not ${types.join(', ')}. Name one in "populations".`,
    )
  }
  if (resolvePopulations(options.fractionDesign ?? undefined, types).length < 2) {
    throw conflict(
      'fractionDesign',
      '"fractionDesign" has one population, so there is nothing to estimate. Add another.',
    )
  }
}

export function resolveOptions(request: FractionsRequest): FractionsOptions {
  if (request.samples) refuseUnused(request, ['labelTime'], 'when "samples" gives the times')
  checkRateOptions(request)
  return {
    labelTime: request.labelTime ?? null,
    populations: request.populations ?? null,
    fractionDesign: request.fractionDesign ?? null,
    features: request.features ?? null,
    dropUnassigned: request.dropUnassigned ?? 'all',
    splitFeatures: request.splitFeatures ?? [],
    model: request.model ?? 'poisson',
    hierarchical: request.hierarchical ?? false,
    pold: request.pold ?? null,
    poldFromNolabel: request.poldFromNolabel ?? false,
    groupingFactors: request.groupingFactors ?? [],
    pnewPriorMean: request.pnewPriorMean ?? -2.94,
    pnewPriorSd: request.pnewPriorSd ?? 0.3,
    poldPriorMean: request.poldPriorMean ?? -6.5,
    poldPriorSd: request.poldPriorSd ?? 0.5,
    figures: request.figures ?? true,
  }
}

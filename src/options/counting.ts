import type { Tallies } from '../counting/count.js'
import type { CountingOptions, PcrBiasWeights, ReadFilters } from '../counting/options.js'
import { conflict, refuseUnused } from './conflicts.js'
import {
  type CountingRequest,
  eventRuleFields,
  pcrBiasWeightsSchema,
  type ResolvedCounting,
} from './counting-schema.js'
import { pathsIn, type RequestChecks, resolveRequest } from './resolve.js'

type Wanted = Pick<Tallies, 'events' | 'pileup'>

const EVENT_RULES = Object.keys(eventRuleFields)
export const DEFAULT_WEIGHTS: PcrBiasWeights = resolveRequest(pcrBiasWeightsSchema, {}).options

function unusedFields({ events, pileup }: Wanted): string[] {
  return [...(events ? [] : EVENT_RULES), ...(pileup ? [] : ['pcrBiasCorrection'])]
}

/** Refuses filters that no read could pass. */
export function checkReadFilters({ minLength, maxLength, library, strand }: ReadFilters): void {
  if (maxLength !== null && minLength > maxLength) {
    throw conflict(
      'counting.minLength',
      `counting.minLength (${minLength}) is above counting.maxLength (${maxLength}). Change one of them.`,
    )
  }
  if (library === 'unstranded' && strand === '-') {
    throw conflict(
      'counting.strand',
      'An unstranded library puts every read on "+", so counting.strand "-" would keep none. Set counting.library.',
    )
  }
}

/** The counting options, once it is sure that reads could pass them and that the wanted tallies use all that are given. */
export function checkedCounting(
  request: RequestChecks,
  counting: ResolvedCounting,
  wanted: Wanted,
): CountingOptions {
  const reason = wanted.events ? 'without a pileup' : 'on a pileup'
  if (!wanted.events) request.refuseGiven(pathsIn('counting', EVENT_RULES), reason)
  if (!wanted.pileup) request.refuseChanged(['counting.pcrBiasCorrection'], reason)
  checkReadFilters(counting)
  const { pcrBiasCorrection: weights } = counting
  return { ...counting, pcrBiasCorrection: weights === true ? DEFAULT_WEIGHTS : weights }
}

/** The request's options over a preset's. Refuses those that none of the wanted tallies would use. */
export function resolveCounting(
  given: CountingRequest = {},
  defaults: CountingOptions,
  wanted: Wanted,
): CountingOptions {
  const qualified = Object.fromEntries(
    Object.entries(given).map(([field, value]) => [
      `counting.${field}`,
      value === false && field === 'pcrBiasCorrection' ? undefined : value,
    ]),
  )
  refuseUnused(
    qualified,
    unusedFields(wanted).map((field) => `counting.${field}`),
    wanted.events ? 'without a pileup' : 'on a pileup',
  )
  const { pcrBiasCorrection: weights = false } = given
  const pcrBiasCorrection = weights && { ...DEFAULT_WEIGHTS, ...(weights === true ? {} : weights) }
  const options = { ...defaults, ...given, pcrBiasCorrection }
  checkReadFilters(options)
  return options
}

/** For the summary: the options that the wanted tallies use. */
export function countingInForce(options: CountingOptions, wanted: Wanted): Record<string, unknown> {
  const unused = unusedFields(wanted)
  return Object.fromEntries(Object.entries(options).filter(([field]) => !unused.includes(field)))
}

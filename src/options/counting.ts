import type { Tallies } from '../counting/count.js'
import type { CountingOptions, PcrBiasWeights, ReadFilters } from '../counting/options.js'
import { conflict } from './conflicts.js'
import { eventRuleFields, pcrBiasWeightsSchema, type ResolvedCounting } from './counting-schema.js'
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

/** For the summary: the options that the wanted tallies use. */
export function countingInForce(options: CountingOptions, wanted: Wanted): Record<string, unknown> {
  const unused = unusedFields(wanted)
  return Object.fromEntries(Object.entries(options).filter(([field]) => !unused.includes(field)))
}

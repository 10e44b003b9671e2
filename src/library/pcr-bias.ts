import { correctPcrBias as correct } from '../analysis/pileup/pcr-bias.js'
import type { Warning } from '../core/errors.js'
import { pcrBiasWeightsSchema } from '../options/counting-schema.js'
import { resolveRequest } from '../options/resolve.js'
import { checkedOptions, column } from './arguments.js'
import type { Counts } from './types.js'

export interface PcrBiasResult extends Counts {
  events: Uint32Array
  /** The effective depths, or the given ones if no bias was found. */
  depth: Uint32Array
  corrected: boolean
  warnings: Warning[]
}

/** ModTector's correction of a mutation rate that falls with depth, as `counting.pcrBiasCorrection` does it. */
export function correctPcrBias(
  counts: Counts,
  options: { weightIncrease?: number; weightDecrease?: number } = {},
): PcrBiasResult {
  const given = checkedOptions(pcrBiasWeightsSchema.properties, options)
  const weights = resolveRequest(pcrBiasWeightsSchema, given).options
  const events = Uint32Array.from(column('counts.events', counts?.events, 'whole'))
  const depth = Uint32Array.from(column('counts.depth', counts.depth, 'whole', events.length))
  const { effectiveDepth, fit } = correct(events, depth, weights)
  const warnings = fit.applied
    ? []
    : [{ code: 'PCR_BIAS_NOT_CORRECTED', message: `The counts were left uncorrected: ${fit.reason}.` }]
  return { events, depth: effectiveDepth, corrected: fit.applied, warnings }
}

import { probnorm } from '../analysis/probnorm/probnorm.js'
import { OMISSION_REASONS } from '../core/probnorm.js'
import { probnormSchema } from '../options/probnorm/schema.js'
import { resolveRequest } from '../options/resolve.js'
import { checkedOptions, column, insufficient, refuseOtherFields } from './arguments.js'

/** The columns follow the given counts: nothing is shifted. */
export interface ProbnormResult {
  reactivity: Float64Array
  /** Log2, over the scaled control. */
  foldChange: Float64Array
  pValue: Float64Array
  /** 1 where both samples have stops. The values elsewhere say little. */
  usable: Uint8Array
  /** The commonest treated/untreated ratio, by which the control is scaled. */
  factor: number
  /** The standard deviation of the fold change of unmodified nucleotides. */
  sigma: number
}

/** probNORM on the stop counts of one transcript, as the `probnorm` job fits a table. */
export function fitProbnorm(
  stops: { treated: ArrayLike<number>; untreated: ArrayLike<number> },
  options: { minUsablePercent?: number } = {},
): ProbnormResult {
  refuseOtherFields(stops, ['treated', 'untreated'])
  const given = checkedOptions({ minUsablePercent: probnormSchema.properties.minUsablePercent }, options)
  const { minUsablePercent } = resolveRequest(probnormSchema, given).options
  const treated = column('treated', stops.treated, 'count')
  const control = column('untreated', stops.untreated, 'count', treated.length)
  const fit = probnorm({ treated, control }, { minUsablePercent, minDepth: 0, discountEqualCounts: true })
  if ('omitted' in fit)
    throw insufficient(`The transcript cannot be fitted: ${OMISSION_REASONS[fit.omitted]}.`, {
      reason: fit.omitted,
    })
  const { reactivity, foldChange, pValue, usable, factor, sigma } = fit
  return { reactivity, foldChange, pValue, usable, factor, sigma }
}

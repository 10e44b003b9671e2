import { NORMALIZERS, type NormalizerName } from '../../analysis/reactivity/normalizers.js'
import type { NormalizationOptions, SelectionOptions } from '../../analysis/reactivity/options.js'
import { InputError } from '../../core/errors.js'
import { checkedNormalization } from '../reactivity/normalization.js'
import { KEEP_EVERY_POSITION } from '../reactivity/schema.js'
import type { ResolvedRequest } from '../resolve.js'
import type { normalizeSchema } from './schema.js'

type NormalizeRequest = ResolvedRequest<typeof normalizeSchema>

export interface ScalingSettings {
  reactivity: SelectionOptions
  normalization: NormalizationOptions<NormalizerName>
}

export function checkedScaling(request: NormalizeRequest): ScalingSettings {
  if (!request.isGiven('normalization.method') && !request.isGiven('normalization.factor')) {
    throw new InputError('REQUEST_INVALID', {
      message: `"normalization.method" is required: one of ${Object.keys(NORMALIZERS).join(', ')}. Or give "normalization.factor".`,
      details: { fields: ['normalization.method'] },
    })
  }
  return {
    // With a factor there is no method, from which the thresholds on depth would have their defaults.
    reactivity: { ...KEEP_EVERY_POSITION, ...request.options.reactivity },
    normalization: checkedNormalization(request, request.options.normalization),
  }
}

/** Whether the request itself, and not a default, sets a threshold on depth. */
export function asksForDepth(request: NormalizeRequest): boolean {
  return (['minDepth', 'coverageThreshold'] as const).some(
    (name) => request.isGiven(`reactivity.${name}`) && request.options.reactivity[name] > 0,
  )
}

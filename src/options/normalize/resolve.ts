import { NORMALIZERS, type NormalizerName } from '../../analysis/reactivity/normalizers.js'
import type { NormalizationOptions, SelectionOptions } from '../../analysis/reactivity/options.js'
import { InputError } from '../../core/errors.js'
import {
  KEEP_EVERY_POSITION,
  type NormalizationRequest,
  resolveNormalization,
} from '../reactivity/resolve.js'

/** ModTector's, for the methods that come from it. */
const THRESHOLDS = { minDepth: 50, coverageThreshold: 0.2 }

export function resolveScaling(request: {
  reactivity?: Partial<SelectionOptions>
  normalization: NormalizationRequest
}): { reactivity: SelectionOptions; normalization: NormalizationOptions<NormalizerName> } {
  if (request.normalization.method === undefined && !request.normalization.factor) {
    throw new InputError('REQUEST_INVALID', {
      message: `"normalization.method" is required: one of ${Object.keys(NORMALIZERS).join(', ')}. Or give "normalization.factor".`,
      details: { fields: ['normalization.method'] },
    })
  }
  const normalization = resolveNormalization(request.normalization, 'raw')
  const thresholds = NORMALIZERS[normalization.method].scope === 'reference' && THRESHOLDS
  const reactivity = { ...KEEP_EVERY_POSITION, ...thresholds, ...request.reactivity }
  return { reactivity, normalization }
}

import { NORMALIZERS, type NormalizerName } from '../../analysis/reactivity/normalizers.js'
import type { NormalizationOptions } from '../../analysis/reactivity/options.js'
import { conflict, withoutEffect } from '../conflicts.js'
import type { RequestChecks } from '../resolve.js'
import type { ResolvedNormalization } from './schema.js'

function checkWindows(request: RequestChecks, options: NormalizationOptions<NormalizerName>): void {
  const { window, windowStep, method, scope } = options
  if (window === 0) {
    request.refuseChanged(
      ['normalization.windowStep', 'normalization.dynamic'],
      'without normalization.window',
    )
    return
  }
  const { fewestValues } = NORMALIZERS[method]
  if (window < fewestValues) {
    throw conflict(
      'normalization.window',
      `${method} needs ${fewestValues} values, so normalization.window must be at least that.`,
    )
  }
  if (windowStep > window) {
    const field = request.nameOf('normalization.windowStep')
    throw conflict(field, `${field} must not exceed the window, or positions would be left out.`)
  }
  if (scope === 'pooled') {
    throw conflict(
      'normalization.scope',
      'Windows lie within one reference, so they cannot be pooled. Leave out normalization.scope.',
    )
  }
}

/** Gives every base an entry, and T's factor to U. */
function checkedFactor(factor: ResolvedNormalization['factor']): NormalizationOptions['factor'] {
  if (factor === null || typeof factor === 'number') return factor
  if (factor.T !== undefined && factor.U !== undefined)
    throw conflict(
      'normalization.factor',
      'normalization.factor has both T and U, which are one base. Give one.',
    )
  return { A: factor.A ?? null, C: factor.C ?? null, G: factor.G ?? null, U: factor.U ?? factor.T ?? null }
}

/** The request's `normalization`, once it is sure that its options go together, with what follows from them filled in. */
export function checkedNormalization(
  request: RequestChecks,
  normalization: ResolvedNormalization,
): NormalizationOptions<NormalizerName> {
  const { window, linear, clipLow, clipHigh } = normalization
  const factor = checkedFactor(normalization.factor)
  const method = factor === null ? normalization.method : 'raw'
  const normalizer = NORMALIZERS[method]
  const reason = factor === null ? `with the method ${method}` : 'when normalization.factor is given'
  if (method !== normalization.method) request.refuseGiven(['normalization.method'], reason)
  if (!normalizer.hasReadFloor) request.refuseChanged(['normalization.minReads'], reason)
  if (!normalizer.fit) {
    if (window > 0 && request.isGiven('normalization.window'))
      throw withoutEffect('normalization.window', reason)
    request.refuseChanged(['normalization.dynamic'], reason)
  }
  if (!linear) request.refuseChanged(['normalization.negatives'], 'without normalization.linear')
  if ((clipLow ?? -Infinity) > (clipHigh ?? Infinity))
    throw conflict(
      'normalization.clipLow',
      'normalization.clipLow is above normalization.clipHigh. Swap them.',
    )

  const scope = normalization.scope ?? (window > 0 ? 'reference' : normalizer.scope)
  const windowStep = normalization.windowStep || window
  // Summaries list the method and its scope first.
  const options = Object.assign({ method, scope }, normalization, { method, scope, factor, windowStep })
  checkWindows(request, options)
  return options
}

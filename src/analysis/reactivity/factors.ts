import { NORMALIZERS, type NormalizerName } from './normalizers.js'
import type { NormalizationOptions } from './options.js'
import type { BaseFactors } from '../../core/factors.js'

type Options = NormalizationOptions<NormalizerName>

/** The factor of each base, if the options give them. */
export function givenBaseFactors({ factor }: Options): BaseFactors | null {
  return typeof factor === 'object' ? factor : null
}

/** Whether each base has a factor of its own, so that the bases must be known. */
export function scalesByBase(options: Options): boolean {
  return givenBaseFactors(options) !== null || NORMALIZERS[options.method].perBase === true
}

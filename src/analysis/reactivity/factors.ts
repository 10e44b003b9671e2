import { NORMALIZERS, type NormalizerName } from './normalizers.js'
import { type BaseFactors, type NormalizationOptions, RNA_BASES } from './options.js'
import type { Factors } from '../../core/detailed-profile.js'

type Options = NormalizationOptions<NormalizerName>

/** The factor of each base, if the options give them. */
export function givenBaseFactors({ factor }: Options): BaseFactors | null {
  return typeof factor === 'object' ? factor : null
}

/** Whether each base has a factor of its own, so that the bases must be known. */
export function scalesByBase(options: Options): boolean {
  return givenBaseFactors(options) !== null || NORMALIZERS[options.method].perBase === true
}

/** The one factor of a row. NaN where it varies by position or is unknown. */
export function factorOfRow(factors: Factors | undefined, row: number): number {
  if (!factors || factors.per === 'slot') return NaN
  return factors.values[factors.per === 'row' ? row : 0]!
}

/** A row's factors in the form that `normalization.factor` takes. Null unless they depend on the base alone. */
export function baseFactorsOfRow(factors: Factors | undefined, row: number): BaseFactors | null {
  const byBase = factors?.byBase
  if (!byBase) return null
  const entries = RNA_BASES.map((base, code) => {
    const factor = byBase[RNA_BASES.length * row + code]!
    return [base, Number.isNaN(factor) ? null : factor]
  })
  return Object.fromEntries(entries) as BaseFactors
}

/** How one RNA was scaled. Either, where it is not missing, can be given as `normalization.factor`. */
export interface RowFactors {
  factor: number
  baseFactors: BaseFactors | null
}

export function factorsOfRow(factors: Factors | undefined, row: number): RowFactors {
  return { factor: factorOfRow(factors, row), baseFactors: baseFactorsOfRow(factors, row) }
}

import { RNA_BASES } from './bases.js'

/** ShapeMapper2 takes a smaller factor than this to mean that DMS left no signal at a base. */
export const SMALLEST_DMS_FACTOR = 0.002

/** What the raw values were divided by: one number, one per row of `rowsOf(tracks)`, or one per slot. */
export interface Factors {
  per: 'profile' | 'row' | 'slot'
  values: Float64Array
  /** Four per row, for A, C, G and U, where the factor depends on the base alone. NaN where a base has none. */
  byBase?: Float64Array
}

/** What the values at each base are divided by. Null is no factor, and such a base has no values. */
export type BaseFactors = Record<(typeof RNA_BASES)[number], number | null>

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

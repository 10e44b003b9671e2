// The data of metabolic labelling, in which a label makes one base read as another.
import type { CountedRows } from './row-counter.js'

/** A mutation type is the reference's base, then the read's, such as `TC`. */
export const MUTATION_TYPES = [
  'TC',
  'GA',
  'TA',
  'TG',
  'GC',
  'GT',
  'AC',
  'AG',
  'AT',
  'CA',
  'CG',
  'CT',
] as const

/** Four types make sixteen populations. */
export const MOST_MUTATION_TYPES = 4

/** The chance of a conversion per base, in labelled (new) and in unlabelled (old) RNA. */
export interface LabelingRates {
  pnew: number
  pold: number
}

/** How one sample was labelled. */
export interface SampleLabeling {
  /** The label time of each mutation type. NaN means that it was labelled for a time that was not given. */
  times: number[]
  /** Its values of the grouping factors, as one string. */
  group: string
}

/**
 * A cB table. A row is its group's number, a count of mutations for each type, then a count of bases for each
 * type; its weight is its number of reads.
 */
export interface ConversionTable {
  types: string[]
  featureColumns: string[]
  samples: string[]
  /** The reads of one sample that have the same value in each feature column. */
  groups: { sample: number; feature: string[] }[]
  rows: CountedRows
}

/** The conversions that were counted in one file of alignments. */
export interface TalliedConversions {
  /** 1, the reference; or with genes 2, those touched and those whose exons hold the fragment. */
  featureColumns: number
  featureNames: string[]
  /** A row is a name's number for each feature column, the mutations of each type, then the bases of each. */
  rows: CountedRows
  /** How often base `i` of the RNA was read as `j`, at `4 * i + j`. Matches are on the diagonal. */
  substitutions: Float64Array
}

/** The name of the column that counts the bases of a type: `nT` for `TC`. */
export function baseCountName(type: string): string {
  return `n${type[0]}`
}

/** The bases whose counts the types need, in order of first need. */
export function neededBases(types: readonly string[]): string[] {
  return [...new Set(types.map((type) => type[0]!))]
}

/** Puts Gene2 before Gene10. */
const NATURAL_ORDER = new Intl.Collator('en', { numeric: true })

/** Orders samples and features by the first of their names that differs. */
export function compareNames(a: readonly string[], b: readonly string[]): number {
  const column = a.findIndex((name, i) => name !== b[i])
  return column < 0 ? 0 : NATURAL_ORDER.compare(a[column]!, b[column]!)
}

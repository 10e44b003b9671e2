// The data of metabolic labelling, in which a label makes one base read as another.
import type { Strand } from './references.js'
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
  /** Laid out alike: the ordered pairs of such substitutions within a fragment. On the diagonal, all pairs of base `i`. */
  substitutionPairs: Float64Array
}

/** A heterozygous variant converts in about half of its reads, and in fewer where its allele is less expressed. */
export const LEAST_VARIANT_RATE = 0.3
/** Fewer conversions than this can always be chance. */
export const FEWEST_VARIANT_READS = 7

/** A position that converts often enough to be a variant, if it is not labelling. */
export interface ConvertedSite {
  /** An index into the FASTA's references. */
  reference: number
  isMinus: boolean
  /** 0-based. */
  position: number
  /** An index into the mutation types. */
  type: number
  conversions: number
  depth: number
  /** The rate at the other positions of its base nearby. */
  nearbyRate: number
}

/** A position that converts more often than labelling can explain. */
export interface ConversionVariant {
  reference: string
  strand: Strand
  /** 1-based. */
  position: number
  type: string
  conversions: number
  depth: number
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

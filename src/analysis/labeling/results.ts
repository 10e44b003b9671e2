export const CB_ARTIFACT = 'cB.csv'
export const SAVED_SAMPLES = 'fitted-samples'

/** What the report draws of one labelled sample. */
export interface FittedSample {
  name: string
  /** For each type, the reads with 0, 1, 2 … mutations. The last count takes in all higher ones. */
  spectra: { observed: Float64Array; expected: Float64Array }[]
  /** The numeric columns of `fractions.csv`. */
  columns: Record<string, Float64Array>
}

/** An entry of the summary's `rates`. An unlabelled sample is not fitted, so its last three are null. */
export interface TypeSummary {
  sample: string
  type: string
  labelTime: number | null
  reads: number
  features: number
  /** Mutations per base, over all reads. */
  overallRate: number
  pold: number | null
  pnew: number | null
  /** The labelled share of all reads. */
  fraction: number | null
}

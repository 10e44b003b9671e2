import type { Strand } from './references.js'

/** How well reactivities tell unpaired bases from paired ones. Unpaired is the positive class, and 0/0 is NaN. */
export interface Scores {
  auc: number
  /** The ends of the 95% confidence interval. */
  aucLow: number
  aucHigh: number
  prArea: number
  /** The threshold of highest F1, at which the next six are measured. */
  threshold: number
  f1: number
  sensitivity: number
  specificity: number
  precision: number
  npv: number
  accuracy: number
  /** How many positions of each class were scored. */
  unpaired: number
  paired: number
}

/** One structure's rows of `evaluation.csv` and `curves.csv`. */
export interface ScoredStructure {
  reference: string
  strand: Strand
  /** The record's title, or else its file's name. */
  structure: string
  /** Empty if the structure could not be scored. */
  curves: {
    base: string
    scores: Scores
    points: Record<'threshold' | 'tpr' | 'fpr' | 'precision', Float64Array>
  }[]
}

import type { CorrelationMatrix } from '../../analysis/comparison/correlation-matrix.js'
import type { Strand } from '../../core/references.js'

// What the comparison step leaves for the report.

/** Holds a `Comparison`. */
export const SAVED_COMPARISON = 'comparison'
export const SAVED_CORRELATION = 'correlation'

export interface SavedCorrelation extends CorrelationMatrix {
  samples: string[]
}

export interface ComparisonSummary {
  tested: number
  significant: number
  rowsWritten: number
  significantNotWritten: number
  regionCount?: number
  /** The first 1,000, 1-based and inclusive. */
  regions?: {
    reference: string
    strand: Strand
    start: number
    end: number
    statistic: number
    threshold: number
  }[]
}

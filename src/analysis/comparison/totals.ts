import type { Comparison } from '../../core/comparison.js'
import type { Strand } from '../../core/references.js'
import { sum } from '../../stats/moments.js'

const MOST_REGIONS_LISTED = 1000

export interface ComparisonTotals {
  tested: number
  significant: number
  rowsWritten: number
  /** Significant positions that `minFold` kept out of the table. */
  significantNotWritten: number
  regionCount?: number
  /** The first 1,000. Positions are 1-based and inclusive. */
  regions?: {
    reference: string
    strand: Strand
    start: number
    end: number
    statistic: number
    threshold: number
  }[]
}

/** `written` is 1 at the slots that the table holds. */
export function comparisonTotals(comparison: Comparison, written: Uint8Array): ComparisonTotals {
  const { tracks, tested, significant, regions } = comparison
  const totals = {
    tested: sum(tested),
    significant: sum(significant),
    rowsWritten: sum(written),
    significantNotWritten: significant.reduce((count, found, slot) => count + (written[slot] ? 0 : found), 0),
  }
  if (!regions) return totals
  const listed = regions.slice(0, MOST_REGIONS_LISTED).map(({ reference, start, ...region }) => ({
    reference: tracks.references.names[reference]!,
    start: start + 1,
    ...region,
  }))
  return { ...totals, regionCount: regions.length, regions: listed }
}

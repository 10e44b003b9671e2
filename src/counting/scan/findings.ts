// What a scan notices about its file, whatever it tallies. src/analysis/scans turns it into checks.
import type { ReferenceList } from '../../core/references.js'
import type { UmiRepeats } from '../umi/umi-sample.js'
import { DROP_REASONS } from './record-filter.js'
import { fitOf, type FitSums, type ScanTotals } from './totals.js'

export type DropReason = (typeof DROP_REASONS)[number]

export interface ReferenceFit extends FitSums {
  name: string
}

export interface ScanFindings {
  seen: number
  /** How many records each of the scanner's own filters dropped, in the order in which they apply. */
  dropped: [DropReason, number][]
  /** Records flagged as duplicates that passed the filters. */
  duplicates: number
  umiRepeats: UmiRepeats
  /** Paired records that sought their mates, and those that found none although no filter can have dropped it. */
  mates: { sought: number; lostByFirst: number; lostByLast: number }
  /** The references that have reads. Null if the scan read no bases. */
  references: ReferenceFit[] | null
}

function referenceFits(totals: ScanTotals, names: readonly string[]): ReferenceFit[] {
  const fits: ReferenceFit[] = []
  names.forEach((name, reference) => {
    const sums = fitOf(totals, reference)
    if (sums) fits.push(Object.assign(sums, { name }))
  })
  return fits
}

/** `compared` is the FASTA, if the scan read bases. */
export function findingsOf(totals: ScanTotals, compared: ReferenceList | null): ScanFindings {
  const { seen, filtered, duplicates, mateSeekers, unmatched, parted } = totals
  return {
    seen,
    dropped: DROP_REASONS.map((reason, i) => [reason, filtered[i]!]),
    duplicates,
    umiRepeats: totals.umiRepeats,
    mates: {
      sought: mateSeekers,
      lostByFirst: Math.max(0, unmatched[0] - parted[0]),
      lostByLast: Math.max(0, unmatched[1] - parted[1]),
    },
    references: compared && referenceFits(totals, compared.names),
  }
}

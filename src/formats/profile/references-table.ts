import { RNA_BASES } from '../../core/bases.js'
import { CONDITIONS } from '../../core/detailed-profile.js'
import type { ReferenceSummary } from '../../core/reference-summary.js'
import { writeTable } from '../table/writer.js'

const COLUMNS = [
  'reference',
  'strand',
  'signal',
  'length',
  'scored',
  'reads',
  'snr',
  'factor',
  'mean_snr',
  ...CONDITIONS.map((condition) => `${condition}_fragments`),
  ...RNA_BASES.map((base) => `factor_${base.toLowerCase()}`),
]

/** Writes `references.csv`. */
export function writeReferencesTable(path: string, rows: readonly ReferenceSummary[]): void {
  writeTable(path, COLUMNS, (table) => {
    for (const row of rows) {
      table.text(row.name).strand(row.strand).text(row.signal)
      table.number(row.length).number(row.scored).number(row.reads)
      table.number(row.snr).number(row.factor).number(row.meanSnr)
      for (const condition of CONDITIONS) table.number(row.fragments[condition])
      // The factors keep every digit, so that giving them back as normalization.factor changes no number.
      for (const base of RNA_BASES) table.number(row.baseFactors?.[base] ?? NaN, Infinity)
      table.endRow()
    }
  })
}

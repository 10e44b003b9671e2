import { baseFactorsOfRow, factorOfRow } from '../../core/factors.js'
import { RNA_BASES } from '../../core/bases.js'
import { CONDITIONS, type DetailedProfile } from '../../core/detailed-profile.js'
import { formatCount } from '../../core/wording.js'
import { formatPercent, type Table } from '../../figures/index.js'
import { MOST_REFERENCES_DRAWN, type RankedRow } from './ranked-rows.js'
import { rowName } from './view.js'

/** A heading, and the cell of a row, which is NaN where the profile does not say. */
type TableColumn = [string, (row: RankedRow) => string | number]

function columnsOf({ tracks, fragments = {}, snr, meanSnr, factors }: DetailedProfile): TableColumn[] {
  const lengthOf = (row: RankedRow): number => tracks.references.lengths[row.reference]!
  return [
    ['Reference', (row) => rowName(tracks, row)],
    ['Length', lengthOf],
    ...CONDITIONS.map((condition): TableColumn => [
      `Fragments, ${condition}`,
      ({ index }) => fragments[condition]?.[index] ?? NaN,
    ]),
    ['Reads (peak depth)', ({ reads }) => reads],
    ['With a reactivity', (row) => formatPercent(row.known / lengthOf(row))],
    ['SNR, scored positions', ({ index }) => meanSnr?.[index] ?? NaN],
    ['SNR, whole length', ({ index }) => snr?.[index] ?? NaN],
    ['Factor', ({ index }) => factorOfRow(factors, index)],
    ...RNA_BASES.map((base): TableColumn => [
      `Factor, ${base}`,
      ({ index }) => baseFactorsOfRow(factors, index)?.[base] ?? NaN,
    ]),
  ]
}

/** The deepest of the ranked `rows`, without the columns that would be empty. */
export function referencesTable(profile: DetailedProfile, rows: readonly RankedRow[]): Table {
  const shown = rows.slice(0, MOST_REFERENCES_DRAWN)
  const columns = columnsOf(profile).filter(([, cellOf]) => shown.some((row) => !Number.isNaN(cellOf(row))))
  return {
    caption:
      shown.length < rows.length
        ? `The ${shown.length} deepest of ${formatCount(rows.length)} references. The plot job draws any other.`
        : undefined,
    columns: columns.map(([heading]) => heading),
    rows: shown.map((row) => columns.map(([, cellOf]) => cellOf(row))),
  }
}

import type { LabelingRates, SampleLabeling } from '../../core/conversions.js'
import type { NamedFile } from '../../core/files.js'
import { quote } from '../../core/wording.js'
import { pastLimit } from '../limits.js'
import { openTable, type TableRow } from '../table/reader.js'

const MOST_ROWS = 100_000

function checkNew(seen: Map<string, unknown>, name: string, row: TableRow, file: NamedFile): void {
  if (seen.has(name))
    throw row.error(`${quote(name)} is listed twice. Keep one row for it.`, 'DUPLICATE_NAME')
  if (seen.size === MOST_ROWS)
    throw pastLimit(file, 'has too many rows', MOST_ROWS, 'rows', 'List only the samples in use.')
}

/** Reads the label times and the group of each sample. */
export async function readSampleTable(
  file: NamedFile,
  types: readonly string[],
  groupingFactors: readonly string[],
): Promise<Map<string, SampleLabeling>> {
  const table = await openTable(file, {
    columns: ['sample', 'tl', ...types.map((type) => `tl_${type}`), ...groupingFactors],
    rowNames: 'sample',
  })
  const sample = table.require('sample')
  const timeColumns = types.map((type) =>
    table.find(`tl_${type}`) < 0 ? table.require('tl') : table.find(`tl_${type}`),
  )
  const factors = groupingFactors.map((name) => table.require(name))
  const samples = new Map<string, SampleLabeling>()
  const readRow = (row: TableRow): void => {
    checkNew(samples, row.name(sample), row, file)
    const times = timeColumns.map((column) => {
      if (row.number(column) >= 0) return row.number(column)
      throw row.cellError(column, 'a label time, or 0 for no label')
    })
    samples.set(row.name(sample), { times, group: JSON.stringify(factors.map((column) => row.text(column))) })
  }
  // A sample named "total" may have the sum of the others' times by chance, and a row for no sample is never used.
  await table.forEachRow(readRow, { keepTotals: true })
  return samples
}

/** For each type, the rates by sample. */
export async function readRatesTable(
  file: NamedFile,
  types: readonly string[],
): Promise<Map<string, LabelingRates>[]> {
  const table = await openTable(file, { columns: ['sample', 'type', 'pold', 'pnew'], rowNames: 'sample' })
  const sample = table.require('sample')
  const oldColumn = table.require('pold')
  const newColumn = table.require('pnew')
  const typeColumn = types.length > 1 ? table.require('type') : table.find('type')
  const rates = types.map(() => new Map<string, LabelingRates>())
  await table.forEachRow((row) => {
    const ofType = rates[typeColumn < 0 ? 0 : types.indexOf(row.name(typeColumn).toUpperCase())]
    if (!ofType) return
    const pold = row.number(oldColumn)
    const pnew = row.number(newColumn)
    if (!(pold > 0 && pold < 1)) throw row.cellError(oldColumn, 'a rate between 0 and 1')
    if (!(pnew > pold && pnew < 1)) throw row.cellError(newColumn, 'a rate between pold and 1')
    checkNew(ofType, row.name(sample), row, file)
    ofType.set(row.name(sample), { pold, pnew })
  })
  return rates
}

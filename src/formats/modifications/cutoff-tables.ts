import { type CutoffResult, type MeanResult, MEASURES } from '../../core/cutoffs.js'
import { type TableWriter, writeTable } from '../table/writer.js'

export const CUTOFF_COLUMNS = ['cutoff', 'tp', 'fp', 'tn', 'fn', ...MEASURES] as const

/** A row for each result, which starts with the cells of `names`. */
export function writeCutoffs(
  table: TableWriter,
  results: Iterable<CutoffResult>,
  names: readonly string[] = [],
): void {
  for (const result of results) {
    for (const name of names) table.text(name)
    for (const column of CUTOFF_COLUMNS)
      table.number(result[column], column === 'cutoff' ? Infinity : undefined)
    table.endRow()
  }
}

export function writeMeanCutoffs(
  path: string,
  curves: readonly { column: string; mean: MeanResult[] | null }[],
): void {
  const header = ['column', 'cutoff', ...MEASURES.flatMap((measure) => [measure, `${measure}_se`])]
  writeTable(path, header, (table) => {
    for (const { column, mean } of curves) {
      for (const point of mean ?? []) {
        table.text(column).number(point.cutoff, Infinity)
        for (const measure of MEASURES) table.number(point.mean[measure]).number(point.standardError[measure])
        table.endRow()
      }
    }
  })
}

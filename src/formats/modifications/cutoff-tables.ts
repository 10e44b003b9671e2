import { MEASURES, resultAt } from '../../analysis/modifications/cutoffs.js'
import type { TableWriter } from '../table/writer.js'
import type { RocCurve } from '../../stats/roc.js'

export const CUTOFF_COLUMNS = ['cutoff', 'tp', 'fp', 'tn', 'fn', ...MEASURES] as const

/** A row for +∞ and for each distinct score, each starting with the cells of `names`. */
export function writeCutoffs(table: TableWriter, curve: RocCurve, names: readonly string[] = []): void {
  for (let point = -1; point < curve.thresholds.length; point++) {
    const result = resultAt(curve, point)
    for (const name of names) table.text(name)
    for (const column of CUTOFF_COLUMNS)
      table.number(result[column], column === 'cutoff' ? Infinity : undefined)
    table.endRow()
  }
}

// The tables of a train job that have a row for each labelled position.
import { PLACE_COLUMNS, type TranscriptPosition } from '../../core/sites.js'
import { genomicPositionOf } from '../../core/transcripts.js'
import { writePlace } from '../modifications/place-columns.js'
import { type TableWriter, writeTable } from '../table/writer.js'

const FIRST_COLUMNS = [...PLACE_COLUMNS, 'base', 'label']

/** Each array has a value for each row. */
export interface LabelledTable {
  placeOf(row: number): TranscriptPosition & { sample: string; base: string }
  features: string[]
  columns: Float64Array[]
  labels: Uint8Array
  weights: Uint8Array
  eligible: Uint8Array
  callable: Uint8Array
}

function beginRow(table: TableWriter, rows: LabelledTable, row: number): TableWriter {
  const { sample, transcript, index, base } = rows.placeOf(row)
  return writePlace(table, sample, transcript, index, genomicPositionOf(transcript, index))
    .letter(base.charCodeAt(0))
    .number(rows.labels[row]!)
}

export function writeTrainingTable(path: string, rows: LabelledTable): void {
  writeTable(path, [...FIRST_COLUMNS, 'weight', ...rows.features], (table) => {
    rows.weights.forEach((weight, row) => {
      if (weight === 0) return
      beginRow(table, rows, row).number(weight)
      for (const column of rows.columns) table.number(column[row]!, Infinity)
      table.endRow()
    })
  })
}

/** `folds` count from 0. */
export function writeHeldOutTable(
  path: string,
  rows: LabelledTable,
  folds: Uint8Array,
  scores: Float64Array,
): void {
  writeTable(path, [...FIRST_COLUMNS, 'fold', 'callable', 'score'], (table) => {
    scores.forEach((score, row) => {
      if (!rows.eligible[row]) return
      beginRow(table, rows, row)
        .number(folds[row]! + 1)
        .text(`${rows.callable[row] === 1}`)
        .number(score, Infinity)
        .endRow()
    })
  })
}

// A table of primer sequences, with one or a pair in each row.
import type { NamedFile } from '../../core/files.js'
import type { Primer } from '../../core/primers.js'
import { looksNumeric } from '../table/numbers.js'
import type { Table } from '../table/reader.js'
import { addPrimer, invalidPrimers, looksLikeSequence, pairInName } from './entries.js'

const NAME_COLUMNS = ['name', 'primerName', 'oligoName', 'sequenceName', 'amplicon', 'id']
const REFERENCE_COLUMNS = ['reference', 'chrom']

export const TABLE_COLUMN_NAMES = [
  ...NAME_COLUMNS,
  ...REFERENCE_COLUMNS,
  'sequence',
  'seq',
  'primer',
  'primerSequence',
  ...['forward', 'reverse', 'left', 'right', 'fwd', 'rev'].flatMap((side) => [side, `${side}Primer`]),
]

/** Sequences that a table may list beside its primers. */
const OTHER_SEQUENCES = /probe|amplicon|product|insert|template|tail|adapt[eo]r|barcode|index/i

/** The columns in which most rows have a sequence. */
function sequenceColumns({ header, sample }: Table): number[] {
  const rows = sample.filter((cells) => cells.some(looksLikeSequence))
  const width = Math.max(0, ...rows.map(({ length }) => length))
  return Array.from({ length: width }, (_, column) => column).filter((column) => {
    const filled = rows.map((cells) => cells[column] ?? '').filter(Boolean)
    return (
      2 * filled.filter(looksLikeSequence).length > filled.length &&
      !OTHER_SEQUENCES.test(header[column] ?? '')
    )
  })
}

function nameColumn(table: Table, taken: readonly number[]): number {
  const named = table.find(...NAME_COLUMNS)
  if (named >= 0 && !taken.includes(named)) return named
  const cells = table.sample.find((row) => row.some(looksLikeSequence)) ?? []
  return cells.findIndex((cell, column) => cell !== '' && !looksNumeric(cell) && !taken.includes(column))
}

export async function readPrimerTable(file: NamedFile, table: Table): Promise<Primer[]> {
  const columns = sequenceColumns(table)
  const referenceColumn = table.find(...REFERENCE_COLUMNS)
  const names = nameColumn(table, [...columns, referenceColumn])
  const primers: Primer[] = []
  if (columns.length === 0) return primers
  await table.forEachRow((row) => {
    const { line } = row
    const cells = columns.map((column) => row.text(column))
    // Without a header that we know, the rows above the first sequence are titles.
    if (primers.length === 0 && table.header.length === 0 && !cells.some(looksLikeSequence)) return
    if (columns.length > 2)
      throw invalidPrimers(
        file,
        line,
        `there are ${columns.length} columns of sequences. Keep those of the forward and the reverse primers.`,
      )
    if (cells.every((cell) => cell === ''))
      throw invalidPrimers(file, line, 'the row has no sequence. Add it, or remove the row.')
    const name = row.text(names) || `line ${line}`
    const reference = row.text(referenceColumn) || null
    if (cells.length === 1) {
      addPrimer(file, primers, { name, line, sequence: cells[0]!, reference, pair: pairInName(name) })
      return
    }
    for (const [i, role] of (['forward', 'reverse'] as const).entries()) {
      const pair = { amplicon: `line ${line}`, role }
      const label = table.header[columns[i]!] || role
      if (cells[i] !== '')
        addPrimer(file, primers, { name: `${name} ${label}`, line, sequence: cells[i]!, reference, pair })
    }
  })
  return primers
}

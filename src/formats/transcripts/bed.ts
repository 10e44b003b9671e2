// BED counts from 0 and excludes the end, as the code does.
import type { NamedFile } from '../../core/files.js'
import { forEachWordRow, type Table, type TableRow } from '../table/reader.js'
import {
  type ChromosomeFilter,
  DraftBook,
  type Drafts,
  type Piece,
  placeName,
  type Skipped,
} from './drafts.js'

const COLUMN = {
  chromosome: 0,
  start: 1,
  end: 2,
  name: 3,
  strand: 5,
  blockCount: 9,
  blockSizes: 10,
  blockStarts: 11,
}
const LIST_OF_NUMBERS = /^\d+(, ?\d+)*,?$/

export function isTrackLine(firstCell: string): boolean {
  return /^(track|browser)(\s|$)/.test(firstCell)
}

export function isBed(table: Table): boolean {
  if (table.header.length > 0) return table.find('chromStart') === COLUMN.start
  return table.sample.some(([, start, end]) => /^\d+$/.test(start ?? '') && /^\d+$/.test(end ?? ''))
}

/** BED12 with spaces between its columns passes for a table with commas, which its lists of blocks have. */
export function isSpacedBed(table: Table): boolean {
  return table.header.length === 0 && table.sample.some(([first]) => /^\S+ +\d+ +\d+ /.test(first ?? ''))
}

/** The row's blocks, or null if they do not fit it. Undefined if it has none: further columns may be any program's own. */
function blocksOf(row: TableRow, whole: Piece): Piece[] | null | undefined {
  const cells = [COLUMN.blockCount, COLUMN.blockSizes, COLUMN.blockStarts].map((column) => row.text(column))
  if (!cells.every((cell) => LIST_OF_NUMBERS.test(cell))) return undefined
  const [[count], sizes, starts] = cells.map((cell) => cell.match(/\d+/g)!.map(Number)) as [
    number[],
    number[],
    number[],
  ]
  if (sizes.length !== count || starts.length !== count) return null
  const blocks = starts.map((offset, i) => ({
    ...whole,
    start: whole.start + offset,
    end: whole.start + offset + sizes[i]!,
  }))
  return blocks.every(({ end }) => end <= whole.end) ? blocks : null
}

/** A line with blocks is a transcript. Lines without blocks are exons, of one transcript where they share a name. */
export async function readBedDrafts(
  file: NamedFile,
  table: Table,
  isWanted: ChromosomeFilter,
): Promise<Drafts> {
  const book = new DraftBook(file, 'transcripts')
  const skipped: Skipped[] = []
  const joined = new Set<string>()
  const addRow = (row: TableRow): void => {
    if (isTrackLine(row.text(0))) return
    const whole: Piece = {
      line: row.line,
      chromosome: row.name(COLUMN.chromosome),
      start: row.integer(COLUMN.start),
      end: row.integer(COLUMN.end),
      strand: row.text(COLUMN.strand).replace(/^[−–]$/, '-'),
    }
    if (!isWanted(whole.chromosome)) return
    const name = row.text(COLUMN.name).replace(/^\.$/, '') || placeName(whole)
    const blocks = blocksOf(row, whole)
    const earlier = book.find(whole.chromosome, name)
    if (earlier && blocks === undefined) joined.add(earlier.name)
    if (earlier && blocks !== undefined) skipped.push({ ...whole, name, reason: 'copy' })
    else if (blocks === null) skipped.push({ ...whole, name, reason: 'badRange' })
    else for (const exon of blocks ?? [whole]) book.add(name, 'exons', exon)
  }
  await (isSpacedBed(table) ? forEachWordRow(file, addRow) : table.forEachRow(addRow))
  return { transcripts: book.all(), skipped, joined }
}

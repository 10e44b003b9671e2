import { InputError, type Warning } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import type { ReferenceList } from '../../core/references.js'
import { formatCount, quote } from '../../core/wording.js'
import type { ReadOptions } from '../bytes.js'
import { pastLimit } from '../limits.js'
import { looksNumeric } from '../table/numbers.js'
import { openTable, type Table, type TableRow } from '../table/reader.js'
import { lineError } from '../text.js'

/** Each position of a transcript is held in memory while it is fitted, whether or not it has a count. */
export const MOST_TRANSCRIPT_LENGTH = 10_000_000
export const MOST_TRANSCRIPT_POSITIONS = 200_000_000

/** Entry i is position i + 1, up to the largest position given. Those without a row are 0. */
export interface TableTranscript {
  name: string
  rows: number
  control: Float64Array
  treated: Float64Array
}

const NAME = 0
const POSITION = 1
const CONTROL = 2
const TREATED = 3

/** What a header may call each of the four. */
const COLUMN_NAMES = [
  ['transcript_id', 'transcript', 'reference', 'name'],
  ['position', 'pos'],
  ['stops_control', 'control', 'stops_untreated', 'untreated'],
  ['stops_treated', 'treated'],
]

const openByHeader = (file: NamedFile): Promise<Table> =>
  openTable(file, { columns: COLUMN_NAMES.flat(), header: 'optional' })

/** probNORM goes by the order of the columns alone. So do we, unless the header puts the four columns elsewhere. */
function columnsByName(table: Table): number[] | undefined {
  const columns = COLUMN_NAMES.map((names) => table.find(...names))
  const fitsOrder =
    columns[NAME] === NAME && columns[POSITION] === POSITION && Math.max(...columns) === TREATED
  return columns.includes(-1) || fitsOrder ? undefined : columns
}

interface TranscriptRows {
  name: string
  lines: number[]
  positions: number[]
  control: number[]
  treated: number[]
}

function countIn(row: TableRow, column: number): number {
  const count = row.number(column)
  if (count >= 0) return count
  throw row.cellError(column, 'a count of 0 or more')
}

function toTranscript(block: TranscriptRows, file: NamedFile): TableTranscript {
  const length = block.positions.reduce((most, position) => Math.max(most, position))
  const control = new Float64Array(length)
  const treated = new Float64Array(length)
  const seen = new Uint8Array(length)
  for (const [i, position] of block.positions.entries()) {
    if (seen[position - 1]!++) {
      const problem = `position ${formatCount(position)} of ${quote(block.name)} has a row already. Keep one row per position.`
      throw lineError('TABLE_INVALID', file, block.lines[i]!, problem)
    }
    control[position - 1] = block.control[i]!
    treated[position - 1] = block.treated[i]!
  }
  return { name: block.name, rows: block.positions.length, control, treated }
}

/** Warns if the table's first rows suggest that it will be misread. */
export async function stopTableWarnings(file: NamedFile): Promise<Warning[]> {
  const table = await openByHeader(file)
  const { header, sample } = table
  const named = columnsByName(table)
  const warnings: Warning[] = []
  if (
    !named &&
    /(?<!un)treated/i.test(header[CONTROL] ?? '') &&
    /control|untreated/i.test(header[TREATED] ?? '')
  ) {
    warnings.push({
      code: 'COLUMNS_LOOK_SWAPPED',
      message:
        `The header of ${quote(file.name)} names the treated sample first, but the third column is read as ` +
        'the control and the fourth as the treated sample. Swap them if the header is right.',
    })
  }
  // Counts may be fractional, so 1.090 among whole numbers below 1,000 cannot be refused outright.
  const counts = sample
    .flatMap((cells) => (named?.slice(CONTROL) ?? [CONTROL, TREATED]).map((column) => cells[column] ?? ''))
    .filter(looksNumeric)
  const others = counts.filter((cell) => !/^\d{1,3}$/.test(cell))
  if (
    others.length > 0 &&
    others.length < counts.length &&
    others.every((cell) => /^[1-9]\d{0,2}\.\d{3}$/.test(cell))
  ) {
    warnings.push({
      code: 'COUNTS_LOOK_GROUPED',
      message:
        `Counts such as ${others[0]} in ${quote(file.name)} were read as fractions. ` +
        'If the point separates thousands, save the table without it.',
    })
  }
  return warnings
}

/** A header wider than its rows has already been skipped as a title, so a later row must have no number at all. */
function isHeader(row: TableRow): boolean {
  const columns = row.line === 1 ? [POSITION] : [POSITION, CONTROL, TREATED]
  return !columns.some((column) => looksNumeric(row.text(column)))
}

/** Streams probNORM's table (transcript, position, control, treated) one transcript at a time, and lists them. */
export async function forEachTranscript(
  file: NamedFile,
  visit: (transcript: TableTranscript) => void,
  options?: ReadOptions,
): Promise<ReferenceList> {
  const headed = await openByHeader(file)
  const named = columnsByName(headed)
  const table = named ? headed : await openTable(file, { header: 'none' })
  const columns = named ?? [NAME, POSITION, CONTROL, TREATED]
  const names = new Set<string>()
  const lengths: number[] = []
  let block: TranscriptRows | undefined
  let positions = 0
  let rows = 0
  const flush = (): void => {
    if (!block) return
    const transcript = toTranscript(block, file)
    if ((positions += transcript.treated.length) > MOST_TRANSCRIPT_POSITIONS) {
      throw pastLimit(file, 'spans too many positions', MOST_TRANSCRIPT_POSITIONS, 'positions', 'Split it.')
    }
    lengths.push(transcript.treated.length)
    visit(transcript)
  }
  await table.forEachRow((row) => {
    if (rows++ === 0 && !named && isHeader(row)) return
    if (row.width <= TREATED) {
      throw row.error(
        `the row has ${row.width} of the four fields: transcript, position, control and treated. Complete it.`,
      )
    }
    const name = row.name(columns[NAME]!)
    if (block?.name !== name) {
      if (names.has(name))
        throw row.error(`${quote(name)} has rows further up. Keep a transcript's rows together.`)
      names.add(name)
      flush()
      block = { name, lines: [], positions: [], control: [], treated: [] }
    }
    block.lines.push(row.line)
    block.positions.push(row.integer(columns[POSITION]!, 1, MOST_TRANSCRIPT_LENGTH))
    block.control.push(countIn(row, columns[CONTROL]!))
    block.treated.push(countIn(row, columns[TREATED]!))
  }, options)
  flush()
  if (names.size === 0) {
    throw new InputError('FILE_EMPTY', {
      message: `${quote(file.name)} has no rows of counts. Give rows of transcript, position, control and treated.`,
      details: { file: file.name },
    })
  }
  return { names: [...names], lengths }
}

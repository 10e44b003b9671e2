import { InputError } from '../../core/errors.js'
import type { InputFile } from '../../core/files.js'
import { quote } from '../../core/wording.js'
import { PILEUP_COLUMN_NAMES } from '../pileup/read.js'
import { lineFormatOf } from '../reactivity/open.js'
import { bedGraphKind } from '../reactivity/read-tracks.js'
import { REACTIVITY_COLUMN_NAMES } from '../reactivity/table.js'
import { toolOf } from '../reactivity/tool-columns.js'
import { looksNumeric } from '../table/numbers.js'
import { forEachWordRow, openTable, type Table } from '../table/reader.js'
import { DIGESTED_COLUMNS } from './mpileup.js'
import { FOREIGN_FORMATS, type ForeignFormat } from '../../core/foreign-formats.js'
import { SHAPEMAPPER_COUNT_COLUMNS } from './shapemapper-counts.js'

const KNOWN_COLUMNS = [
  ...PILEUP_COLUMN_NAMES,
  ...REACTIVITY_COLUMN_NAMES,
  ...DIGESTED_COLUMNS,
  ...SHAPEMAPPER_COUNT_COLUMNS,
]

function openAnyTable(file: InputFile): Promise<Table> {
  return openTable(file, { columns: KNOWN_COLUMNS, header: 'optional' })
}

export async function isDigestedMpileup(file: InputFile): Promise<boolean> {
  // Real mpileup text must not be opened as a table: its qualities can look like quotes, delimiters or a header.
  return !byWords(await firstLines(file)) && byHeader(await openAnyTable(file)) === 'samtools-mpileup'
}

function byHeader(table: Table): ForeignFormat | undefined {
  const has = (...names: string[]): boolean => table.find(...names) >= 0
  const tool = toolOf(table)
  if (tool) return tool
  if (has('A-', 'read_depth')) return 'shapemapper2'
  if (has('reactivity', 'reactivity_stop', 'reactivity_mutation')) return 'rf-norm'
  if (has('ChrID')) return 'pileup'
  return has('ref_base') ? 'samtools-mpileup' : undefined
}

/** The words of the first three lines. */
async function firstLines(file: InputFile): Promise<string[][]> {
  const lines: string[][] = []
  if (file.format === 'xlsx') return lines
  await forEachWordRow(
    file,
    (row, cells) => lines.push(Array.from({ length: Math.min(row.width, 7) }, (_, i) => cells.cell(i))) < 3,
  )
  return lines
}

function byWords([first = [], second = [], third = []]: string[][]): ForeignFormat | undefined {
  if (first[0]?.startsWith('@') && /^\d+$/.test(first[1] ?? '')) return 'icSHAPE-rt'
  if (first[0] === 'track' || first[0] === 'browser') return 'bedgraph'
  const hasBlock =
    /^[A-Za-z]+$/.test(second[0] ?? '') &&
    (second.length === 3 || (second.length === 1 && third.length === 1))
  if (first.length === 1 && hasBlock) return 'rf-rctools'
  if (!/^\d+ [A-Za-z*] \d+$/.test(first.slice(1, 4).join(' '))) return undefined
  // A position without reads may have no more than those four columns.
  const line = [first, second, third].find((words) => words.length > 4) ?? first
  if (/^[^:]+:\d+:/.test(line[4] ?? '') || line[5] === '{') return 'bamreadcount'
  return line.length >= 6 ? 'samtools-mpileup' : undefined
}

function byCells([cells = []]: Table['sample']): ForeignFormat | undefined {
  if (cells.length >= 4 && cells.slice(1, 4).every(looksNumeric)) return 'bedgraph'
  return cells.length >= 2 && cells.length <= 4 && /^\d+$/.test(cells[0]!) ? 'shape' : undefined
}

function byTable(table: Table): ForeignFormat | undefined {
  return byHeader(table) ?? byCells(table.sample)
}

/** Tells which tool wrote a file. */
export async function identifyForeign(file: InputFile): Promise<ForeignFormat> {
  if (file.format === 'xml') return 'rf-norm-xml'
  const byLines = file.format === 'xlsx' ? undefined : await lineFormatOf(file)
  const format = byLines ?? byWords(await firstLines(file)) ?? byTable(await openAnyTable(file))
  const mayBeBedGraph = format === 'bedgraph' || format === undefined
  if (mayBeBedGraph && (await bedGraphKind(file)) === 'reactivities') return 'bedgraph-reactivity'
  if (format) return format
  throw new InputError('WRONG_FILE_FORMAT', {
    message: `The format of ${quote(file.name)} cannot be told from its first lines. Give "format", one of ${FOREIGN_FORMATS.join(', ')}.`,
    details: { file: file.name },
  })
}

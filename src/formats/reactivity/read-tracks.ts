// The genome browsers' formats of values by position: wiggle and bedGraph.
import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { quote } from '../../core/wording.js'
import { LIMITS, pastLimit } from '../limits.js'
import { looksNumeric } from '../table/numbers.js'
import { openTable, type Table, type TableRow } from '../table/reader.js'
import { checkReadable, detached, forEachLine, lineError } from '../text.js'
import { isTrackLine } from '../transcripts/bed.js'
import {
  LEAST_REACTIVITY,
  newReactivityRow,
  parseReactivity,
  type ReactivityReading,
  type ReactivityRow,
  type ReactivitySource,
  VALUE,
  wordsOf,
} from './source.js'
import { REACTIVITY_COLUMN_NAMES } from './table.js'

const DECLARATION = /^\s*(variable|fixed)Step\s/
const BEDGRAPH = { name: 0, start: 1, end: 2, value: 3, strand: 4 }
const BEDGRAPH_HEADER = ['chrom', 'chromStart', 'chromEnd', 'start', 'end']
/** Enough to get past the zeros that a track may start with, and few enough to read at submission. */
const MOST_ROWS_LOOKED_AT = 20_000

/** Hands out the positions of one range after another. */
class RangeExpander {
  readonly row = newReactivityRow()
  private readonly column: number
  private allowance: number = LIMITS.bedGraphPositions
  private last = { name: '', strand: '', start: 0, end: 0 }

  constructor(
    private readonly file: NamedFile,
    { signal = 'mutation', strand = '+' }: ReactivityReading,
    private readonly visit: (row: ReactivityRow) => void,
  ) {
    this.column = VALUE[signal].reactivity
    this.row.strand = strand
  }

  /** `start` is 0-based and `end` excluded. */
  add(start: number, end: number, value: number, line: number): void {
    const { file, row, last } = this
    if (row.name === last.name && row.strand === last.strand && start < last.end && end > last.start) {
      throw lineError(
        'TABLE_INVALID',
        file,
        line,
        'the range overlaps the one before. Give each position one value.',
      )
    }
    this.allowance += LIMITS.bedGraphPositionsPerLine - (end - start)
    if (this.allowance < 0) {
      const unit = `positions and ${LIMITS.bedGraphPositionsPerLine} more for each line`
      throw pastLimit(
        file,
        `covers too much by line ${line}`,
        LIMITS.bedGraphPositions,
        unit,
        'List only the positions that were measured.',
      )
    }
    this.last = { name: row.name, strand: row.strand, start, end }
    row.line = line
    row.values[this.column] = value
    for (row.position = start + 1; row.position <= end; row.position++) this.visit(row)
  }
}

/** `lines` are a file's first, without blank lines and comments. */
export function isWiggle(lines: readonly string[]): boolean {
  return DECLARATION.test(lines.find((line) => !isTrackLine(line.trim())) ?? '')
}

/** What a declaration line says of the lines below it. Positions are 1-based. */
interface WiggleBlock {
  name: string
  span: number
  /** Null for `variableStep`, whose lines give their positions. */
  fixed: { next: number; step: number } | null
}

function wholeNumber(text: string | undefined, what: string, file: NamedFile, line: number): number {
  const value = Number(text)
  if (Number.isInteger(value) && value >= 1 && value <= LIMITS.referenceBases) return value
  throw lineError(
    'TABLE_INVALID',
    file,
    line,
    `the ${what} is ${quote(text ?? '')}, but must be a whole number from 1 on. Correct it.`,
  )
}

function parseDeclaration(text: string, file: NamedFile, line: number): WiggleBlock {
  const field = (key: string): string | undefined => new RegExp(`\\s${key}="?([^\\s"]+)`).exec(text)?.[1]
  const name = field('chrom')
  if (name === undefined)
    throw lineError('TABLE_INVALID', file, line, 'the line names no reference. Add chrom=NAME.')
  const number = (key: string, usual?: string): number => wholeNumber(field(key) ?? usual, key, file, line)
  return {
    name: detached(checkReadable(name, file, line)),
    span: number('span', '1'),
    fixed: text.trimStart().startsWith('fixed') ? { next: number('start'), step: number('step', '1') } : null,
  }
}

export function openWiggle(file: NamedFile, reading: ReactivityReading): ReactivitySource {
  const scan: ReactivitySource['scan'] = async (visit, options) => {
    const ranges = new RangeExpander(file, reading, visit)
    const trackOfName = new Map<string, number>()
    let track = 0
    let block: WiggleBlock | undefined
    const declare = (text: string, line: number): void => {
      block = parseDeclaration(text, file, line)
      if ((trackOfName.get(block.name) ?? track) !== track) {
        throw lineError(
          'TABLE_INVALID',
          file,
          line,
          `${quote(block.name)} has a second track. Keep one track in the file.`,
        )
      }
      trackOfName.set(block.name, track)
      ranges.row.name = block.name
    }
    const addValue = (words: string[], line: number): void => {
      if (!block || words.length !== (block.fixed ? 1 : 2)) {
        const problem =
          'expected a position and a value below variableStep, or a value below fixedStep. Correct the line.'
        throw lineError('TABLE_INVALID', file, line, problem)
      }
      const position = block.fixed?.next ?? wholeNumber(words[0], 'position', file, line)
      if (block.fixed) block.fixed.next += block.fixed.step
      ranges.add(position - 1, position - 1 + block.span, parseReactivity(words.at(-1)!, file, line), line)
    }
    await forEachLine(
      file,
      (text, line) => {
        if (/^\s*(#|browser\s|$)/.test(text)) return
        if (isTrackLine(text.trim())) track++
        else if (DECLARATION.test(text)) declare(text, line)
        else addValue(wordsOf(text), line)
      },
      options,
    )
  }
  return { others: [], states: { name: true, strand: false, signal: false }, scan }
}

export function openBedGraphRows(file: NamedFile): Promise<Table> {
  return openTable(file, { columns: BEDGRAPH_HEADER, header: 'optional' })
}

export function firstDataRow({ sample }: Table): readonly string[] {
  return sample.find((cells) => !isTrackLine(cells[0]!)) ?? []
}

/** Whether `1.234` is a count depends on the table, so the row is asked. */
export function holdsCount(row: TableRow, column: number): boolean {
  try {
    row.integer(column)
    return true
  } catch (error) {
    if (error instanceof InputError) return false
    throw error
  }
}

/** What a bedGraph holds, told by its values: no count is a fraction or negative. Undefined if the file is none. */
export async function bedGraphKind(file: NamedFile): Promise<'counts' | 'reactivities' | undefined> {
  // A table of reactivities must be known by its header, whatever its first columns look like.
  const table = await openTable(file, {
    columns: [...BEDGRAPH_HEADER, ...REACTIVITY_COLUMN_NAMES],
    header: 'optional',
  })
  const [name = '', start = '', end = '', value, strand = '+', ...more] = firstDataRow(table)
  const hasOtherHeader =
    table.header.length > 0 &&
    (table.find('chromEnd', 'end') !== BEDGRAPH.end || table.find('position', 'pos') >= 0)
  const isRange = /^\d+$/.test(start) && /^\d+$/.test(end) && Number(start) < Number(end)
  // The first three columns of a .map file can be whole numbers too.
  const isMap = looksNumeric(name) && /^[A-Za-z]$/.test(value ?? '')
  if (
    hasOtherHeader ||
    !isRange ||
    value === undefined ||
    isMap ||
    !/^[-+.]$/.test(strand) ||
    more.length > 0
  )
    return undefined
  let rows = 0
  let isCounts = true
  await table.forEachRow((row) => {
    isCounts = isTrackLine(row.text(0)) || holdsCount(row, BEDGRAPH.value)
    return isCounts && ++rows < MOST_ROWS_LOOKED_AT
  })
  return isCounts ? 'counts' : 'reactivities'
}

export async function openBedGraphReactivities(
  file: NamedFile,
  reading: ReactivityReading,
): Promise<ReactivitySource> {
  const table = await openBedGraphRows(file)
  const statesStrand = /^[-+]$/.test(firstDataRow(table)[BEDGRAPH.strand] ?? '')
  const scan: ReactivitySource['scan'] = (visit, options) => {
    const ranges = new RangeExpander(file, reading, visit)
    return table.forEachRow((row) => {
      if (isTrackLine(row.text(0))) return
      if (row.width > BEDGRAPH.strand + 1)
        throw row.error(
          'a line is reference, start, end, value and perhaps strand. Remove the other columns.',
        )
      const start = row.integer(BEDGRAPH.start, 0, LIMITS.referenceBases - 1)
      const end = row.integer(BEDGRAPH.end, start + 1, LIMITS.referenceBases)
      const value = row.number(BEDGRAPH.value)
      ranges.row.name = row.name(BEDGRAPH.name)
      ranges.row.strand = row.strand(BEDGRAPH.strand, reading.strand ?? '+')
      ranges.add(start, end, value > LEAST_REACTIVITY ? value : NaN, row.line)
    }, options)
  }
  return { others: [], states: { name: true, strand: statesStrand, signal: false }, scan }
}

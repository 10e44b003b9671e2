import { BASE_CODES, OTHER_BASE } from '../../core/bases.js'
import { InputError, type Warning } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import {
  type ReplicateCondition,
  CONDITIONS,
  COUNT_COLUMNS,
  type CountColumn,
  countArrayType,
  type PositionCounts,
} from '../../core/transcripts.js'
import { formatCount, listSome, quote } from '../../core/wording.js'
import { pastLimit } from '../limits.js'
import { openTable, type Table, type TableRow } from '../table/reader.js'
import { TRANSCRIPT_COLUMN } from './annotation.js'

/** Positions times replicates, counting the whole of every transcript that has a row. */
const MOST_TABLE_POSITIONS = 100_000_000
const MOST_TABLE_REPLICATES = 1000

/** The sample of a table that names none. */
const UNNAMED_SAMPLE = 'sample'
const POSITION_COLUMN = ['pos', 'transcript_position'] as const
const OTHER_NAMES: Partial<Record<CountColumn, string[]>> = { U: ['T'], del: ['deletion', 'deletions'] }

export interface TableReplicate {
  sample: string
  condition: ReplicateCondition
  /** As the table gives it. */
  replicate: string
  columns: Set<CountColumn>
  transcripts: Map<string, PositionCounts>
}

/** A transcript's letters; null if it is to be skipped. It throws, through `row.error`, for an unknown name. */
export type SequenceOf = (transcript: string, row: TableRow) => string | null

/** The rows of one transcript in one replicate. */
interface Block {
  counts: PositionCounts
  sequence: string
  /** At each position, a bit for each count column that has been given. */
  given: Uint16Array
}

function store(counts: PositionCounts, column: CountColumn, index: number, value: number): void {
  counts[column]![index] = value
  if (counts[column]![index] === value || counts[column] instanceof Float64Array) return
  counts[column] = countArrayType(value).from(counts[column]!)
  counts[column][index] = value
}

function readCondition(row: TableRow, column: number): ReplicateCondition {
  const text = row.text(column).toLowerCase() || 'treated'
  if (text === 'treated' || text === 'control') return text
  throw row.cellError(column, CONDITIONS.join(' or '))
}

function countColumnsOf(table: Table): { name: CountColumn; at: number }[] {
  const columns = COUNT_COLUMNS.map((name) => ({ name, at: table.find(name, ...(OTHER_NAMES[name] ?? [])) }))
  if (columns.some(({ at }) => at >= 0)) return columns.filter(({ at }) => at >= 0)
  throw new InputError('COLUMN_MISSING', {
    message: `${quote(table.file.name)} has no column of counts. Give it some of ${COUNT_COLUMNS.join(', ')}.`,
    details: { file: table.file.name },
  })
}

/** Joins tables by sample, by transcript or by column. No count may be given twice. */
export class CountsTableReader {
  private readonly replicates = new Map<string, TableReplicate>()
  private readonly blocks = new Map<PositionCounts, Block>()
  private readonly files: NamedFile[] = []
  private positions = 0

  constructor(private readonly sequenceOf: SequenceOf) {}

  async read(file: NamedFile): Promise<void> {
    this.files.push(file)
    const keys = ['sample', 'condition', 'replicate', 'base']
    const table = await openTable(file, {
      columns: [...keys, ...TRANSCRIPT_COLUMN, ...POSITION_COLUMN, ...COUNT_COLUMNS],
    })
    const [sample, condition, replicate, base] = keys.map((key) => table.find(key)) as [
      number,
      number,
      number,
      number,
    ]
    const [transcript, position] = [table.require(...TRANSCRIPT_COLUMN), table.require(...POSITION_COLUMN)]
    const columns = countColumnsOf(table)
    const names = columns.map(({ name }) => name)
    const bits = names.reduce((mask, name) => mask | (1 << COUNT_COLUMNS.indexOf(name)), 0)
    const keyColumns = [sample, condition, replicate, transcript]
    let lastKey: string[] | undefined
    let block: Block | null = null

    await table.forEachRow((row) => {
      if (!lastKey?.every((text, i) => text === row.text(keyColumns[i]!))) {
        lastKey = keyColumns.map((column) => row.text(column))
        const owner = this.replicateOf(
          sample < 0 ? UNNAMED_SAMPLE : row.name(sample),
          readCondition(row, condition),
          replicate < 0 ? '1' : row.name(replicate),
        )
        block = this.blockOf(owner, row.name(transcript), names, row)
      }
      if (!block) return
      const index = row.integer(position, 1) - 1
      checkPlace(block, row, index, row.text(transcript), row.character(base))
      if (block.given[index]! & bits) {
        throw row.error(
          `position ${index + 1} of ${quote(row.text(transcript))} is given twice. Tell the rows apart by sample, condition or replicate.`,
        )
      }
      block.given[index]! |= bits
      for (const { name, at } of columns) {
        const isUnknown = name === 'coverage' && Number.isNaN(row.number(at))
        store(block.counts, name, index, isUnknown ? NaN : row.integer(at))
      }
    })
  }

  /** Replicates in order of appearance. What no row gave counts as zero, with a warning. */
  finish(): { replicates: TableReplicate[]; warnings: Warning[] } {
    const replicates = [...this.replicates.values()].filter(({ transcripts }) => transcripts.size > 0)
    const lengths = new Map<string, number>()
    let complete = 0
    for (const { columns, transcripts } of replicates) {
      const bits = [...columns].reduce((mask, name) => mask | (1 << COUNT_COLUMNS.indexOf(name)), 0)
      for (const [name, counts] of transcripts) {
        const { given } = this.blocks.get(counts)!
        lengths.set(name, given.length)
        for (const mask of given) if (mask === bits) complete++
        for (const column of columns) counts[column] ??= new Uint8Array(given.length)
      }
    }
    const expected = replicates.length * [...lengths.values()].reduce((sum, length) => sum + length, 0)
    const message =
      `${listSome(this.files.map(({ name }) => quote(name)))}: ${formatCount(expected - complete)} of ` +
      `${formatCount(expected)} positions, over all replicates, have no row or lack a column. They count as having no reads.`
    return { replicates, warnings: complete < expected ? [{ code: 'COUNTS_INCOMPLETE', message }] : [] }
  }

  private replicateOf(sample: string, condition: ReplicateCondition, replicate: string): TableReplicate {
    const key = `${sample}\0${condition}\0${replicate}`
    if (!this.replicates.has(key)) {
      if (this.replicates.size === MOST_TABLE_REPLICATES)
        throw this.tooLarge(MOST_TABLE_REPLICATES, 'replicates')
      this.replicates.set(key, { sample, condition, replicate, columns: new Set(), transcripts: new Map() })
    }
    return this.replicates.get(key)!
  }

  private blockOf(owner: TableReplicate, name: string, columns: CountColumn[], row: TableRow): Block | null {
    let counts = owner.transcripts.get(name)
    if (!counts) {
      const sequence = this.sequenceOf(name, row)
      if (sequence === null) return null
      this.positions += sequence.length
      if (this.positions > MOST_TABLE_POSITIONS) throw this.tooLarge(MOST_TABLE_POSITIONS, 'positions')
      owner.transcripts.set(name, (counts = {}))
      this.blocks.set(counts, { counts, sequence, given: new Uint16Array(sequence.length) })
    }
    const block = this.blocks.get(counts)!
    for (const column of columns) {
      owner.columns.add(column)
      counts[column] ??= new Uint8Array(block.sequence.length)
    }
    return block
  }

  private tooLarge(limit: number, unit: string): InputError {
    return pastLimit(this.files.at(-1)!, `has too many ${unit}`, limit, unit, 'Split it by sample.')
  }
}

function checkPlace({ sequence }: Block, row: TableRow, index: number, name: string, letter: number): void {
  if (index >= sequence.length) {
    throw row.error(
      `position ${formatCount(index + 1)} is past the end of ${quote(name)}, which has ${formatCount(sequence.length)} bases. ` +
        'Count positions along the transcript, and send the FASTA and annotation that the table was made with.',
      'RANGE_INVALID',
    )
  }
  const [given, known] = [BASE_CODES[letter], BASE_CODES[sequence.charCodeAt(index)]]
  if (given === known || given === OTHER_BASE || known === OTHER_BASE) return
  throw row.error(
    `position ${formatCount(index + 1)} of ${quote(name)} is ${String.fromCharCode(letter)} here but ${sequence[index]} in the FASTA. ` +
      'Send the FASTA and annotation that the table was made with.',
    'REFERENCE_SEQUENCE_MISMATCH',
  )
}

import {
  baseCountName,
  compareNames,
  type ConversionTable,
  MOST_MUTATION_TYPES,
  MUTATION_TYPES,
} from '../../core/conversions.js'
import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { RowCounter } from '../../core/row-counter.js'
import { quote } from '../../core/wording.js'
import type { ReadOptions } from '../bytes.js'
import { pastLimit } from '../limits.js'
import { openTable, type Table, type TableRow } from '../table/reader.js'

/** The columns to read. What is left out is found from the header. */
export interface CbColumns {
  populations?: string[]
  featureColumns?: string[]
  splitFeatures?: string[]
}

/** Where things are in a cB table. */
export interface CbLayout {
  table: Table
  types: string[]
  sample: number
  reads: number
  features: number[]
  /** The names in `splitFeatures`, as the header spells them. */
  splitFeatures: string[]
  /** The mutations of each type, then the bases of each. */
  counts: number[]
}

const CB_LIMITS = { distinctRows: 2 ** 25, groups: 2_000_000, samples: 10_000 }

/** Counts of mutations and of bases, in any type; and the row numbers that R and pandas add. */
const NOT_A_FEATURE = /^([ACGTN]{2}|n[ACGTN]|\.\.\.1|Unnamed: 0|)$/

function findTypes(table: Table): string[] {
  const known: readonly string[] = MUTATION_TYPES
  const types = table.header.filter((name) => known.includes(name))
  if (types.length <= MOST_MUTATION_TYPES) return types.length > 0 ? types : ['TC']
  const remedy = 'Name those of the labels in "populations".'
  throw pastLimit(table.file, 'has too many mutation types', MOST_MUTATION_TYPES, 'types', remedy)
}

function findFeatures(table: Table, taken: number[], names?: string[]): number[] {
  const columns = names?.map((name) => table.require(name))
  const clash = columns?.find((column) => taken.includes(column))
  if (clash !== undefined) {
    throw new InputError('OPTION_CONFLICT', {
      message: `${quote(table.header[clash]!)} is not a feature column. Take it out of "featureColumns".`,
      details: { field: 'featureColumns' },
    })
  }
  const others = [...table.header.keys()].filter(
    (i) => !taken.includes(i) && !NOT_A_FEATURE.test(table.header[i]!),
  )
  if (columns || others.length > 0) return [...new Set(columns ?? others)]
  throw new InputError('COLUMN_MISSING', {
    message: `${quote(table.file.name)} has no feature column. Add one, such as "gene", that says what each read belongs to.`,
    details: { file: table.file.name },
  })
}

/** Reads the header, and finds the wanted columns in it. */
export async function openCbTable(file: NamedFile, wanted: CbColumns = {}): Promise<CbLayout> {
  const usual = ['sample', 'n', ...MUTATION_TYPES, ...MUTATION_TYPES.map(baseCountName)]
  const table = await openTable(file, { columns: [...usual, ...(wanted.featureColumns ?? [])] })
  const types = wanted.populations ?? findTypes(table)
  const sample = table.require('sample')
  const reads = table.require('n')
  const counts = [...types, ...types.map(baseCountName)].map((name) => table.require(name))
  const features = findFeatures(table, [sample, reads, ...counts], wanted.featureColumns)
  const splitFeatures = (wanted.splitFeatures ?? []).map((name) => {
    const column = table.require(name)
    if (features.includes(column)) return table.header[column]!
    throw new InputError('OPTION_CONFLICT', {
      message: `${quote(name)} is to be split but is not a feature column. Add it to "featureColumns".`,
      details: { field: 'splitFeatures' },
    })
  })
  return { table, types, sample, reads, features, splitFeatures, counts }
}

/** Numbers the samples, and the groups of rows that share a sample and a feature. */
class GroupIndex {
  private readonly groups: ConversionTable['groups'] = []
  private readonly samples = new Map<string, number>()
  private readonly numbers = new Map<string, number>()

  constructor(private readonly layout: CbLayout) {}

  numberOf(row: TableRow): number {
    const { sample, features } = this.layout
    let key = row.name(sample)
    for (const column of features) key += `\0${row.text(column)}`
    return this.numbers.get(key) ?? this.add(key, row)
  }

  /** Puts the samples in order of name, so that the order of the rows changes nothing. */
  finish(): Pick<ConversionTable, 'samples' | 'groups'> {
    const samples = [...this.samples.keys()].sort((a, b) => compareNames([a], [b]))
    const ranks = new Map(samples.map((name, rank) => [this.samples.get(name), rank]))
    for (const group of this.groups) group.sample = ranks.get(group.sample)!
    return { samples, groups: this.groups }
  }

  private add(key: string, row: TableRow): number {
    const { sample, features, table } = this.layout
    const name = row.name(sample)
    if (!this.samples.has(name)) this.samples.set(name, this.samples.size)
    if (this.samples.size > CB_LIMITS.samples) {
      throw pastLimit(table.file, 'has too many samples', CB_LIMITS.samples, 'samples', 'Split it by sample.')
    }
    if (this.groups.length === CB_LIMITS.groups) {
      const remedy = 'Name fewer columns in "featureColumns", or split the table by sample.'
      throw pastLimit(table.file, 'has too many features', CB_LIMITS.groups, 'over all samples', remedy)
    }
    this.numbers.set(key, this.groups.length)
    this.groups.push({ sample: this.samples.get(name)!, feature: features.map((i) => row.text(i)) })
    return this.groups.length - 1
  }
}

/** Streams the table, adding up the rows that agree in every column that is used. */
export async function readCbTable(layout: CbLayout, readOptions?: ReadOptions): Promise<ConversionTable> {
  const { table, types, counts } = layout
  const index = new GroupIndex(layout)
  const counter = new RowCounter(1 + counts.length)
  const values = new Uint32Array(counter.width)
  await table.forEachRow((row) => {
    const reads = row.integer(layout.reads)
    if (reads === 0) return
    for (let i = 0; i < counts.length; i++) values[i + 1] = row.integer(counts[i]!)
    for (let type = 0; type < types.length; type++) {
      const bases = values[1 + types.length + type]!
      if (values[1 + type]! <= bases) continue
      throw row.cellError(counts[type]!, `at most the row's ${baseCountName(types[type]!)}, ${bases}`)
    }
    values[0] = index.numberOf(row)
    if (counter.add(values, reads) < CB_LIMITS.distinctRows - 1) return
    throw pastLimit(
      table.file,
      'is too large',
      CB_LIMITS.distinctRows,
      'distinct rows',
      'Split it by sample.',
    )
  }, readOptions)
  const featureColumns = layout.features.map((column) => table.header[column]!)
  return {
    types,
    featureColumns,
    ...index.finish(),
    rows: counter.rows(),
  }
}

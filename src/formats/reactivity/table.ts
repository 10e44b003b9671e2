import type { NamedFile } from '../../core/files.js'
import type { Signal } from '../../core/profile.js'
import { type PlaceColumns, readPlace } from '../positions/place.js'
import { openTable, type Table, type TableRow } from '../table/reader.js'
import {
  LEAST_REACTIVITY,
  nameOfOnlyRna,
  newReactivityRow,
  type ReactivityReading,
  type ReactivitySource,
  VALUE,
  VALUE_COLUMNS,
} from './source.js'
import { type SignalColumns, type Tool, TOOL_COLUMN_NAMES, toolColumns, toolOf } from './tool-columns.js'

const NAME = ['reference', 'ChrID', 'transcript_id', 'transcript', 'chrom', 'chr'] as const
const POSITION = ['position', 'ChrPos', 'pos', 'Nucleotide'] as const
const LETTER = ['base', 'RefBase', 'Sequence', 'nuc', 'Nucleotide'] as const
const CONDITION_COLUMNS = ['treated', 'untreated', 'denatured'].flatMap((one) => [
  `${one}_rate`,
  `${one}_depth`,
])
/** In probnorm.tsv. Its `N` rows have a number, but it is no measurement. */
const PROBNORM_FILTER = 'passed_quality_filter'

export const REACTIVITY_COLUMN_NAMES = [
  ...NAME,
  ...POSITION,
  ...LETTER,
  ...VALUE_COLUMNS,
  'strand',
  'reactivity',
  'error',
  ...TOOL_COLUMN_NAMES,
]

interface Columns {
  place: PlaceColumns
  /** For each of `VALUE_COLUMNS` and `others`, the columns whose least value it is. */
  values: number[][]
  others: string[]
  statesSignal: boolean
  /** If there is one, it gives `values`. */
  tool?: Tool
}

function oneSignal(signal: Signal, { reactivity, error, depths }: SignalColumns): number[][] {
  const values: number[][] = VALUE_COLUMNS.map(() => [])
  values[VALUE[signal].reactivity] = [reactivity]
  values[VALUE[signal].error] = [error]
  values[VALUE[signal].depth] = depths
  return values
}

function namedColumns(table: Table, reading: ReactivityReading): Columns {
  const position = table.require(...POSITION)
  const letter = table.find(...LETTER)
  const place = {
    name: table.find(...NAME),
    strand: table.find('strand'),
    position,
    letter: letter === position ? -1 : letter,
  }
  if (table.find('reactivity_stop', 'reactivity_mutation') >= 0) {
    return { place, values: VALUE_COLUMNS.map((name) => [table.find(name)]), others: [], statesSignal: true }
  }
  const tool = toolOf(table)
  if (tool) return { place, values: [], others: [], statesSignal: true, tool }
  const others = CONDITION_COLUMNS.filter((name) => table.find(name) >= 0)
  const depthNames = table.find('depth') >= 0 ? ['depth'] : others.filter((name) => name.endsWith('_depth'))
  const depths = depthNames.map((name) => table.find(name))
  const named = table.find(PROBNORM_FILTER) >= 0 ? 'stop' : table.sample[0]?.[table.find('signal')]
  const stated = (['mutation', 'stop'] as const).find((signal) => signal === named)
  const values = oneSignal(stated ?? reading.signal ?? 'mutation', {
    reactivity: table.require('reactivity'),
    error: table.find('error', 'stderr'),
    depths,
  })
  return {
    place,
    values: [...values, ...others.map((name) => [table.find(name)])],
    others,
    statesSignal: stated !== undefined,
  }
}

/** `position value` (.shape), `position value error base` (.map) or `position base value` (ViennaRNA). */
function unnamedColumns(table: Table, { signal = 'mutation' }: ReactivityReading): Columns {
  const [first = []] = table.sample
  const baseIsSecond = /^[A-Za-z]$/.test(first[1] ?? '')
  if (!/^\d/.test(first[0] ?? '') || first.length > (baseIsSecond ? 3 : 4)) table.require('position')
  const place = { name: -1, strand: -1, position: 0, letter: baseIsSecond ? 1 : 3 }
  const values = oneSignal(signal, {
    reactivity: baseIsSecond ? 2 : 1,
    error: baseIsSecond ? -1 : 2,
    depths: [],
  })
  return { place, values, others: [], statesSignal: false }
}

function leastOf(row: TableRow, columns: number[]): number {
  let least = NaN
  for (const column of columns) {
    const value = row.number(column)
    if (value < least || Number.isNaN(least)) least = value
  }
  return least
}

/** An error means nothing without its value: a .map file writes 0 there. */
function cleanSignal(values: Float64Array, at: (typeof VALUE)[Signal], row: TableRow): void {
  if (!(values[at.reactivity]! > LEAST_REACTIVITY)) values[at.reactivity] = values[at.error] = NaN
  if (values[at.error]! <= LEAST_REACTIVITY) values[at.error] = NaN
  if (values[at.error]! < 0 || values[at.depth]! < 0) {
    throw row.error('an error or a depth is negative. Check the names of the columns.')
  }
}

function countToRate(values: Float64Array, row: TableRow): void {
  const { reactivity, depth } = VALUE.mutation
  if (values[reactivity]! > values[depth]!)
    throw row.error('more reads are mutated than are informative. Check the names of the columns.')
  values[reactivity]! /= values[depth]!
}

/** Our reactivity.csv, another program's table of reactivities, or a .shape or .map file. */
export async function openReactivityTable(
  file: NamedFile,
  reading: ReactivityReading,
): Promise<ReactivitySource> {
  const table = await openTable(file, { columns: REACTIVITY_COLUMN_NAMES, header: 'optional' })
  const columns = (table.header.length > 0 ? namedColumns : unnamedColumns)(table, reading)
  const { place, others, statesSignal, tool } = columns
  const result = newReactivityRow(others.length)
  result.name = place.name < 0 ? nameOfOnlyRna(file, reading) : ''
  result.strand = reading.strand ?? '+'
  const filter = table.find(PROBNORM_FILTER)
  const scan: ReactivitySource['scan'] = async (visit, options) => {
    // Found only now, since a file is also opened at submission, where no more than its start may be read.
    const ofTool = tool && (await toolColumns(tool, table, reading))
    const values = ofTool ? oneSignal('mutation', ofTool) : columns.values
    await table.forEachRow((row) => {
      readPlace(row, place, result)
      for (let i = 0; i < values.length; i++) result.values[i] = leastOf(row, values[i]!)
      if (ofTool?.isCount) countToRate(result.values, row)
      if (filter >= 0 && row.text(filter) === 'N') result.values.fill(NaN)
      cleanSignal(result.values, VALUE.stop, row)
      cleanSignal(result.values, VALUE.mutation, row)
      visit(result)
    }, options)
  }
  return { others, states: { name: place.name >= 0, strand: place.strand >= 0, signal: statesSignal }, scan }
}

// The tables of ShapeMapper 2, DREEM and SEISMIC-RNA, which all hold mutations.
import { quote } from '../../core/wording.js'
import type { Table } from '../table/reader.js'
import type { ReactivityReading } from './source.js'

/** Where one signal is in a table. A column that it lacks is -1. */
export interface SignalColumns {
  reactivity: number
  error: number
  /** The depth is the least of these. */
  depths: number[]
  /** `reactivity` is a count, to be divided by the depth. */
  isCount?: boolean
}

/** From the most finished to the least. ShapeMapper fills a column with NaN when too little passes its checks. */
const SHAPEMAPPER_PROFILES = [
  { reactivity: 'Norm_profile', error: 'Norm_stderr', caveat: null },
  { reactivity: 'HQ_profile', error: 'HQ_stderr', caveat: 'not normalised' },
  {
    reactivity: 'Reactivity_profile',
    error: 'Std_err',
    caveat: 'neither normalised nor filtered by depth and background',
  },
]
const SHAPEMAPPER_DEPTHS = ['Modified', 'Untreated', 'Denatured'].map((one) => `${one}_effective_depth`)
/** Older versions of SEISMIC-RNA use the second name. */
const INFORMATIVE = ['Informative', 'Unambiguous'] as const

export const TOOL_COLUMN_NAMES = [
  ...SHAPEMAPPER_PROFILES.map(({ reactivity }) => reactivity),
  'mismatches',
  'Mutated',
  ...INFORMATIVE,
]

export type Tool = 'shapemapper-profile' | 'dreem' | 'seismic'

export function toolOf(table: Table): Tool | undefined {
  const has = (...names: string[]): boolean => table.find(...names) >= 0
  if (has('Norm_profile', 'HQ_profile')) return 'shapemapper-profile'
  if (has('reactivity', 'reactivity_stop', 'reactivity_mutation')) return undefined
  if (has('Reactivity_profile')) return 'shapemapper-profile'
  if (has('mismatches') && has('mismatch_del', 'Mismatches + Deletions')) return 'dreem'
  return has('Mutated') && has(...INFORMATIVE) ? 'seismic' : undefined
}

async function hasValues(table: Table, column: number): Promise<boolean> {
  let found = false
  await table.forEachRow((row) => {
    found = !Number.isNaN(row.number(column))
    return !found
  })
  return found
}

function shapeMapperDepths(table: Table): number[] {
  // A sample that was not part of the run has a column of zeros, which is no depth to take the least of.
  const wasRun = (name: string, sample: number): boolean => {
    const rate = table.find(name.replace('effective_depth', 'rate'))
    const isUsed = (cells: readonly string[]): boolean =>
      /[1-9]/.test(`${cells[table.find(name)]}${cells[rate]}`)
    return sample === 0 || table.sample.some(isUsed)
  }
  return SHAPEMAPPER_DEPTHS.filter(wasRun).map((name) => table.find(name))
}

async function shapeMapperColumns(table: Table, { warn }: ReactivityReading): Promise<SignalColumns> {
  const present = SHAPEMAPPER_PROFILES.filter(({ reactivity }) => table.find(reactivity) >= 0)
  let chosen = present[0]!
  for (const profile of present) {
    if (!(await hasValues(table, table.find(profile.reactivity)))) continue
    chosen = profile
    break
  }
  if (chosen.caveat) {
    warn?.({
      code: 'PROFILE_NOT_NORMALIZED',
      message: `${quote(table.file.name)} has no values in Norm_profile, so ${chosen.reactivity} was read, which is ${chosen.caveat}.`,
    })
  }
  return {
    reactivity: table.find(chosen.reactivity),
    error: table.find(chosen.error),
    depths: shapeMapperDepths(table),
  }
}

/** This may read the whole table. */
export async function toolColumns(
  tool: Tool,
  table: Table,
  reading: ReactivityReading,
): Promise<SignalColumns> {
  if (tool === 'shapemapper-profile') return shapeMapperColumns(table, reading)
  const read = tool === 'dreem' ? 'mismatches' : 'Mutated over Informative'
  reading.warn?.({
    code: 'PROFILE_NOT_NORMALIZED',
    message: `The values of ${quote(table.file.name)} are its ${read}: mutation rates, which are not normalised.`,
  })
  if (tool === 'dreem') return { reactivity: table.find('mismatches'), error: -1, depths: [] }
  return { reactivity: table.find('Mutated'), error: -1, depths: [table.find(...INFORMATIVE)], isCount: true }
}

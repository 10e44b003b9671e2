import type { NamedFile } from '../../core/files.js'
import type { Profile } from '../../core/profile.js'
import type { Tracks } from '../../core/tracks.js'
import { readIntoTracks } from '../positions/track-builder.js'
import { openReactivities } from './open.js'
import { profileEmpty, type ReactivityReading, type ReactivityRow, VALUE, VALUE_COLUMNS } from './source.js'

export interface TableProfile extends Profile {
  /** The columns `treated_rate`, `treated_depth` and their like, where the table has them. */
  others: Record<string, Float64Array>
}

interface Columns {
  tracks: Tracks
  /** Indexed as a row's values are. A column with no value is never made. */
  values: (Float64Array | undefined)[]
}

function collectColumns(tracks: Tracks): {
  result: Columns
  fill: (slot: number, row: ReactivityRow) => void
} {
  const columns: Columns['values'] = []
  const fill = (slot: number, { values }: ReactivityRow): void => {
    for (let i = 0; i < values.length; i++) {
      if (!Number.isNaN(values[i]))
        (columns[i] ??= new Float64Array(tracks.letters.length).fill(NaN))[slot] = values[i]!
    }
  }
  return { result: { tracks, values: columns }, fill }
}

/** A position that a table does not list has no reads. */
const zeroIfMissing = (depth: number): number => depth || 0

/** Reads a file of reactivities in any format. Gives each signal that has values, mutation first; never none. */
export async function readReactivityFile(
  file: NamedFile,
  reading: ReactivityReading = {},
): Promise<TableProfile[]> {
  const source = await openReactivities(file, reading)
  const { tracks, values } = await readIntoTracks(
    file,
    reading.sequences,
    (visit) => source.scan(visit),
    collectColumns,
  )
  const others = Object.fromEntries(
    source.others.flatMap((name, i) => {
      const column = values[VALUE_COLUMNS.length + i]
      return column ? [[name, name.endsWith('_depth') ? column.map(zeroIfMissing) : column]] : []
    }),
  )
  const signals = (['mutation', 'stop'] as const).filter((signal) => values[VALUE[signal].reactivity])
  if (signals.length === 0) reading.warn?.(profileEmpty(file))
  return (signals.length > 0 ? signals : [reading.signal ?? 'mutation']).map((signal) => ({
    tracks,
    signal,
    reactivity: values[VALUE[signal].reactivity] ?? new Float64Array(tracks.letters.length).fill(NaN),
    error: values[VALUE[signal].error] ?? null,
    depth: values[VALUE[signal].depth]?.map(zeroIfMissing) ?? null,
    others,
  }))
}

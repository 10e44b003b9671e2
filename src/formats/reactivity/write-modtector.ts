import type { Profile } from '../../core/profile.js'
import { project, unionTracks } from '../../core/tracks.js'
import { forEachByPosition } from '../positions/in-order.js'
import { tableLetter } from '../positions/place.js'
import { TableWriter } from '../table/writer.js'
import { newReactivityRow, type ReactivityRow, VALUE, VALUE_COLUMNS } from './source.js'
import { type InParts, partsOf } from '../../core/parts.js'
import { byBatch } from '../../core/batches.js'
import { joinedValues } from '../../core/profile-parts.js'

const DECIMALS = 6

/** Streams ModTector's reactivity table, with our columns of errors and depths after its six. */
export class ModtectorWriter {
  private readonly table: TableWriter

  constructor(path: string) {
    this.table = new TableWriter(path, ['ChrID', 'Strand', 'Position', 'Base', ...VALUE_COLUMNS], {
      missing: 'NaN',
    })
  }

  write({ name, strand, position, letter, values }: ReactivityRow): void {
    const table = this.table.text(name).strand(strand).number(position).letter(tableLetter(letter))
    for (let i = 0; i < VALUE.stop.depth; i++) table.fixed(values[i]!, DECIMALS)
    table.number(values[VALUE.stop.depth]!).number(values[VALUE.mutation.depth]!).endRow()
  }

  close(): void {
    this.table.close()
  }
}

function writeRows(writer: ModtectorWriter, profiles: readonly Profile[]): void {
  const tracks = unionTracks(profiles.map((profile) => profile.tracks))
  const columns = profiles.flatMap((profile) =>
    (['reactivity', 'error', 'depth'] as const).flatMap((field) => {
      const values =
        profile[field] && project(profile[field], profile.tracks.segments, tracks.segments, { fill: NaN })
      return values ? [{ index: VALUE[profile.signal][field], values }] : []
    }),
  )
  const row = newReactivityRow()
  forEachByPosition(tracks, (slot, name, strand, position) => {
    row.name = name
    row.strand = strand
    row.position = position
    row.letter = tracks.letters[slot]!
    for (const { index, values } of columns) row.values[index] = values[slot]!
    writer.write(row)
  })
}

/** One table for the profiles of one or both signals, which share their references. */
export function writeModtector(path: string, profiles: readonly InParts<Profile>[]): void {
  const batches = profiles.map((profile) => byBatch(partsOf(profile)))
  const writer = new ModtectorWriter(path)
  try {
    for (const batch of batches[0]!.keys())
      writeRows(
        writer,
        batches.map((own) => joinedValues(own[batch]!)),
      )
  } finally {
    writer.close()
  }
}

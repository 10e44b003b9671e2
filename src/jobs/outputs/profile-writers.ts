import { createWriteStream, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { CONDITIONS, type DetailedProfile } from '../../core/detailed-profile.js'
import { uniqueNamer } from '../../core/files.js'
import { type Row, rowsOf } from '../../core/tracks.js'
import { RAGGED_WARNING } from '../../formats/hdf5/layout.js'
import { writeTrackTable } from '../../formats/positions/write-columns.js'
import { writeModtector } from '../../formats/reactivity/write-modtector.js'
import {
  writeMap,
  writeReactivityXml,
  writeShape,
  type XmlDescription,
} from '../../formats/reactivity/write-rna.js'
import type { StepContext } from '../../engine/definition.js'
import { writeProfileHdf5 } from '../../formats/profile/write.js'

/** Past this many RNAs, the files of one format go into one archive. */
const MOST_SEPARATE_FILES = 1000

export interface ProfileOutput {
  context: StepContext
  /** One per signal, mutation first. */
  profiles: readonly DetailedProfile[]
  /** Starts every artifact's name. */
  prefix: string
  group: string | null
  /** The job's, resolved. */
  options: Record<string, unknown>
  description: XmlDescription
}

function withPrefixes({ profiles, prefix }: ProfileOutput): [DetailedProfile, string][] {
  return profiles.map((profile, index) => [profile, index === 0 ? prefix : `${prefix}${profile.signal}-`])
}

export async function hdf5(output: ProfileOutput): Promise<void> {
  const { context } = output
  for (const [profile, prefix] of withPrefixes(output)) {
    const layout = await writeProfileHdf5(context.artifactPath(`${prefix}reactivity.h5`), profile, output)
    if (layout === 'ragged') context.warn(RAGGED_WARNING)
  }
}

export function csv(output: ProfileOutput): void {
  for (const [{ tracks, signal, reactivity, error, depth, conditions = {} }, prefix] of withPrefixes(
    output,
  )) {
    const rates = CONDITIONS.flatMap((condition) =>
      Object.entries(conditions[condition] ?? {}).map(([field, column]) => [`${condition}_${field}`, column]),
    )
    writeTrackTable(output.context.artifactPath(`${prefix}reactivity.csv`), tracks, {
      reactivity,
      error,
      ...(rates.length > 0 ? Object.fromEntries(rates) : depth && { depth }),
      ...(signal === 'stop' && { signal }),
    })
  }
}

export function modtector({ context, profiles, prefix }: ProfileOutput): void {
  writeModtector(context.artifactPath(`${prefix}modtector.csv`), profiles)
}

interface RnaFile {
  name: string
  write(path: string): void
}

async function writeArchive(path: string, files: readonly RnaFile[], scratchDir: string): Promise<void> {
  const { makeZip } = await import('client-zip')
  const member = join(scratchDir, 'member')
  function* members(): Generator<{ name: string; input: Uint8Array<ArrayBuffer>; lastModified: Date }> {
    for (const file of files) {
      file.write(member)
      // A fixed date, so that equal results give equal bytes.
      yield { name: file.name, input: readFileSync(member), lastModified: new Date(2000, 0, 1) }
    }
  }
  await pipeline(Readable.fromWeb(makeZip(members())), createWriteStream(path))
}

/** A file for each strand of each reference that has any value. */
async function writePerRna(
  output: ProfileOutput,
  extension: string,
  write: (path: string, profile: DetailedProfile, row: Row) => void,
): Promise<void> {
  const { context } = output
  const nameFor = uniqueNamer()
  for (const [profile, prefix] of withPrefixes(output)) {
    const files = rowsOf(profile.tracks)
      .filter(({ from, to }) => !profile.reactivity.subarray(from, to).every(Number.isNaN))
      .map((row): RnaFile => {
        const stem =
          prefix + profile.tracks.references.names[row.reference]! + (row.strand === '-' ? '.minus' : '')
        return { name: `${nameFor(stem)}.${extension}`, write: (path) => write(path, profile, row) }
      })
    if (files.length > MOST_SEPARATE_FILES) {
      await writeArchive(context.artifactPath(`${prefix}${extension}.zip`), files, context.scratchDir)
    } else for (const file of files) file.write(context.artifactPath(file.name))
  }
}

export const shape = (output: ProfileOutput): Promise<void> => writePerRna(output, 'shape', writeShape)

export const map = (output: ProfileOutput): Promise<void> => writePerRna(output, 'map', writeMap)

export const xml = (output: ProfileOutput): Promise<void> =>
  writePerRna(output, 'xml', (path, profile, row) =>
    writeReactivityXml(path, profile, row, output.description),
  )

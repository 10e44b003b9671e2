import { withMeanSnr } from '../../analysis/reactivity/snr.js'
import { CONDITIONS, type DetailedProfile } from '../../core/detailed-profile.js'
import { InputError } from '../../core/errors.js'
import type { InputFile } from '../../core/files.js'
import type { Signal } from '../../core/profile.js'
import { quote } from '../../core/wording.js'
import type { ProfileReading } from '../../formats/profile/read.js'
import type { JobFile, TaskOutputs, Workspace } from '../../engine/task.js'
import { withOptionalFasta } from './fasta.js'
import type { SampleFile } from './samples.js'

export interface GroupedFile {
  file: InputFile
  group?: string
}

/** Every signal that the file has, mutation first. Never none. */
export async function readProfiles(
  { file, group }: GroupedFile,
  reading: ProfileReading = {},
): Promise<DetailedProfile[]> {
  if (file.format === 'hdf5') {
    const { readProfileHdf5 } = await import('../../formats/profile/read.js')
    return [withMeanSnr(await readProfileHdf5(file, group, reading))]
  }
  const { readReactivityFile } = await import('../../formats/reactivity/read.js')
  return (await readReactivityFile(file, reading)).map(({ others, ...profile }) => {
    const conditions = CONDITIONS.flatMap((condition) => {
      const [rate, depth] = [others[`${condition}_rate`], others[`${condition}_depth`]]
      return rate && depth ? [[condition, { rate, depth }] as const] : []
    })
    return { ...profile, conditions: Object.fromEntries(conditions) }
  })
}

/** The profiles of the signals asked for: by default all that the file has. */
export async function readSignals(
  source: GroupedFile,
  signal: Signal | 'both' | undefined,
  reading: ProfileReading = {},
): Promise<DetailedProfile[]> {
  const profiles = await readProfiles(source, { ...reading, signal: signal === 'both' ? undefined : signal })
  if (signal === undefined) return profiles
  const chosen = profiles.filter((profile) => signal === 'both' || profile.signal === signal)
  if (chosen.length === (signal === 'both' ? 2 : 1)) return chosen
  throw new InputError('OPTION_CONFLICT', {
    message: `${quote(source.file.name)} has only a ${profiles[0]!.signal} profile, but "signal" is ${signal}. Leave out "signal".`,
    details: { file: source.file.name, signal },
  })
}

/** The profile of one signal: by default the one the file has, or mutations if it has both. */
export async function readProfile(
  source: GroupedFile,
  reading: ProfileReading = {},
): Promise<DetailedProfile> {
  return (await readSignals(source, reading.signal, reading))[0]!
}

/** A request's `profile`, `reference` and `signal`. */
export interface StoredProfile {
  profile: SampleFile
  reference: JobFile | undefined
  signal: Signal | 'both' | null
}

/** Opens and reads a stored profile, with the names and bases of the FASTA if there is one. */
export function loadProfiles(
  context: Workspace & Pick<TaskOutputs, 'warn'>,
  { profile, reference, signal }: StoredProfile,
): Promise<DetailedProfile[]> {
  return withOptionalFasta(context, reference, async (sequences) => {
    const source = { file: await context.open(profile.file), group: profile.group }
    return readSignals(source, signal ?? undefined, { sequences, warn: context.warn })
  })
}

import { type TArray, type TUnsafe, Type } from '../../core/typebox.js'
import type { DetailedProfile } from '../../core/detailed-profile.js'
import type { StepContext } from '../../engine/definition.js'
import { refuseUnused } from '../../options/conflicts.js'
import type { ProfileOutput } from './profile-writers.js'
import { tableChoice } from '../../options/reactivity/schema.js'

type Writers = typeof import('./profile-writers.js')

interface ProfileFormat {
  summary: string
  /** Picks from the writers, which are loaded only when a job runs. */
  writer(writers: Writers): (output: ProfileOutput) => void | Promise<void>
}

const FORMATS = {
  hdf5: { summary: 'reactivity.h5', writer: (writers) => writers.hdf5 },
  csv: { summary: 'reactivity.csv', writer: (writers) => writers.csv },
  shape: {
    summary: 'a .shape file per RNA, for RNAstructure and ViennaRNA',
    writer: (writers) => writers.shape,
  },
  map: { summary: 'a .map file per RNA, for IGV and SuperFold', writer: (writers) => writers.map },
  xml: { summary: 'an RNA Framework file per RNA', writer: (writers) => writers.xml },
  modtector: {
    summary: "modtector.csv, ModTector's reactivity table",
    writer: (writers) => writers.modtector,
  },
} satisfies Record<string, ProfileFormat>

export type ProfileFormatName = keyof typeof FORMATS

export const PROFILE_FORMAT_TABLE: Record<ProfileFormatName, ProfileFormat> = FORMATS

export const DEFAULT_FORMATS: ProfileFormatName[] = ['hdf5', 'csv']

export function formatList<Name extends string>(
  table: Record<Name, { summary: string }>,
): TArray<TUnsafe<Name>> {
  return Type.Array(tableChoice(table, ''), {
    uniqueItems: true,
    description: `What to write, of ${Object.keys(table).join(', ')}. Default: ${DEFAULT_FORMATS.join(' and ')}.`,
  })
}

export function resolveOutput<Name extends string>(request: {
  formats?: Name[]
  group?: string
  figures?: boolean
}): { formats: (Name | ProfileFormatName)[]; group: string | null; figures: boolean } {
  const { formats = DEFAULT_FORMATS, group = null, figures = true } = request
  if (!(formats as string[]).includes('hdf5')) refuseUnused(request, ['group'], 'without the format hdf5')
  return { formats, group, figures }
}

/** Writes the profiles' artifacts. With two signals, the second's names start with its signal. */
export async function writeProfileArtifacts(
  context: StepContext,
  profiles: readonly DetailedProfile[],
  settings: Pick<ProfileOutput, 'options'> &
    Partial<ProfileOutput> & { formats?: readonly ProfileFormatName[] },
): Promise<void> {
  const { formats = DEFAULT_FORMATS, ...given } = settings
  const description = { reactive: 'ACGT', scoring: 'unknown', norm: 'unknown' }
  const output = { context, profiles, prefix: '', group: null, description, ...given }
  const writers = await import('./profile-writers.js')
  for (const format of formats) await PROFILE_FORMAT_TABLE[format].writer(writers)(output)
}

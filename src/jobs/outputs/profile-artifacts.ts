import type { DetailedProfile } from '../../core/detailed-profile.js'
import type { StepContext } from '../../engine/definition.js'
import type { ProfileOutput } from './profile-writers.js'
import { DEFAULT_FORMATS, type ProfileFormatName } from '../../options/reactivity/profile-files.js'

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
  for (const format of formats) await writers[format](output)
}

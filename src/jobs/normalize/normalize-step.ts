import { normalizeProfile } from '../../analysis/reactivity/normalize.js'
import type { NormalizerName } from '../../analysis/reactivity/normalizers.js'
import type { NormalizationOptions, SelectionOptions } from '../../analysis/reactivity/options.js'
import { SAVED_PROFILES } from '../../core/detailed-profile.js'
import type { Warning } from '../../core/errors.js'
import type { InputFile } from '../../core/files.js'
import type { Signal } from '../../core/profile.js'
import { quote } from '../../core/wording.js'
import type { StepContext } from '../../engine/definition.js'
import { withOptionalFasta } from '../inputs/optional-fasta.js'
import { writeProfileArtifacts } from '../outputs/profile-artifacts.js'
import type { ProfileFormatName } from '../../options/reactivity/profile-files.js'
import { type GroupedFile, readSignals } from '../inputs/profiles.js'
import { listReferences } from '../outputs/references.js'

export interface NormalizeJob {
  source: GroupedFile
  fasta: InputFile | undefined
  options: {
    signal: Signal | 'both' | null
    reactivity: SelectionOptions
    normalization: NormalizationOptions<NormalizerName>
    formats: ProfileFormatName[]
    group: string | null
    figures: boolean
  }
  /** Whether the request itself, and not a default, sets a threshold on depth. */
  asksForDepth: boolean
}

export async function runNormalize(
  context: StepContext,
  { source, fasta, options, asksForDepth }: NormalizeJob,
): Promise<Record<string, unknown>> {
  const { reactivity, normalization, formats, group } = options
  const warn = (warning: Warning): void => context.warn(warning)
  const sources = await withOptionalFasta(fasta, context.scratchDir, (sequences) =>
    readSignals(source, options.signal ?? undefined, { sequences, warn }),
  )
  if (asksForDepth && sources.some(({ depth }) => !depth)) {
    warn({
      code: 'DEPTH_UNKNOWN',
      message: `${quote(source.file.name)} has no depths, so reactivity.minDepth and reactivity.coverageThreshold could not be applied.`,
    })
  }
  const profiles = sources.map((profile) => normalizeProfile(profile, reactivity, normalization, warn))
  for (const { signal } of profiles.filter((profile) => profile.reactivity.every(Number.isNaN))) {
    warn({ code: 'PROFILE_EMPTY', message: `No position of the ${signal} profile has a value.` })
  }
  if (options.figures) await context.save(SAVED_PROFILES, profiles)
  const description = { reactive: reactivity.bases, scoring: 'unknown', norm: normalization.method }
  await writeProfileArtifacts(context, profiles, { formats, group, options, description })
  return { references: listReferences(context, profiles) }
}

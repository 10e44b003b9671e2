import { Type } from '../core/typebox.js'
import type { ProfileRequest } from '../../client/api.generated.js'
import { buildProfile } from '../analysis/reactivity/build-profile.js'
import { scalesByBase } from '../analysis/reactivity/factors.js'
import { normalizeProfile } from '../analysis/reactivity/normalize.js'
import { sampleOf } from '../analysis/reactivity/observations.js'
import { type BaseFactors, factorsOfRow } from '../core/factors.js'
import type { DetailedProfile, Rates } from '../core/detailed-profile.js'
import { baseMask } from '../core/bases.js'
import type { Warning } from '../core/errors.js'
import { normalizationSchema, reactivitySchema } from '../options/reactivity/schema.js'
import {
  checkedOptions,
  checkedSequence,
  countColumns,
  invalid,
  oneRna,
  refuseOtherFields,
  trackedProfile,
} from './arguments.js'
import type { Counts, FieldsOf, Profile } from './types.js'
import { failedCheckWarnings } from '../core/checks.js'
import { resolveRequest } from '../options/resolve.js'
import { checkedProfileSettings, profileSettingsSchema } from '../options/reactivity/settings.js'
import { asksForDepth, checkedScaling } from '../options/normalize/checks.js'
import { normalizeSchema } from '../options/normalize/schema.js'

const SELECTION = ['minDepth', 'coverageThreshold', 'blank5p', 'blank3p', 'maskLowercase', 'bases'] as const
const REACTIVITY = [
  ...SELECTION,
  'method',
  'maxBackground',
  'k',
  'kPredictionMethod',
  'pseudocount',
  'maxScore',
  'maxscore',
  'minUsablePercent',
  'maxPValue',
] as const

/** With one RNA there is nothing to pool. */
export type Normalization = Omit<NonNullable<ProfileRequest['normalization']>, 'scope'>
export const oneRnaNormalization = Type.Omit(normalizationSchema, ['scope'])

const REACTIVITY_OPTIONS = {
  preset: profileSettingsSchema.properties.preset,
  signal: profileSettingsSchema.properties.signal,
  reactivity: Type.Pick(reactivitySchema, [...REACTIVITY]),
  normalization: oneRnaNormalization,
}

const NORMALIZE_OPTIONS = {
  reactivity: Type.Pick(reactivitySchema, [...SELECTION]),
  normalization: oneRnaNormalization,
}

export interface ReactivityOptions {
  preset?: ProfileRequest['preset']
  /** What the events are. Default: mutation, but stop in the rt-stop preset. */
  signal?: 'mutation' | 'stop'
  reactivity?: FieldsOf<ProfileRequest['reactivity'], typeof REACTIVITY>
  normalization?: Normalization
}

export interface NormalizeOptions {
  reactivity?: FieldsOf<ProfileRequest['reactivity'], typeof SELECTION>
  /** It needs a `method` or a `factor`. */
  normalization: Normalization
}

export interface ReactivityResult extends Profile {
  reactivity: Float64Array
  /** Null where the method or the input gives none. */
  error: Float64Array | null
  /** The smallest among the samples. */
  depth: Float64Array | null
  /** What the raw values were divided by. NaN where that varies, as by window or by base. */
  factor: number
  /** The factor of each base, as `normalization.factor` takes them. Null unless it depends on the base alone. */
  baseFactors: BaseFactors | null
  /** The mean of reactivity ÷ error over the whole length. NaN if no position has both. */
  snr: number
  /** The same over the positions that have both. */
  meanSnr: number
  warnings: Warning[]
}

function resultOf(
  { reactivity, error, depth, factors, snr, meanSnr }: DetailedProfile,
  sequence: string | undefined,
  warnings: Warning[],
): ReactivityResult {
  return {
    reactivity,
    error,
    depth,
    sequence,
    ...factorsOfRow(factors, 0),
    snr: snr![0]!,
    meanSnr: meanSnr![0]!,
    warnings,
  }
}

/** From the counts of one RNA to its normalised reactivities, as the `profile` job does it. */
export async function computeReactivity(
  data: { sequence: string; treated: Counts; untreated?: Counts; denatured?: Counts },
  options: ReactivityOptions = {},
): Promise<ReactivityResult> {
  refuseOtherFields(data, ['sequence', 'treated', 'untreated', 'denatured'])
  const request = resolveRequest(profileSettingsSchema, checkedOptions(REACTIVITY_OPTIONS, options))
  const { signal } = request.options
  const settings = checkedProfileSettings(request, request.options, {
    signals: [signal],
    hasUntreated: Boolean(data.untreated),
    hasDenatured: Boolean(data.denatured),
    hasStructures: false,
  })
  if (settings.reactivity.maxBackground !== null && (signal === 'stop' || !data.untreated))
    request.refuseChanged(['reactivity.maxBackground'], 'without untreated mutations')

  const sequence = checkedSequence(data.sequence)
  const ratesOf = (field: string, counts: Counts): Rates =>
    sampleOf(countColumns(field, counts, sequence.length))
  const samples = {
    treated: ratesOf('treated', data.treated),
    ...(data.untreated && { untreated: ratesOf('untreated', data.untreated) }),
    ...(data.denatured && { denatured: ratesOf('denatured', data.denatured) }),
  }
  const background = signal === 'mutation' ? samples.untreated?.rate : undefined
  const warnings: Warning[] = []
  const { profile, checks } = await buildProfile(
    { tracks: oneRna(sequence.length, sequence), signal, samples, background },
    settings,
    (warning) => warnings.push(warning),
  )
  return resultOf(profile, sequence, [...warnings, ...failedCheckWarnings(checks)])
}

/** Masks and scales existing reactivities, as the `normalize` job does it. */
export function normalizeReactivity(profile: Profile, options: NormalizeOptions): ReactivityResult {
  const request = resolveRequest(normalizeSchema, checkedOptions(NORMALIZE_OPTIONS, options ?? {}))
  const { reactivity, normalization } = checkedScaling(request)
  const source = trackedProfile('profile', profile)
  const choosesBases = baseMask(reactivity.bases) !== baseMask('ACGT') || scalesByBase(normalization)
  if (profile.sequence === undefined && (choosesBases || reactivity.maskLowercase))
    throw invalid('profile.sequence', 'is required by options that look at the bases.')
  if (!source.depth && asksForDepth(request))
    throw invalid('profile.depth', 'is required by reactivity.minDepth and reactivity.coverageThreshold.')
  const warnings: Warning[] = []
  const normalized = normalizeProfile(source, reactivity, normalization, (warning) => warnings.push(warning))
  return resultOf(normalized, profile.sequence, warnings)
}

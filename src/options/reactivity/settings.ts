// The one reading of the options that make a profile, for the profile job, the ensemble job and the library.
import type { ProfileSettings } from '../../analysis/reactivity/build-profile.js'
import {
  type MethodName,
  REACTIVITY_METHODS,
  type ReactivityMethod,
} from '../../analysis/reactivity/methods.js'
import type { ReactivityOptions } from '../../analysis/reactivity/options.js'
import type { Signal } from '../../core/profile.js'
import { conflict } from '../conflicts.js'
import { presetSchema } from '../counting-schema.js'
import { type Resolved, withDefault, withVaryingDefault } from '../defaults.js'
import { choice, requestSchema } from '../fields.js'
import { DEFAULT_PRESET, type PresetName, presetTable } from '../presets.js'
import { pathsIn, type RequestChecks, resolveRequest } from '../resolve.js'
import { checkedNormalization } from './normalization.js'
import { methodFields, normalizationSchema, PROFILE_DEFAULTS, reactivitySchema } from './schema.js'

/** The options of one signal's profile, for callers that have no profile request. */
export const profileSettingsSchema = requestSchema(
  {
    preset: withDefault(presetSchema, DEFAULT_PRESET),
    signal: withVaryingDefault(choice(['mutation', 'stop'], 'What marks a modified base.')),
    reactivity: reactivitySchema,
    normalization: normalizationSchema,
  },
  {
    preset: presetTable(({ signal, reactivity, normalization }) => ({ signal, reactivity, normalization })),
    ...PROFILE_DEFAULTS,
  },
)

/** For `withReleasedNames`. */
export const RELEASED_PROFILE_NAMES = {
  'reactivity.kBackgroundReference': 'reactivity.kBackgroundGeneId',
  'reactivity.maxScore': 'reactivity.maxscore',
  'normalization.windowStep': 'normalization.windowOffset',
}

/** What a profile is to be made from. */
export interface ProfileData {
  signals: readonly Signal[]
  hasUntreated: boolean
  hasDenatured: boolean
  hasStructures: boolean
}

function methodsThat(suits: (method: ReactivityMethod) => unknown): string {
  return Object.entries(REACTIVITY_METHODS)
    .flatMap(([name, method]) => (suits(method) ? [name] : []))
    .join(', ')
}

function otherMethodsFields(method: MethodName): string[] {
  const own: readonly string[] = REACTIVITY_METHODS[method].options ?? []
  return Object.keys(methodFields).filter((field) => !own.includes(field))
}

function checkMethod(name: MethodName, { signals, hasUntreated, hasDenatured }: ProfileData): void {
  const method = REACTIVITY_METHODS[name]
  const suitsSignals = (one: ReactivityMethod): boolean =>
    signals.every((signal) => one.signals.includes(signal))
  if (!suitsSignals(method)) {
    throw conflict(
      'reactivity.method',
      `The method ${name} is for the ${method.signals[0]} signal only, but this job asks for ${signals.join(' and ')}. ` +
        `Set "signal" to ${method.signals[0]}, or choose one of ${methodsThat(suitsSignals)}.`,
    )
  }
  if (method.needsUntreated && !hasUntreated)
    throw conflict('untreated', `The method ${name} needs a control. Give "untreated".`)
  if (hasDenatured && !method.takesDenatured) {
    throw conflict(
      'denatured',
      `The method ${name} has no use for "denatured". Leave it out, or choose one of ${methodsThat((one) => one.takesDenatured)}.`,
    )
  }
}

/** The request's two groups, once it is sure that they go together and suit the data. */
export function checkedProfileSettings(
  request: RequestChecks,
  { reactivity, normalization }: Pick<Resolved<typeof profileSettingsSchema>, 'reactivity' | 'normalization'>,
  data: ProfileData,
): ProfileSettings {
  const { method, k, kPredictionMethod } = reactivity
  const estimationOfK = ['reactivity.kPredictionMethod', 'reactivity.kBackgroundReference']
  request.refuseChanged(pathsIn('reactivity', otherMethodsFields(method)), `with the method ${method}`)
  if (k !== null) request.refuseChanged(estimationOfK, 'when reactivity.k is given')
  checkMethod(method, data)
  if (!data.hasUntreated) request.refuseChanged(['reactivity.k', ...estimationOfK], 'without "untreated"')
  if (kPredictionMethod === 'recursive' && !data.hasStructures)
    throw conflict('structures', 'Choosing k by "recursive" needs a known structure. Give "structures".')
  return { reactivity, normalization: checkedNormalization(request, normalization) }
}

/** The `reactivity` options of a profile request that names only a preset. */
export function presetReactivity(preset: PresetName): ReactivityOptions<MethodName> {
  return resolveRequest(profileSettingsSchema, { preset }).options.reactivity
}

/** For the summary: without the options of other methods. */
export function reactivityInForce(
  options: ReactivityOptions<MethodName>,
): Partial<ReactivityOptions<MethodName>> {
  const unused = otherMethodsFields(options.method)
  return Object.fromEntries(Object.entries(options).filter(([field]) => !unused.includes(field)))
}

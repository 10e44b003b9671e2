import type { Static } from '../../core/typebox.js'
import { type MethodName, REACTIVITY_METHODS } from '../../analysis/reactivity/methods.js'
import { NORMALIZERS, type NormalizerName } from '../../analysis/reactivity/normalizers.js'
import {
  METHOD_DEFAULTS,
  type MethodOptions,
  type NormalizationOptions,
  type ReactivityOptions,
  type SelectionOptions,
} from '../../analysis/reactivity/options.js'
import type { Signal } from '../../core/profile.js'
import { conflict, refuseUnused } from '../conflicts.js'
import type { normalizationSchema, reactivitySchema } from './schema.js'

export type ReactivityRequest = Static<typeof reactivitySchema>
export type NormalizationRequest = Static<typeof normalizationSchema>

interface ProfilePreset {
  signal: Signal
  reactivity: Pick<
    ReactivityOptions,
    'depthIncludesDeletions' | 'minDepth' | 'maskLowercase' | 'bases' | 'maxBackground'
  >
  normalization: NormalizerName
}

const MUTATIONAL = { depthIncludesDeletions: true, minDepth: 50, maskLowercase: true, maxBackground: 0.05 }

/** The half of each preset that comes after counting. docs/methods/reactivity.md gives the reasons. */
export const PROFILE_PRESETS = {
  'shape-map': {
    signal: 'mutation',
    reactivity: { ...MUTATIONAL, bases: 'ACGT' },
    normalization: 'sm-shape',
  },
  'dms-map': { signal: 'mutation', reactivity: { ...MUTATIONAL, bases: 'AC' }, normalization: 'per-base' },
  'rt-stop': {
    signal: 'stop',
    reactivity: {
      depthIncludesDeletions: true,
      minDepth: 50,
      maskLowercase: false,
      bases: 'ACGT',
      maxBackground: 0.25,
    },
    normalization: 'percentile28',
  },
  cmuts: {
    signal: 'mutation',
    reactivity: {
      depthIncludesDeletions: false,
      minDepth: 10,
      maskLowercase: false,
      bases: 'ACGT',
      maxBackground: null,
    },
    normalization: 'ubr',
  },
} satisfies Record<string, ProfilePreset>

export const KEEP_EVERY_POSITION: SelectionOptions = {
  minDepth: 0,
  coverageThreshold: 0,
  blank5p: 0,
  blank3p: 0,
  mask: [],
  maskLowercase: false,
  bases: 'ACGT',
}

const NORMALIZATION_DEFAULTS: Omit<NormalizationOptions, 'method' | 'scope'> = {
  factor: null,
  minReads: 500,
  window: 0,
  windowOffset: 0,
  dynamic: false,
  clipLow: null,
  clipHigh: null,
  linear: false,
  negatives: 'zero',
}

const DYNAMIC_WINDOW = 50

/** As `refuseUnused`, for the fields of an option group. */
export function refuseInGroup<Group extends object>(
  name: string,
  group: Group,
  fields: readonly (keyof Group & string)[],
  reason: string,
): void {
  const qualified = Object.fromEntries(fields.map((field) => [`${name}.${field}`, group[field]]))
  refuseUnused(qualified, Object.keys(qualified), reason)
}

const METHOD_FIELDS = Object.keys(METHOD_DEFAULTS) as (keyof MethodOptions)[]

function otherMethodsFields(method: MethodName): (keyof MethodOptions)[] {
  return METHOD_FIELDS.filter((field) => !REACTIVITY_METHODS[method].options?.includes(field))
}

/** What differs from the defaults. Restating one is never a conflict, so a summary's options can be sent again. */
export function departures<Group extends object>(given: Group, defaults: Partial<Group>): Partial<Group> {
  const changed = Object.entries(given).filter(([field, value]) => value !== defaults[field as keyof Group])
  return Object.fromEntries(changed) as Partial<Group>
}

export function resolveReactivity(
  given: ReactivityRequest,
  preset: ProfilePreset,
): ReactivityOptions<MethodName> {
  const rates = { insertions: true, deletions: true }
  const defaults = { ...rates, ...KEEP_EVERY_POSITION, ...preset.reactivity, ...METHOD_DEFAULTS }
  const options = { method: 'subtract' as const, ...defaults, ...given }
  const changed = departures(given, defaults)
  refuseInGroup(
    'reactivity',
    changed,
    otherMethodsFields(options.method),
    `with the method ${options.method}`,
  )
  if (options.k !== null) {
    refuseInGroup(
      'reactivity',
      changed,
      ['kPredictionMethod', 'kBackgroundGeneId'],
      'when reactivity.k is given',
    )
  }
  return options
}

/** For the summary: without the options of other methods. */
export function reactivityInForce(options: ReactivityOptions<MethodName>): Record<string, unknown> {
  const unused: string[] = otherMethodsFields(options.method)
  return Object.fromEntries(Object.entries(options).filter(([field]) => !unused.includes(field)))
}

function checkWindows(options: NormalizationOptions<NormalizerName>): void {
  const { window, windowOffset, dynamic, method } = options
  if (window === 0) {
    const unused = departures({ windowOffset, dynamic }, NORMALIZATION_DEFAULTS)
    return refuseInGroup('normalization', unused, ['windowOffset', 'dynamic'], 'without normalization.window')
  }
  const { fewestValues } = NORMALIZERS[method]
  if (window < fewestValues) {
    throw conflict(
      'normalization.window',
      `${method} needs ${fewestValues} values, so normalization.window must be at least that.`,
    )
  }
  if (windowOffset > window) {
    throw conflict(
      'normalization.windowOffset',
      'normalization.windowOffset must not exceed the window, or positions would be left out.',
    )
  }
  if (options.scope === 'pooled') {
    throw conflict(
      'normalization.scope',
      'Windows lie within one reference, so they cannot be pooled. Leave out normalization.scope.',
    )
  }
}

function resolveFactor({ factor = null }: NormalizationRequest): NormalizationOptions['factor'] {
  if (factor === null || typeof factor === 'number') return factor
  if (factor.T !== undefined && factor.U !== undefined)
    throw conflict(
      'normalization.factor',
      'normalization.factor has both T and U, which are one base. Give one.',
    )
  const { A = null, C = null, G = null, U = factor.T ?? null } = factor
  return { A, C, G, U }
}

export function resolveNormalization(
  given: NormalizationRequest,
  defaultMethod: NormalizerName,
): NormalizationOptions<NormalizerName> {
  const factor = resolveFactor(given)
  const hasFactor = factor !== null
  const { method = hasFactor ? 'raw' : defaultMethod, window = given.dynamic ? DYNAMIC_WINDOW : 0 } = given
  const normalizer = NORMALIZERS[method]
  const { scope = window > 0 ? 'reference' : normalizer.scope } = given
  const windowOffset = given.windowOffset || window
  const options = { method, scope, ...NORMALIZATION_DEFAULTS, ...given, factor, window, windowOffset }

  const changed = departures(given, { ...NORMALIZATION_DEFAULTS, method: 'raw' })
  const reason = hasFactor ? 'when normalization.factor is given' : `with the method ${method}`
  if (hasFactor) refuseInGroup('normalization', changed, ['method'], reason)
  if (!normalizer.hasReadFloor) refuseInGroup('normalization', changed, ['minReads'], reason)
  if (!normalizer.fit) refuseInGroup('normalization', changed, ['window', 'dynamic'], reason)
  if (!options.linear) refuseInGroup('normalization', changed, ['negatives'], 'without normalization.linear')
  if ((options.clipLow ?? -Infinity) > (options.clipHigh ?? Infinity)) {
    throw conflict(
      'normalization.clipLow',
      'normalization.clipLow is above normalization.clipHigh. Swap them.',
    )
  }
  checkWindows(options)
  return options
}

// What the ensemble job still calls. Its successors are `PRESETS`, and `checkedNormalization`, `presetReactivity`,
// `reactivityInForce` and `RELEASED_PROFILE_NAMES` in normalization.ts and settings.ts. Delete it with its last caller.
import type { MethodName } from '../../analysis/reactivity/methods.js'
import type { NormalizerName } from '../../analysis/reactivity/normalizers.js'
import type { NormalizationOptions, ReactivityOptions } from '../../analysis/reactivity/options.js'
import type { Signal } from '../../core/profile.js'
import { refuseUnused } from '../conflicts.js'
import { PRESET_NAMES, type PresetName, PRESETS } from '../presets.js'
import { resolveRequest } from '../resolve.js'
import { checkedNormalization } from './normalization.js'
import { presetReactivity, profileSettingsSchema } from './settings.js'

export { reactivityInForce } from './settings.js'

interface ProfilePreset {
  signal: Signal
  reactivity: ReactivityOptions<MethodName>
  normalization: NormalizerName
}

export const PROFILE_PRESETS = Object.fromEntries(
  PRESET_NAMES.map((name) => {
    const { signal, normalization } = PRESETS[name]
    return [name, { signal, reactivity: presetReactivity(name), normalization: normalization.method }]
  }),
) as Record<PresetName, ProfilePreset>

export function refuseInGroup<Group extends object>(
  name: string,
  group: Group,
  fields: readonly (keyof Group & string)[],
  reason: string,
): void {
  const qualified = Object.fromEntries(fields.map((field) => [`${name}.${field}`, group[field]]))
  refuseUnused(qualified, Object.keys(qualified), reason)
}

export function resolveReactivity(_given: object, preset: ProfilePreset): ReactivityOptions<MethodName> {
  return preset.reactivity
}

export function resolveNormalization(
  normalization: object,
  method: NormalizerName,
): NormalizationOptions<NormalizerName> & { windowOffset: number } {
  const preset = PRESET_NAMES.find((name) => PRESETS[name].normalization.method === method)
  const request = resolveRequest(profileSettingsSchema, { preset, normalization })
  const options = checkedNormalization(request, request.options.normalization)
  return { ...options, windowOffset: options.windowStep }
}

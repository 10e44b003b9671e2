import type { Signal } from '../../core/profile.js'
import type { Tracks } from '../../core/tracks.js'
import { formatCount } from '../../core/wording.js'
import type { Check } from '../../core/checks.js'
import type { Variant } from '../../core/diagnosis.js'
import { variantSlots } from '../diagnosis/variants.js'
import { qualityChecks } from './checks.js'
import type { KnownPairing, MethodFit } from './method.js'
import { type MethodName, REACTIVITY_METHODS } from './methods.js'
import { normalizeInPlace } from './normalize.js'
import type { NormalizerName } from './normalizers.js'
import type { NormalizationOptions, ReactivityOptions } from './options.js'
import {
  type DetailedProfile,
  type PerCondition,
  type Rates,
  smallestDepth,
} from '../../core/detailed-profile.js'
import { deepPositions, selectPositions } from './selection.js'
import type { Warn } from '../../core/errors.js'
import { peakReads, snrCurves } from './snr.js'

export interface ProfileSettings {
  reactivity: ReactivityOptions<MethodName>
  normalization: NormalizationOptions<NormalizerName>
}

export interface SignalData {
  tracks: Tracks
  signal: Signal
  samples: PerCondition<Rates>
  /** The untreated *mutation* rate, which tells a variant whatever the signal. */
  background?: Float64Array
  /** What `maskVariants` masks. */
  variants?: readonly Variant[]
  pairing?: KnownPairing
}

export interface BuiltProfile {
  profile: DetailedProfile
  /** 1 where the method was asked for a value. */
  scored: Uint8Array
  checks: Check[]
  fit?: MethodFit
}

function withoutHighBackground(
  deep: Uint8Array,
  background: Float64Array,
  cutoff: number,
  warn: Warn,
): Uint8Array {
  const kept = deep.slice()
  let dropped = 0
  for (let slot = 0; slot < kept.length; slot++) {
    if (!(background[slot]! >= cutoff)) continue
    dropped += kept[slot]!
    kept[slot] = 0
  }
  if (dropped > 0) {
    warn({
      code: 'HIGH_BACKGROUND_MASKED',
      message: `Positions with an untreated mutation rate of ${cutoff} or more (reactivity.maxBackground) have no value: ${formatCount(dropped)} in all.`,
    })
  }
  return kept
}

/** From one signal's counts to its normalised profile and checks. Asynchronous only to load the method. */
export async function buildProfile(
  data: SignalData,
  settings: ProfileSettings,
  warn: Warn,
): Promise<BuiltProfile> {
  const { tracks, signal, samples, background, variants = [], pairing } = data
  const options = settings.reactivity
  const depth = smallestDepth(samples)
  const selected = selectPositions(tracks, options, warn)
  const deep = deepPositions(tracks, selected, depth, options, warn)
  const scored =
    background && options.maxBackground !== null
      ? withoutHighBackground(deep, background, options.maxBackground, warn)
      : deep.slice()
  if (options.maskVariants) for (const slot of variantSlots(tracks, variants).flat()) scored[slot] = 0

  const compute = await REACTIVITY_METHODS[options.method].load()
  const {
    reactivity,
    error,
    controlWeight = 0,
    fit,
  } = compute({ tracks, samples, scored, options, pairing, warn })
  const raw = {
    tracks,
    signal,
    reactivity,
    error,
    depth,
    conditions: samples,
    reads: peakReads(tracks, samples),
  }
  // On a library, first touching a column's memory costs more than any pass over it.
  const scratch = new Float64Array(depth.length)
  const profile = normalizeInPlace(raw, settings.normalization, { bases: options.bases, scratch, warn })
  if (profile.error) profile.snrCurves = snrCurves(profile, samples, controlWeight)
  return {
    profile,
    scored,
    fit,
    checks: qualityChecks({ signal, conditions: samples, depth, selected, deep, scored, scratch }),
  }
}

import type { Factors } from './factors.js'
import type { Profile } from './profile.js'
import { type InParts, partsOf } from './parts.js'

export const CONDITIONS = ['treated', 'untreated', 'denatured'] as const
export type Condition = (typeof CONDITIONS)[number]

/** Something for the treated sample, and for each control that there is. */
export type PerCondition<Value> = { treated: Value } & Partial<Record<Condition, Value>>

/** Before any blanking: `rate` is NaN only where `depth`, its denominator, is 0. */
export interface Rates {
  rate: Float64Array
  depth: Float64Array
}

/** The smallest depth among the conditions, at each slot. */
export function smallestDepth({ treated, untreated, denatured }: PerCondition<Rates>): Float64Array {
  if (!untreated && !denatured) return treated.depth
  const [first, second, third] = [treated, untreated, denatured].map((one) => (one ?? treated).depth)
  const depth = new Float64Array(treated.depth.length)
  for (let slot = 0; slot < depth.length; slot++)
    depth[slot] = Math.min(first![slot]!, second![slot]!, third![slot]!)
  return depth
}

/** `band` is the half-width of the uncertainty around `snr`. */
export interface SnrCurve {
  snr: Float64Array
  band: Float64Array
}

/** The mean SNR expected at `relativeDepth` times the present total depth. */
export interface SnrCurves {
  relativeDepth: Float64Array
  /** With the change made to the treated sample alone. */
  treated: SnrCurve
  /** With it made to the control alone, and with the reads split at best. Null without a control. */
  untreated: SnrCurve | null
  pareto: SnrCurve | null
}

/** A profile with whatever else its source can tell. A row is one of `rowsOf(tracks)`. */
export interface DetailedProfile extends Profile {
  conditions?: Partial<Record<Condition, Rates>>
  factors?: Factors
  /** Per row: the peak depth of the treated sample plus that of the untreated one. */
  reads?: Float64Array
  /** Per row, for each condition whose files all say: the fragments that were counted. */
  fragments?: Partial<Record<Condition, Float64Array>>
  /** Per row, as a mean over the reference's length. NaN where no position has a value and an error. */
  snr?: Float64Array
  /** The same as a mean over the positions that have both. */
  meanSnr?: Float64Array
  /** The treated sample's 4 × 7 table of events, summed over positions, as shares of its total. */
  heatmap?: Float64Array
  /** Per slot, treated plus untreated. */
  terminations?: Uint32Array
  snrCurves?: SnrCurves
}

/** The fields of a profile that are no columns of positions. */
export type PerRow = Omit<DetailedProfile, keyof Profile | 'conditions' | 'terminations'>

/** Whether any value was divided by a factor. One that is left unscaled has the factor 1. */
export function hasScaledValues(profile: InParts<DetailedProfile>): boolean {
  return partsOf(profile).some((part) => {
    const factors = part.factors?.()
    if (!factors) return false
    const scaled = factors.per === 'slot' ? part.reactivity() : factors.values
    return factors.values.some((factor, index) => factor !== 1 && !Number.isNaN(scaled[index]))
  })
}

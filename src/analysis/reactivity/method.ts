import type { Tracks } from '../../core/tracks.js'
import type { ReactivityOptions } from './options.js'
import type { PerCondition, Rates } from '../../core/detailed-profile.js'
import type { Warn } from './selection.js'

/** The slots that a known structure says are unpaired, and paired. */
export interface KnownPairing {
  unpaired: number[]
  paired: number[]
}

export interface MethodInput {
  tracks: Tracks
  samples: PerCondition<Rates>
  /** 1 where a value is wanted. */
  scored: Uint8Array
  options: ReactivityOptions
  pairing?: KnownPairing
  warn: Warn
}

export interface RawProfile {
  /** NaN where not `scored`. */
  reactivity: Float64Array
  error: Float64Array | null
  /** How many times the untreated rate was subtracted, for methods with errors. */
  controlWeight?: number
  /** What the method found, for the summary. */
  fit?: Record<string, unknown>
}

export type Compute = (input: MethodInput) => RawProfile

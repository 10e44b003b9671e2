import type { Tracks } from '../../core/tracks.js'
import type { KMethod, ReactivityOptions } from './options.js'
import type { PerCondition, Rates } from '../../core/detailed-profile.js'
import type { Warn } from '../../core/errors.js'
import type { Parts, Shelf } from '../../core/parts.js'

/** The slots that a known structure says are unpaired, and paired. */
export interface KnownPairing {
  unpaired: number[]
  paired: number[]
  /** For a profile in parts: the slots are those of an excerpt with these references. */
  references?: ReadonlySet<number>
}

export interface ScoredRates {
  tracks: Tracks
  samples: PerCondition<Rates>
  /** 1 where a value is wanted. */
  scored: Uint8Array
}

export interface MethodInput {
  parts: Parts<ScoredRates>
  shelf: Shelf
  options: ReactivityOptions
  pairing?: KnownPairing
  warn: Warn
}

/** The k that `kfactor` used. `default` is k = 1, for want of anything to estimate it from. */
export interface ChosenK {
  k: number
  kMethod: KMethod | 'given' | 'default'
}

/** What a method found, for the summary: `kfactor`'s k, which is null without a control, or how many references `probnorm` fitted. */
export type MethodFit = ChosenK | Record<keyof ChosenK, null> | { fitted: number; omitted: number }

export interface RawValues {
  /** NaN where not `scored`. */
  reactivity: Float64Array
  error: Float64Array | null
}

export interface RawProfile {
  parts: Parts<RawValues>
  /** How many times the untreated rate was subtracted, for methods with errors. */
  controlWeight?: number
  fit?: MethodFit
}

export type Compute = (input: MethodInput) => RawProfile

import type { Tracks } from '../../core/tracks.js'
import type { PairCounts } from '../../core/counts.js'
import type { CountingOptions, PairOptions } from '../../counting/options.js'

/** Below this quality, errors are as common as the probe's marks. */
const TRUSTED_QUALITY = 20

export interface PairwiseInput {
  tracks: Tracks
  treated: PairCounts
  /** Only RING-MaP uses it. */
  untreated: PairCounts | null
  /** Per slot: whether the treated condition has a rate there. */
  valid: Uint8Array
  /** Per slot: the treated fragments with a believed base or a deletion there. */
  called: Float64Array
}

export interface PairwiseSettings {
  alpha: number
  /** Which test filters the correlation matrix. A listed pair passes both. */
  test: 'exact' | 'student'
  minDistance: number
  maxDistance: number | null
  ring: boolean
}

export interface PairwiseRules extends PairwiseSettings {
  /** Whether the counting let in bases poor enough for their errors to matter. */
  admitsPoorBases: boolean
  /** How many positions 5' of an event were counted as unmodified, whatever they held. */
  hiddenReach: number
}

export type CountedWith = Pick<CountingOptions, 'collapse' | 'minBaseQuality'> &
  Pick<PairOptions, 'uncalledBases'>

/** Allows for the artefacts of every way in which the treated files were counted. */
export function rulesFor(settings: PairwiseSettings, files: readonly CountedWith[]): PairwiseRules {
  const rules = { ...settings, admitsPoorBases: false, hiddenReach: 0 }
  for (const { collapse, minBaseQuality, uncalledBases } of files) {
    const countsHidden = uncalledBases === 'unmodified'
    // An event hides its neighbours. Where those then count as matches, it also uncovers the neighbours' own.
    rules.minDistance = Math.max(rules.minDistance, countsHidden ? 2 * collapse : collapse + 1)
    // Adjacent mismatches are one event, whatever `collapse` is.
    if (countsHidden) rules.hiddenReach = Math.max(rules.hiddenReach, collapse - 1, 1)
    rules.admitsPoorBases ||= minBaseQuality < TRUSTED_QUALITY
  }
  return rules
}

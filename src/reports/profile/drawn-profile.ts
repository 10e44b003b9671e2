import type { DetailedProfile } from '../../core/detailed-profile.js'
import { classesFor, highValue, type ScaledClasses } from './scales.js'

/** A profile with the colours and the names that all of its figures share. */
export interface DrawnProfile {
  profile: DetailedProfile
  classes: ScaledClasses
  /** Starts each figure's name, to tell two signals apart. */
  prefix: string
}

/** `profiles` has one per signal, mutation first. The stop profile takes a prefix only when there are two. */
export function drawnProfiles(
  profiles: readonly DetailedProfile[],
  highs = profiles.map(highValue),
): DrawnProfile[] {
  return profiles.map((profile, i) => ({
    profile,
    classes: classesFor(highs[i]!),
    prefix: i > 0 ? `${profile.signal}-` : '',
  }))
}

/** Adds the signal to a title, where two signals share a report. */
export function titled({ prefix }: DrawnProfile, title: string): string {
  return prefix ? `${title} (RT stops)` : title
}

import { CONDITIONS, type DetailedProfile } from '../../core/detailed-profile.js'
import { writeTrackTable } from '../positions/write-columns.js'

/** Writes `reactivity.csv`. It has each condition's rate and depth, or else the one depth that the profile has. */
export function writeProfileTable(path: string, profile: DetailedProfile): void {
  const { tracks, signal, reactivity, error, depth, conditions = {} } = profile
  const rates = CONDITIONS.flatMap((condition) =>
    Object.entries(conditions[condition] ?? {}).map(([field, column]) => [`${condition}_${field}`, column]),
  )
  writeTrackTable(path, tracks, {
    reactivity,
    error,
    ...(rates.length > 0 ? Object.fromEntries(rates) : depth && { depth }),
    ...(signal === 'stop' && { signal }),
  })
}

import type { PileupCounts } from '../../../core/counts.js'
import type { DetailedProfile, PerCondition, Rates } from '../../../core/detailed-profile.js'
import type { Signal } from '../../../core/profile.js'
import { unionTracks } from '../../../core/tracks.js'
import { buildProfile, type ProfileSettings } from '../../reactivity/build-profile.js'
import { addColumns, observe, onTracks, sampleOf } from '../../reactivity/observations.js'
import type { Warn } from '../../../core/errors.js'

/** The profiles of mutations and of stops, for a sample that comes without any. `untreated` may be empty. */
export async function profilesOfPileups(
  { treated, untreated }: Record<'treated' | 'untreated', readonly PileupCounts[]>,
  settings: ProfileSettings,
  warn: Warn,
): Promise<DetailedProfile[]> {
  const tracks = unionTracks([...treated, ...untreated].map((pileup) => pileup.tracks))
  const pooledRates = (pileups: readonly PileupCounts[], signal: Signal): Rates => {
    const observations = pileups.map((pileup) => observe({ pileup }, signal)!)
    const total = observations.reduce((sum, next) => addColumns(sum, next))
    return sampleOf(onTracks(total, tracks))
  }
  const ratesOf = (signal: Signal): PerCondition<Rates> => ({
    treated: pooledRates(treated, signal),
    ...(untreated.length > 0 && { untreated: pooledRates(untreated, signal) }),
  })
  const rates = { mutation: ratesOf('mutation'), stop: ratesOf('stop') }
  const background = rates.mutation.untreated?.rate
  const profiles: DetailedProfile[] = []
  for (const signal of ['mutation', 'stop'] as const) {
    const data = { tracks, signal, samples: rates[signal], background }
    const { profile } = await buildProfile(data, settings, ({ code, message }) =>
      warn({ code, message: `The ${signal} profile: ${message}` }),
    )
    profiles.push(profile)
  }
  return profiles
}

import type { EventCounts } from '../../core/counts.js'
import type { Condition } from '../../core/detailed-profile.js'
import type { Signal } from '../../core/profile.js'
import { project, type Tracks, unionTracks } from '../../core/tracks.js'
import type { SignalData } from './build-profile.js'
import { addColumns, type Observations, onTracks, sampleOf } from './observations.js'

/** The sums of each condition's files. */
export interface Totals {
  observations: Record<Signal, Partial<Record<Condition, Observations>>>
  /** They come from the `events` tally, and are absent without it. */
  terminations?: { tracks: Tracks; terminations: Uint32Array }
}

export function emptyTotals(): Totals {
  return { observations: { mutation: {}, stop: {} } }
}

/** The control's mutations are summed even for a profile of stops, because they tell where the variants are. */
export function signalsToSum(condition: Condition, signals: readonly Signal[]): readonly Signal[] {
  return condition === 'untreated' && !signals.includes('mutation') ? [...signals, 'mutation'] : signals
}

/** Adds one signal of one file, and returns the sum. The totals may take over its arrays. */
export function addObservations(
  totals: Totals,
  condition: Condition,
  signal: Signal,
  added: Observations,
): Observations {
  return (totals.observations[signal][condition] = addColumns(totals.observations[signal][condition], added))
}

export function addTerminations(totals: Totals, condition: Condition, events: EventCounts): void {
  if (condition === 'denatured') return
  const earlier = totals.terminations
  if (!earlier) {
    totals.terminations = { tracks: events.tracks, terminations: events.terminations.slice() }
    return
  }
  const tracks = unionTracks([earlier.tracks, events.tracks])
  const sums = project(earlier.terminations, earlier.tracks.segments, tracks.segments)
  const added = project(events.terminations, events.tracks.segments, tracks.segments)
  for (let slot = 0; slot < added.length; slot++) sums[slot]! += added[slot]!
  totals.terminations = { tracks, terminations: sums }
}

/** Turns the sums into rates, in their own arrays. */
function ratesOf(observations: Totals['observations'][Signal]): Pick<SignalData, 'tracks' | 'samples'> {
  const tracks = unionTracks(Object.values(observations).map((one) => one.tracks))
  const entries = Object.entries(observations).map(([condition, one]) => {
    const laidOut = onTracks(one, tracks)
    return [condition, sampleOf(laidOut, laidOut.events)]
  })
  return { tracks, samples: Object.fromEntries(entries) as SignalData['samples'] }
}

/** The rates of each signal. They overwrite the sums, so call this once. */
export function signalsData({ observations }: Totals, signals: readonly Signal[]): SignalData[] {
  const mutations = Object.keys(observations.mutation).length > 0 ? ratesOf(observations.mutation) : null
  const control = mutations?.samples.untreated
  return signals.map((signal) => {
    const { tracks, samples } = signal === 'mutation' ? mutations! : ratesOf(observations.stop)
    return {
      tracks,
      signal,
      samples,
      background: control && project(control.rate, mutations.tracks.segments, tracks.segments),
    }
  })
}

export function terminationsOn({ segments }: Tracks, { terminations }: Totals): Uint32Array | undefined {
  return terminations && project(terminations.terminations, terminations.tracks.segments, segments)
}

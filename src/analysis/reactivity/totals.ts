import type { Counts, EventCounts, FragmentCounts } from '../../core/counts.js'
import type { Condition, DetailedProfile } from '../../core/detailed-profile.js'
import type { Signal } from '../../core/profile.js'
import type { Strand } from '../../core/references.js'
import { project, rowsOf, type Tracks, unionTracks } from '../../core/tracks.js'
import { sum } from '../../stats/moments.js'
import type { SignalData } from './build-profile.js'
import {
  addColumns,
  addToHeatmap,
  HEATMAP_CELLS,
  type Observations,
  onTracks,
  sampleOf,
} from './observations.js'

/** The sums of each condition's files. */
export interface Totals {
  observations: Record<Signal, Partial<Record<Condition, Observations>>>
  /** Null for a condition of which some file does not say. */
  fragments: Partial<Record<Condition, FragmentCounts | null>>
  /** The heatmap and the terminations come from the `events` tally, and are absent without it. */
  heatmap?: Float64Array
  terminations?: { tracks: Tracks; terminations: Uint32Array }
}

export function emptyTotals(): Totals {
  return { observations: { mutation: {}, stop: {} }, fragments: {} }
}

/** The control's mutations are summed even for a profile of stops, because they tell where the variants are. */
export function signalsToSum(condition: Condition, signals: readonly Signal[]): readonly Signal[] {
  return condition === 'untreated' && !signals.includes('mutation') ? [...signals, 'mutation'] : signals
}

/** Adds one signal of one file. The totals may take over its arrays. */
export function addObservations(
  totals: Totals,
  condition: Condition,
  signal: Signal,
  added: Observations,
): void {
  totals.observations[signal][condition] = addColumns(totals.observations[signal][condition], added)
}

function addEventSummaries(totals: Totals, condition: Condition, events: EventCounts): void {
  if (condition === 'denatured') return
  if (condition === 'treated') addToHeatmap((totals.heatmap ??= new Float64Array(HEATMAP_CELLS)), events)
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

function addFragments({ fragments }: Totals, condition: Condition, added: FragmentCounts | undefined): void {
  const earlier = fragments[condition]
  if (!added || earlier === null) {
    fragments[condition] = null
    return
  }
  const sumOn = (strand: Strand): Float64Array =>
    added[strand].map((count, reference) => count + (earlier?.[strand][reference] ?? 0))
  fragments[condition] = { '+': sumOn('+'), '-': sumOn('-') }
}

/** Adds what one file tells beside its signals: its fragments and, for a profile of mutations, its kinds of event. */
export function addDetails(
  totals: Totals,
  condition: Condition,
  counts: Counts,
  signals: readonly Signal[],
): void {
  addFragments(totals, condition, counts.fragments)
  if (signals.includes('mutation') && counts.events) addEventSummaries(totals, condition, counts.events)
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

function withEventSummaries(profile: DetailedProfile, { heatmap, terminations }: Totals): DetailedProfile {
  if (profile.signal !== 'mutation') return profile
  const total = heatmap ? sum(heatmap) : 0
  return {
    ...profile,
    heatmap: heatmap?.map((count) => count / total),
    terminations:
      terminations &&
      project(terminations.terminations, terminations.tracks.segments, profile.tracks.segments),
  }
}

function fragmentsPerRow(tracks: Tracks, { fragments }: Totals): DetailedProfile['fragments'] {
  const rows = rowsOf(tracks)
  const known = Object.entries(fragments).flatMap(([condition, counts]) =>
    counts
      ? [[condition, Float64Array.from(rows, ({ reference, strand }) => counts[strand][reference]!)]]
      : [],
  )
  return Object.fromEntries(known) as DetailedProfile['fragments']
}

/** A profile that was built from the totals, with the details that `addDetails` collected. */
export function withDetails(profile: DetailedProfile, totals: Totals): DetailedProfile {
  return withEventSummaries({ ...profile, fragments: fragmentsPerRow(profile.tracks, totals) }, totals)
}

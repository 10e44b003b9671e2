import type { Counts, EventCounts, FragmentCounts } from '../../core/counts.js'
import type { Rates } from '../../core/detailed-profile.js'
import type { Tracks } from '../../core/tracks.js'
import { sum } from '../../stats/moments.js'
import { addToHeatmap, HEATMAP_CELLS, observe, sampleOf } from './observations.js'

/** One file's counts, reduced to what a report draws. Its columns follow `tracks`. */
export interface CountedSample {
  name: string
  tracks: Tracks
  mutations: Rates
  /** Only for counts that have a pileup and no events. */
  stops?: Rates
  /** The 4 × 7 table of events, as shares of its total. */
  heatmap?: Float64Array
  terminations?: ArrayLike<number>
  fragments?: FragmentCounts
}

function eventShares(events: EventCounts): Float64Array {
  const table = new Float64Array(HEATMAP_CELLS)
  addToHeatmap(table, events)
  const total = sum(table)
  return table.map((cell) => cell / total)
}

/** The counts must have `events` or `pileup`. */
export function countedSample(name: string, counts: Counts): CountedSample {
  const { events, fragments } = counts
  const mutations = observe(counts, 'mutation')
  const sample = {
    name,
    tracks: mutations.tracks,
    mutations: sampleOf(mutations, mutations.events),
    fragments,
  }
  if (events) return { ...sample, heatmap: eventShares(events), terminations: events.terminations }
  const stops = observe(counts, 'stop')
  return { ...sample, stops: stops && sampleOf(stops, stops.events) }
}

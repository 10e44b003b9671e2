import type { Counts, FragmentCounts } from '../../core/counts.js'
import type { Rates } from '../../core/detailed-profile.js'
import type { Tracks } from '../../core/tracks.js'
import { sum } from '../../stats/moments.js'
import { addToHeatmap, HEATMAP_CELLS, observe, sampleOf } from './observations.js'
import { loadPart, type Parts, partsOf } from '../../core/parts.js'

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

/** For each part, a function that gives every sample's counts there. */
export type CountedParts = readonly (() => CountedSample[])[]

function eventShares(parts: Parts<Counts>): Float64Array | undefined {
  if (!parts[0]!.events?.()) return undefined
  const table = new Float64Array(HEATMAP_CELLS)
  for (const part of parts) addToHeatmap(table, part.events!()!)
  const total = sum(table)
  return table.map((cell) => cell / total)
}

/** The counts must have `events` or `pileup`. `heatmap` is that of the whole, if they are a part. */
export function countedSample(
  name: string,
  counts: Counts,
  heatmap = eventShares(partsOf(counts)),
): CountedSample {
  const { events, fragments } = counts
  const mutations = observe(counts, 'mutation')
  const sample = {
    name,
    tracks: mutations.tracks,
    mutations: sampleOf(mutations, mutations.events),
    fragments,
  }
  if (events) return { ...sample, heatmap, terminations: events.terminations }
  const stops = observe(counts, 'stop')
  return { ...sample, stops: stops && sampleOf(stops, stops.events) }
}

/** The files must have the same parts. */
export function countedParts(files: readonly { name: string; parts: Parts<Counts> }[]): CountedParts {
  const heatmaps = files.map(({ parts }) => eventShares(parts))
  return files[0]!.parts.map(
    (_, index) => () =>
      files.map(({ name, parts }, file) => countedSample(name, loadPart(parts[index]!), heatmaps[file])),
  )
}

import { BASE_CODES, OTHER_BASE } from '../../core/bases.js'
import { project, sameSegments, type Tracks, unionTracks } from '../../core/tracks.js'
import type { Counts, EventCounts, PileupCounts } from '../../core/counts.js'
import type { RateOptions } from './options.js'
import type { Rates } from '../../core/detailed-profile.js'
import type { Signal } from '../../core/profile.js'

/** One signal of one file or condition: how often it was seen at each slot, in how many chances. */
export interface Observations {
  tracks: Tracks
  events: Float64Array
  depth: Float64Array
}

const ALL_EVENTS: RateOptions = { insertions: true, deletions: true, depthIncludesDeletions: true }

const HEATMAP_COLUMNS = 7
export const HEATMAP_CELLS = 4 * HEATMAP_COLUMNS

/** A letter that is no base has nothing to differ from, so it gets no depth. */
export function observeEvents(counts: EventCounts, options: RateOptions): Observations {
  const { tracks, bases, insertions, deletions } = counts
  const { letters } = tracks
  const deletionWeight = Number(options.deletions)
  const deletionDepth = Number(options.depthIncludesDeletions)
  const events = new Float64Array(letters.length)
  const depth = new Float64Array(letters.length)
  for (let slot = 0, at = 0; slot < letters.length; slot++, at += 4) {
    const code = BASE_CODES[letters[slot]!]!
    if (code === OTHER_BASE) continue
    const called = bases[at]! + bases[at + 1]! + bases[at + 2]! + bases[at + 3]!
    events[slot] = called - bases[at + code]! + deletionWeight * deletions[slot]!
    depth[slot] = called + deletionDepth * deletions[slot]!
  }
  if (options.insertions) forEachInsertion(insertions, (slot, _base, count) => (events[slot]! += count))
  return { tracks, events, depth }
}

function forEachInsertion(
  insertions: Uint32Array,
  visit: (slot: number, base: number, count: number) => void,
): void {
  for (let at = 0; at < insertions.length; at += 4) {
    if ((insertions[at]! | insertions[at + 1]! | insertions[at + 2]! | insertions[at + 3]!) === 0) continue
    for (let base = 0; base < 4; base++) visit(at / 4, base, insertions[at + base]!)
  }
}

export function observePileupMutations({
  tracks,
  mutations,
  effectiveDepth,
  depth,
}: PileupCounts): Observations {
  return { tracks, events: new Float64Array(mutations), depth: new Float64Array(effectiveDepth ?? depth) }
}

/** A stopped read reached the site but does not cover it, so it is added to the depth. */
export function observeStops({ tracks, stops, stopDepth, depth }: PileupCounts): Observations {
  const chances = new Float64Array(stopDepth ?? depth)
  if (!stopDepth) for (let slot = 0; slot < chances.length; slot++) chances[slot]! += stops[slot]!
  return { tracks, events: new Float64Array(stops), depth: chances }
}

/**
 * One signal of one file's counts, which must have `events` or `pileup`. Mutations come from `events` where there are
 * both, so pass `{ pileup }` to prefer that. Stops come from `pileup` alone, and are undefined without it.
 */
export function observe(counts: Counts, signal: 'mutation', options?: RateOptions): Observations
export function observe(counts: Counts, signal: Signal, options?: RateOptions): Observations | undefined
export function observe(
  { events, pileup }: Counts,
  signal: Signal,
  options = ALL_EVENTS,
): Observations | undefined {
  if (signal === 'stop') return pileup && observeStops(pileup)
  return events ? observeEvents(events, options) : observePileupMutations(pileup!)
}

/** Tracks with any number of named columns. */
type TrackedColumns = { tracks: Tracks }

function columnsOf(table: TrackedColumns): [string, Float64Array][] {
  return Object.entries<unknown>(table).filter(
    (entry): entry is [string, Float64Array] => entry[1] instanceof Float64Array,
  )
}

/** The same columns laid out for other tracks, with 0 where they had nothing. */
export function onTracks<Table extends TrackedColumns>(table: Table, tracks: Tracks): Table {
  const columns = columnsOf(table).map(([name, column]) => [
    name,
    project(column, table.tracks.segments, tracks.segments),
  ])
  return { ...table, tracks, ...Object.fromEntries(columns) } as Table
}

/** The sum of both, column by column, which may reuse the arrays of `total`. */
export function addColumns<Table extends TrackedColumns>(total: Table | undefined, next: Table): Table {
  if (!total) return next
  const tracks = unionTracks([total.tracks, next.tracks])
  const sum = onTracks(total, tracks)
  const added = new Map(columnsOf(onTracks(next, tracks)))
  for (const [name, column] of columnsOf(sum)) {
    const more = added.get(name)!
    for (let slot = 0; slot < column.length; slot++) column[slot]! += more[slot]!
  }
  return sum
}

/** How many positions have events, if both have the same counts everywhere. NaN if they differ. */
export function equalPositions(a: Observations, b: Observations): number {
  if (!sameSegments(a.tracks.segments, b.tracks.segments)) return NaN
  let withEvents = 0
  for (let slot = 0; slot < a.events.length; slot++) {
    // Spread deletions are summed in the order of the reads, which changes the last digits.
    const difference = Math.abs(a.events[slot]! - b.events[slot]!) + Math.abs(a.depth[slot]! - b.depth[slot]!)
    if (difference > 1e-3) return NaN
    if (a.events[slot]! > 0) withEvents++
  }
  return withEvents
}

/** The rate is capped at 1, which insertions could otherwise pass. Passing `events` as `rate` saves an array. */
export function sampleOf(
  { events, depth }: Pick<Observations, 'events' | 'depth'>,
  rate: Float64Array = new Float64Array(depth.length),
): Rates {
  for (let slot = 0; slot < rate.length; slot++) {
    rate[slot] = depth[slot]! > 0 ? Math.min(events[slot]! / depth[slot]!, 1) : NaN
  }
  return { rate, depth }
}

/** Stops are whole numbers, so a rate and its depth give them back exactly. */
export function stopCounts({ rate, depth }: Rates): Float64Array {
  return rate.map((share, slot) => Math.round(share * depth[slot]!) || 0)
}

/** Adds every position's 4 × 7 table to `heatmap`. Columns are A, C, G, T, deletion, insertion and termination. */
export function addToHeatmap(heatmap: Float64Array, counts: EventCounts): void {
  const { tracks, bases, insertions, deletions, terminations } = counts
  forEachInsertion(insertions, (_slot, base, count) => (heatmap[base * HEATMAP_COLUMNS + 5]! += count))
  for (let slot = 0, at = 0; slot < deletions.length; slot++, at += 4) {
    const code = BASE_CODES[tracks.letters[slot]!]!
    if (code === OTHER_BASE) continue
    const row = code * HEATMAP_COLUMNS
    for (let base = 0; base < 4; base++) heatmap[row + base]! += bases[at + base]!
    heatmap[row + 4]! += deletions[slot]!
    heatmap[row + 6]! += terminations[slot]!
  }
}

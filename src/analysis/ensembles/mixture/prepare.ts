import type { Fragments, Stretch } from './fragments.js'
import { leastCallsFor } from './limits.js'
import { EVENT, MISSING, PatternBuilder, type Patterns, type PositionTotals } from './patterns.js'
import { depthOver, observedCounts } from './regions.js'
import { HIGHEST_RATE } from './safeguards.js'

export interface RegionSamples {
  stretch: Stretch
  treated: Fragments
  untreated: Fragments | null
  /** Per position of the stretch: 1 where the probe reads the base and nothing masks it. */
  allowed: Uint8Array
}

export interface ReadRules {
  /** How many positions an event hides on its 5' side. */
  masked: number
  maxBackground: number
  maxReads: number
  /** A position needs this many calls, if that is more than any fit needs. */
  minDepth?: number
}

export interface PreparedRegion {
  /** The positions used, counted from the start of the stretch. */
  columns: Int32Array
  patterns: Patterns
  /** The fragments that touch the stretch, and those that observe half of its usable positions. */
  overlapping: number
  spanning: number
  /** The calls that a position needed. */
  leastCalls: number
  /** Per position of the stretch. */
  untreated: PositionTotals | null
}

function totalsOf(
  fragments: Fragments,
  chosen: Uint32Array,
  stretch: Stretch,
  masked: number,
): PositionTotals {
  const calls = new Uint8Array(stretch.end - stretch.start)
  const events = new Float64Array(calls.length)
  const observations = new Float64Array(calls.length)
  for (const fragment of chosen) {
    fragments.readCalls(fragment, stretch, masked, calls)
    for (let at = 0; at < calls.length; at++) {
      if (calls[at] !== MISSING) observations[at]!++
      if (calls[at] === EVENT) events[at]!++
    }
  }
  return { events, observations }
}

export function rateAt({ events, observations }: PositionTotals, at: number): number {
  return events[at]! / observations[at]!
}

/** Chooses a region's positions and reads, and reduces the reads to distinct sparse patterns. */
export function prepareRegion(
  samples: RegionSamples,
  { masked, maxBackground, maxReads, minDepth = 0 }: ReadRules,
): PreparedRegion {
  const { stretch, treated, untreated: control, allowed } = samples
  const leastCalls = leastCallsFor(minDepth)
  const untreated = control && totalsOf(control, control.overlapping(stretch), stretch, masked)
  const usable = depthOver(treated, stretch).map((depth, at) =>
    depth < leastCalls || (untreated && rateAt(untreated, at) > maxBackground) ? 0 : allowed[at]!,
  )
  const half = usable.reduce((sum, isUsable) => sum + isUsable, 0) / 2
  const overlapping = treated.overlapping(stretch)
  const observed = observedCounts(treated, overlapping, stretch, usable)
  const spanning = overlapping.filter((_, at) => observed[at]! >= half)

  // A variant's rate would fail every fit, and the positions that it hides in every read would have no rate at all.
  const totals = totalsOf(treated, spanning, stretch, masked)
  const columns = Int32Array.from(usable.keys()).filter(
    (at) => usable[at] && totals.observations[at]! >= leastCalls && rateAt(totals, at) <= HIGHEST_RATE,
  )
  const builder = new PatternBuilder(columns.length)
  const calls = new Uint8Array(usable.length)
  for (const fragment of spanning) {
    treated.readCalls(fragment, stretch, masked, calls)
    builder.add(calls, columns)
  }
  const patterns = builder.finish(maxReads)
  return {
    columns,
    patterns,
    overlapping: overlapping.length,
    spanning: spanning.length,
    leastCalls,
    untreated,
  }
}

// The axes and colour classes of a figure are fitted to the values that it shows.
import type { DetailedProfile } from '../../core/detailed-profile.js'
import { type ColorClasses, REACTIVITY_CLASSES } from '../../figures/theme.js'
import { quantile } from '../../stats/quantiles.js'
import { type InParts, partsOf } from '../../core/parts.js'

const SAMPLE_SIZE = 200_000
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2

export interface ScaledClasses extends ColorClasses {
  /** What the customary cuts were multiplied by. */
  scale: number
}

/** From 0 to 1, spread evenly yet with no period: a fixed stride could hit the same position of every reference. */
export function scattered(index: number): number {
  return (index * GOLDEN_RATIO) % 1
}

/** Samples a long profile, so that it is quick to sort. */
function thinOut(profile: InParts<DetailedProfile>): Float64Array {
  const parts = partsOf(profile)
  const length = parts.reduce((sum, part) => sum + part.tracks().letters.length, 0)
  const slots = new Float64Array(Math.min(length, SAMPLE_SIZE)).map((_, i) =>
    length > SAMPLE_SIZE ? Math.floor(scattered(i) * length) : i,
  )
  const sample = new Float64Array(slots.length)
  let first = 0
  for (const part of parts) {
    const reactivity = part.reactivity()
    const end = first + reactivity.length
    for (let i = 0; i < slots.length; i++)
      if (slots[i]! >= first && slots[i]! < end) sample[i] = reactivity[slots[i]! - first]!
    first = end
  }
  return sample
}

/** About the 90th percentile. */
export function highValue(profile: InParts<DetailedProfile>): number {
  return quantile(thinOut(profile), 0.9)
}

/** The customary classes suit values whose `highValue` is near 1. For others, such as raw rates, they are scaled. */
export function classesFor(high: number): ScaledClasses {
  const scale = high > 0 && (high < 0.25 || high > 4) ? high : 1
  const cuts = REACTIVITY_CLASSES.cuts.map((cut) => Number((cut * scale).toPrecision(2)))
  return { ...REACTIVITY_CLASSES, cuts, scale }
}

/** An axis that holds the bulk of the values, so that a few outliers do not flatten the rest. */
export function bulkDomain(
  columns: readonly Float64Array[],
  least: number,
  most = Infinity,
): [number, number] {
  const tops = columns.map((column) => Math.min(quantile(column, 1) * 1.05, quantile(column, 0.98) * 2) || 0)
  const high = Math.min(most, Math.max(least, ...tops))
  const low = Math.min(
    0,
    ...columns.map(
      (column) => Math.max(quantile(column, 0), Math.min(-high / 5, quantile(column, 0.02))) || 0,
    ),
  )
  return [low, high]
}

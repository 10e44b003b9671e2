import type { NormalizationOptions } from './options.js'

/** (reactivity, probability of being unpaired), from Zarringhalam et al. 2012. The largest value maps to 1. */
const KNOTS = [
  [0, 0],
  [0.25, 0.35],
  [0.3, 0.55],
  [0.7, 0.85],
] as const

function interpolate(value: number, largest: number): number {
  let next = 1
  while (next < KNOTS.length && value > KNOTS[next]![0]) next++
  const [x0, y0] = KNOTS[next - 1]!
  const [x1, y1] = KNOTS[next] ?? [largest, 1]
  return y0 + ((value - x0) / (x1 - x0)) * (y1 - y0)
}

/** The least of some values and 0, and the greatest of the values. */
export type Extent = [least: number, greatest: number]

export function extentOf(values: Float64Array, [least, greatest]: Extent = [0, -Infinity]): Extent {
  for (let i = 0; i < values.length; i++) {
    if (values[i]! < least) least = values[i]!
    if (values[i]! > greatest) greatest = values[i]!
  }
  return [least, greatest]
}

/** Maps values to [0, 1] in place. `extent` is that of all the values that are mapped alike. */
export function mapLinearly(
  values: Float64Array,
  negatives: NormalizationOptions['negatives'],
  [least, greatest] = extentOf(values),
): void {
  const shift = negatives === 'shift' ? Math.abs(least) : 0
  const top = Math.max(greatest + shift, 0)
  for (let i = 0; i < values.length; i++) values[i] = interpolate(Math.max(values[i]! + shift, 0), top)
}

import { type DifferingRegion, type TestedRow, testedRows } from '../../core/comparison.js'
import type { Tracks } from '../../core/tracks.js'
import { mean, standardDeviation } from '../../stats/moments.js'
import { emptyTestColumns, missingColumn, type RegionCalls } from './results.js'

export interface ValuesWithErrors {
  values: Float64Array
  errors: Float64Array
}

const Z_COEFFICIENT = 1.96
const SITE_WINDOW = 5
const SITE_HITS = 3

/** Over each tested place and its tested neighbours. The two ends of the row stay missing. */
function smooth({ values, errors }: ValuesWithErrors, row: TestedRow): ValuesWithErrors {
  const { slots, positions } = row
  const smoothed = { values: missingColumn(slots.length), errors: missingColumn(slots.length) }
  for (let i = 0; i < slots.length; i++) {
    if (slots[i] === row.from || slots[i] === row.to - 1) continue
    const first = positions[i - 1] === positions[i]! - 1 ? i - 1 : i
    const last = positions[i + 1] === positions[i]! + 1 ? i + 1 : i
    let total = 0
    let squares = 0
    for (let near = first; near <= last; near++) {
      total += values[slots[near]!]!
      squares += errors[slots[near]!]! ** 2
    }
    smoothed.values[i] = total / (last - first + 1)
    smoothed.errors[i] = Math.sqrt(squares) / 3
  }
  return smoothed
}

/** Of the hits, given as indices into `positions`, those in a window that holds enough of them. */
function clustered(hits: readonly number[], positions: Int32Array): number[] {
  const kept = new Set<number>()
  for (let first = 0; first + SITE_HITS <= hits.length; first++) {
    const together = hits.slice(first, first + SITE_HITS)
    if (positions[together.at(-1)!]! - positions[together[0]!]! >= SITE_WINDOW) continue
    for (const hit of together) kept.add(hit)
  }
  return [...kept]
}

/** deltaSHAPE (Smola, Calabrese and Weeks 2015). The statistic is the Z-factor and the effect the smoothed difference. */
export function deltaShape(
  tracks: Tracks,
  tested: Uint8Array,
  first: ValuesWithErrors,
  second: ValuesWithErrors,
): RegionCalls {
  const columns = emptyTestColumns(tested.length)
  const regions: DifferingRegion[] = []
  for (const row of testedRows(tracks, tested)) {
    const [one, other] = [smooth(first, row), smooth(second, row)]
    const differences = one.values.map((value, i) => value - other.values[i]!)
    const centre = mean(differences)
    const spread = standardDeviation(differences, 'population')
    const hits: number[] = []
    for (const [i, difference] of differences.entries()) {
      const zFactor = 1 - (Z_COEFFICIENT * (one.errors[i]! + other.errors[i]!)) / Math.abs(difference)
      columns.statistic[row.slots[i]!] = Number.isFinite(zFactor) ? zFactor : NaN
      columns.effect[row.slots[i]!] = difference
      if (zFactor > 0 && spread > 0 && Math.abs(difference - centre) >= spread) hits.push(i)
    }

    let region: DifferingRegion | undefined
    for (const hit of clustered(hits, row.positions)) {
      const start = row.positions[hit]!
      if (region?.end !== start) {
        const { reference, strand } = row
        regions.push((region = { reference, strand, start, end: start, statistic: 0, threshold: 0 }))
      }
      region.end++
      region.statistic = Math.max(region.statistic, columns.statistic[row.slots[hit]!]!)
    }
  }
  return { ...columns, regions }
}

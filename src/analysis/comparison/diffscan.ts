import { type DifferingRegion, type TestedRow, testedRows } from '../../core/comparison.js'
import type { Tracks } from '../../core/tracks.js'
import { quantile } from '../../stats/quantiles.js'
import { rankSumTest } from '../../stats/rank-tests.js'
import { midRanks } from '../../stats/ranks.js'
import { LONGEST_RUN, RADIUS, ShuffledScan, scoreOf } from './diffscan-null.js'
import { emptyTestColumns, type RegionCalls, setResult } from './results.js'

export interface DiffScanOptions {
  alpha: number
  /** Called with the share of the work that is done. */
  onProgress?: (fraction: number) => void
}

/** The tested places within `RADIUS` of place `centre`: [from, to). */
function windowAround({ positions }: TestedRow, centre: number): { from: number; to: number } {
  let from = centre
  let to = centre + 1
  while (from > 0 && positions[centre]! - positions[from - 1]! <= RADIUS) from--
  while (to < positions.length && positions[to]! - positions[centre]! <= RADIUS) to++
  return { from, to }
}

/** The runs above the threshold, taken highest first and without overlap, in order of position. */
function bestRuns(row: TestedRow, pValues: Float64Array, threshold: number): DifferingRegion[] {
  const { reference, strand, slots, positions } = row
  const scores = Float64Array.from(slots, (slot) => scoreOf(pValues[slot]!))
  const runs: { first: number; last: number; statistic: number }[] = []
  for (let last = 0; last < slots.length; last++) {
    let total = 0
    for (let first = last; first >= 0 && positions[last]! - positions[first]! < LONGEST_RUN; first--) {
      total += scores[first]!
      // As in the shuffles, to the last bit: a run that only equals the threshold must not pass it.
      const statistic = total * (1 / Math.sqrt(last - first + 1))
      if (statistic > threshold) runs.push({ first, last, statistic })
    }
  }
  const taken = new Uint8Array(slots.length)
  const regions: DifferingRegion[] = []
  for (const { first, last, statistic } of runs.sort((a, b) => b.statistic - a.statistic)) {
    if (taken.subarray(first, last + 1).includes(1)) continue
    taken.fill(1, first, last + 1)
    regions.push({
      reference,
      strand,
      start: positions[first]!,
      end: positions[last]! + 1,
      statistic,
      threshold,
    })
  }
  return regions.sort((a, b) => a.start - b.start)
}

/**
 * The scan step of DiffScan (Yu and colleagues 2022). The threshold comes from shuffling the samples within each
 * position, and is one for all references, so that alpha bounds the chance of any false region in the whole job.
 */
export function diffScan(
  tracks: Tracks,
  tested: Uint8Array,
  [first, second]: readonly [Float64Array[], Float64Array[]],
  { alpha, onProgress }: DiffScanOptions,
): RegionCalls {
  const samples = [...first, ...second]
  const columns = emptyTestColumns(tested.length)
  const shuffles = new ShuffledScan(first.length, samples.length)
  const rows = [...testedRows(tracks, tested)]
  for (const row of rows) {
    shuffles.startRow(row.positions)
    for (const [place, slot] of row.slots.entries()) {
      const { from, to } = windowAround(row, place)
      const values = new Float64Array((to - from) * samples.length).map(
        (_, i) => samples[i % samples.length]![row.slots[from + Math.floor(i / samples.length)]!]!,
      )
      const ranks = midRanks(values)
      const rankSum = ranks.reduce(
        (total, rank, i) => (i % samples.length < first.length ? total + rank : total),
        0,
      )
      setResult(columns, slot, rankSumTest(ranks, (to - from) * first.length, rankSum))
      shuffles.addWindow(place, from, ranks)
      onProgress?.(slot / tested.length)
    }
  }
  const threshold = quantile(shuffles.largest, 1 - alpha)
  return { ...columns, regions: rows.flatMap((row) => bestRuns(row, columns.pValue, threshold)) }
}

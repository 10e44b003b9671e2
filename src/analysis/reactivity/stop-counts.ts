import { rowsOf } from '../../core/tracks.js'
import { listSome } from '../../core/wording.js'
import type { Compute, ScoredRates } from './method.js'
import { stopCounts } from './observations.js'
import { rowLabel } from './selection.js'
import { loadPart, shelve } from '../../core/parts.js'
import type { MethodOptions } from './options.js'

/** Rouskin et al. 2014. */
export const rouskin: Compute = ({ parts, shelf }) => ({
  parts: parts.map((part) => {
    const scored = part.scored()
    const reactivity = stopCounts(part.samples().treated).map((stops, slot) => (scored[slot] ? stops : NaN))
    return shelve({ reactivity, error: null }, shelf)
  }),
})

/** Adds the rows that get no values to `unscaled`. */
function dingScores(
  { tracks, samples: { treated, untreated }, scored }: ScoredRates,
  options: MethodOptions,
  unscaled: string[],
): Float64Array {
  const reactivity = new Float64Array(scored.length).fill(NaN)
  const logCount = (stops: Float64Array, slot: number): number => Math.log(stops[slot]! + options.pseudocount)
  const treatedStops = stopCounts(treated)
  const untreatedStops = untreated && stopCounts(untreated)
  for (const row of rowsOf(tracks)) {
    const { from, to } = row
    if (!scored.subarray(from, to).includes(1)) continue
    const meanLog = (stops: Float64Array): number => {
      let sum = 0
      let count = 0
      for (let slot = from; slot < to; slot++) {
        if (treated.depth[slot] === 0 || untreated?.depth[slot] === 0) continue
        sum += logCount(stops, slot)
        count++
      }
      return sum > 0 ? sum / count : NaN
    }
    const treatedMean = meanLog(treatedStops)
    const untreatedMean = untreatedStops ? meanLog(untreatedStops) : 0
    if (Number.isNaN(treatedMean + untreatedMean)) unscaled.push(rowLabel(tracks, row))
    for (let slot = from; slot < to; slot++) {
      if (!scored[slot]) continue
      const background = untreatedStops ? logCount(untreatedStops, slot) / untreatedMean : 0
      const score = logCount(treatedStops, slot) / treatedMean - background
      reactivity[slot] = Math.min(Math.max(score, 0), options.maxScore)
    }
  }
  return reactivity
}

/** Ding et al. 2014. The means are over every position of the row that all samples cover, scored or not. */
export const ding: Compute = ({ parts, shelf, options, warn }) => {
  const unscaled: string[] = []
  const values = parts.map((part) =>
    shelve({ reactivity: dingScores(loadPart(part), options, unscaled), error: null }, shelf),
  )
  if (unscaled.length > 0) {
    warn({
      code: 'REFERENCE_NOT_FITTED',
      message: `ding gives no values for a reference on which a sample has too few stops for a positive mean log count: ${listSome(unscaled)}.`,
    })
  }
  return { parts: values }
}

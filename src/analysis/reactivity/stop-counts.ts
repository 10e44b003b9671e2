import { rowsOf } from '../../core/tracks.js'
import { listSome } from '../../core/wording.js'
import type { Compute } from './method.js'
import { stopCounts } from './observations.js'
import { rowLabel } from './selection.js'

/** Rouskin et al. 2014. */
export const rouskin: Compute = ({ samples, scored }) => ({
  reactivity: stopCounts(samples.treated).map((stops, slot) => (scored[slot] ? stops : NaN)),
  error: null,
})

/** Ding et al. 2014. The means are over every position of the row that all samples cover, scored or not. */
export const ding: Compute = ({ tracks, samples: { treated, untreated }, scored, options, warn }) => {
  const reactivity = new Float64Array(scored.length).fill(NaN)
  const logCount = (stops: Float64Array, slot: number): number => Math.log(stops[slot]! + options.pseudocount)
  const treatedStops = stopCounts(treated)
  const untreatedStops = untreated && stopCounts(untreated)
  const unscaled: string[] = []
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
  if (unscaled.length > 0) {
    warn({
      code: 'REFERENCE_NOT_FITTED',
      message: `ding gives no values for a reference on which a sample has too few stops for a positive mean log count: ${listSome(unscaled)}.`,
    })
  }
  return { reactivity, error: null }
}

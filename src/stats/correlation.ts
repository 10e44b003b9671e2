import { midRanks } from './ranks.js'

/** Copies of both arrays, with only the places where both are finite. */
function completePairs(x: ArrayLike<number>, y: ArrayLike<number>): [Float64Array, Float64Array] {
  const xs = new Float64Array(x.length)
  const ys = new Float64Array(x.length)
  let count = 0
  for (let i = 0; i < x.length; i++) {
    if (!Number.isFinite(x[i]) || !Number.isFinite(y[i])) continue
    xs[count] = x[i]!
    ys[count++] = y[i]!
  }
  return [xs.subarray(0, count), ys.subarray(0, count)]
}

/** Over the places where both are finite. NaN if either is constant there. */
export function pearson(x: ArrayLike<number>, y: ArrayLike<number>): number {
  return pearsonOfPieces([[x, y]])
}

/** The same for values that come a piece at a time. */
export function pearsonOfPieces(pieces: Iterable<[x: ArrayLike<number>, y: ArrayLike<number>]>): number {
  let count = 0
  let meanX = 0
  let meanY = 0
  let xx = 0
  let yy = 0
  let xy = 0
  for (const [x, y] of pieces) {
    for (let i = 0; i < x.length; i++) {
      if (!Number.isFinite(x[i]) || !Number.isFinite(y[i])) continue
      const dx = x[i]! - meanX
      const dy = y[i]! - meanY
      meanX += dx / ++count
      meanY += dy / count
      xx += dx * (x[i]! - meanX)
      yy += dy * (y[i]! - meanY)
      xy += dx * (y[i]! - meanY)
    }
  }
  return xx > 0 && yy > 0 ? Math.max(-1, Math.min(1, xy / Math.sqrt(xx * yy))) : NaN
}

/** Pearson's correlation of the mid-ranks, over the places where both are finite. */
export function spearman(x: ArrayLike<number>, y: ArrayLike<number>): number {
  const [xs, ys] = completePairs(x, y)
  return pearson(midRanks(xs), midRanks(ys))
}

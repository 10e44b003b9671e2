import type { PairScan, PairVisitor } from '../../core/pair-matrices.js'
import type { Interval } from '../../core/references.js'
import type { StrandedInterval } from '../../core/tracks.js'
import type { PairwiseMap } from './maps.js'

const LARGEST_SIZE = 600
const MOST_PAIRS = 200
/** The list of pairs is cut back whenever it grows this long, which bounds the memory. */
const MOST_HELD_PAIRS = 50 * MOST_PAIRS

type Pairs = PairwiseMap['pairs']

/** The stored matrices of one region, small enough to draw. */
export interface RegionMap extends Pick<
  PairwiseMap,
  'binSize' | 'size' | 'correlation' | 'mutualInformation' | 'pairs'
> {
  region: StrandedInterval
}

function strongest(pairs: Pairs): Pairs {
  return pairs.sort((a, b) => Math.abs(b.correlation) - Math.abs(a.correlation)).slice(0, MOST_PAIRS)
}

/** A flag for each position of the region, which is 1 where the mask covers it. */
function maskedPositions({ reference, start, end }: Interval, mask: readonly Interval[]): Uint8Array {
  const masked = new Uint8Array(end - start)
  for (const interval of mask) {
    if (interval.reference !== reference || interval.end <= start) continue
    masked.fill(1, Math.max(0, interval.start - start), interval.end - start)
  }
  return masked
}

/** Bins a region's matrices and lists its strongest pairs. A pair with a position in `mask` is left out. */
export function regionMap(region: StrandedInterval, scan: PairScan, mask: readonly Interval[]): RegionMap {
  const { start, end } = region
  const binSize = Math.ceil((end - start) / LARGEST_SIZE)
  const size = Math.ceil((end - start) / binSize)
  const masked = maskedPositions(region, mask)
  const unlessMasked =
    (visit: PairVisitor): PairVisitor =>
    (i, j, value) => {
      if (!masked[i - start] && !masked[j - start]) visit(i, j, value)
    }
  const keepStrongest = (image: Float32Array, i: number, j: number, value: number): void => {
    const down = Math.floor((i - start) / binSize)
    const across = Math.floor((j - start) / binSize)
    if (Math.abs(image[down * size + across]!) >= Math.abs(value)) return
    image[down * size + across] = value
    image[across * size + down] = value
  }

  const correlation = new Float32Array(size * size).fill(NaN)
  const mutualInformation = new Float32Array(size * size).fill(NaN)
  let pairs: Pairs = []
  scan(
    'correlation',
    unlessMasked((i, j, value) => {
      keepStrongest(correlation, i, j, value)
      if (value !== 0) pairs.push({ i: i + 1, j: j + 1, correlation: value })
      if (pairs.length > MOST_HELD_PAIRS) pairs = strongest(pairs)
    }),
  )
  scan(
    'mutualInformation',
    unlessMasked((i, j, value) => keepStrongest(mutualInformation, i, j, value)),
  )
  return { region, binSize, size, correlation, mutualInformation, pairs: strongest(pairs) }
}

import { type Pool, poolOf } from '../../stats/pool.js'
import type { Scope } from './options.js'
import { SMALLEST_DMS_FACTOR } from '../../core/factors.js'

/** Values are limited to [low, high], then divided by `factor`. */
export interface Scale {
  factor: number
  low?: number
  high?: number
}

export interface Normalizer {
  /** For the option's description. */
  summary: string
  /** The default. */
  scope: Scope
  /** With fewer values than this there is no factor. */
  fewestValues: number
  /** A factor for each of A, C, G and U. */
  perBase?: true
  /** A base without a factor has no values. Other methods leave such values unscaled. */
  dropsWeakBases?: true
  /** Only references with more than `minReads` inform the factor. */
  hasReadFloor?: true
  /** From finite values. A factor that is not positive means that none was found. */
  fit: ((pool: Pool) => Scale) | null
}

/** The mean of the `count` largest values that remain when the `skipped` largest are set aside. */
function meanBelowTop(pool: Pool, skipped: number, count: number): Scale {
  const end = pool.size - skipped
  if (count < 1 || count > end) return { factor: NaN }
  return { factor: pool.meanOfRanks(end - count, end) }
}

function countWhere({ pieces }: Pool, isCounted: (value: number) => boolean): number {
  let count = 0
  for (const piece of pieces) {
    const values = piece()
    for (let i = 0; i < values.length; i++) if (isCounted(values[i]!)) count++
  }
  return count
}

function roundHalfToEven(value: number): number {
  return value % 1 === 0.5 ? 2 * Math.round(value / 2) : Math.round(value)
}

/** The most values that a box plot may call outliers: a tenth, or a twentieth of a short RNA. */
function mostOutliers({ size }: Pool): number {
  return Math.floor(size / (size < 100 ? 20 : 10))
}

/** ShapeMapper2 takes a value up to this for no signal. */
const DMS_NOISE = 0.001

/** The mean of the values from `low` up to, but without, `high`. 0 if there are none. */
function meanBetween(pool: Pool, low: number, high: number): number {
  let sum = 0
  let count = 0
  for (const piece of pool.pieces) {
    const values = piece()
    for (let i = 0; i < values.length; i++) {
      if (values[i]! < low || values[i]! >= high) continue
      sum += values[i]!
      count++
    }
  }
  return count > 0 ? sum / count : 0
}

/** The 75th percentile of the values above `floor`. 0 if there are none. */
function upperQuartileAbove(pool: Pool, floor: number): number {
  const above = poolOf(pool.pieces.map((piece) => () => piece().filter((value) => value > floor)))
  return above.size > 0 ? above.quantile(0.75) : 0
}

const TABLE = {
  ubr: {
    summary: 'the 90th percentile on references with more than minReads',
    scope: 'pooled',
    fewestValues: 1,
    hasReadFloor: true,
    fit: (pool) => ({ factor: pool.quantile(0.9) }),
  },
  outlier: {
    summary: "cmuts's mean from the 90th to the 98th percentile",
    scope: 'pooled',
    fewestValues: 2,
    fit(pool) {
      const first = Math.max(1, roundHalfToEven(pool.size / 50) - 1)
      const last = Math.max(1, roundHalfToEven(pool.size / 10) - 1)
      return meanBelowTop(pool, first, last - first + 1)
    },
  },
  raw: { summary: 'no scaling', scope: 'pooled', fewestValues: 0, fit: null },
  'sm-shape': {
    summary: "ShapeMapper's mean of the top tenth without outliers",
    scope: 'pooled',
    fewestValues: 20,
    fit(pool) {
      const fence = 1.5 * (pool.quantile(0.75) - pool.quantile(0.25))
      const limit = Math.max(fence, pool.at(pool.size - 1 - mostOutliers(pool)))
      return meanBelowTop(
        pool,
        countWhere(pool, (value) => value >= limit),
        Math.floor(pool.size / 10),
      )
    },
  },
  'sm-dms': {
    summary: "cmuts's 75th percentile of each base",
    scope: 'pooled',
    fewestValues: 1,
    perBase: true,
    fit(pool) {
      const factor = pool.quantile(0.75)
      return { factor: factor < SMALLEST_DMS_FACTOR ? NaN : factor }
    },
  },
  percentile28: {
    summary: 'the mean of the 8% after the top 2%',
    scope: 'reference',
    fewestValues: 10,
    fit(pool) {
      const skipped = Math.max(1, Math.round(pool.size / 50))
      return meanBelowTop(pool, skipped, Math.max(1, Math.round(pool.size / 10) - skipped))
    },
  },
  boxplot: {
    summary: 'the mean of the top tenth without box-plot outliers',
    scope: 'reference',
    fewestValues: 10,
    fit(pool) {
      const [lower, upper] = [pool.quantile(0.25), pool.quantile(0.75)]
      const outliers = countWhere(pool, (value) => value > upper + 1.5 * (upper - lower))
      return meanBelowTop(pool, Math.min(outliers, mostOutliers(pool)), Math.floor(pool.size / 10))
    },
  },
  winsor90: {
    summary: 'limit to the 5th and 95th percentiles and divide by the latter',
    scope: 'reference',
    fewestValues: 10,
    fit(pool) {
      const high = pool.quantile(0.95)
      return { factor: high, low: Math.max(0, pool.quantile(0.05)), high }
    },
  },
  'per-base': {
    summary: "ShapeMapper2's rule for DMS, with a factor for each base",
    scope: 'pooled',
    fewestValues: 1,
    perBase: true,
    dropsWeakBases: true,
    fit(pool) {
      const nearTop = meanBetween(pool, pool.quantile(0.9), pool.quantile(0.95))
      const factor = Math.max(nearTop, upperQuartileAbove(pool, DMS_NOISE))
      return { factor: factor < SMALLEST_DMS_FACTOR ? NaN : factor }
    },
  },
} satisfies Record<string, Normalizer>

export type NormalizerName = keyof typeof TABLE

export const NORMALIZERS: Record<NormalizerName, Normalizer> = TABLE

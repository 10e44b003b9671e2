import { describe, expect, it } from 'vitest'
import { poolOf } from '../../src/stats/pool.js'
import { quantileOfSorted } from '../../src/stats/quantiles.js'
import { Random } from '../../src/stats/random.js'

const random = new Random(5)
const DRAWS = {
  'spread over both signs': () => (random.below(2e6) - 1e6) / 7e5,
  'mostly equal': () => [0, -0, 0, 1, 0.25, -3][random.below(6)],
  'alike but for their last bits': () => -1 - random.below(300) * Number.EPSILON,
}

describe('a pool that does not fit in memory', () => {
  it.each(Object.entries(DRAWS))('has the ranks of a sorted list, for values that are %s', (_, draw) => {
    const values = Float64Array.from({ length: 1000 }, draw)
    const sorted = values.toSorted()
    const pieces = [0, 10, 10, 700].map((from, i, all) => () => values.slice(from, all[i + 1]))
    const pool = poolOf(pieces, 8)
    expect(pool.size).toBe(1000)
    for (const rank of [0, 1, 333, 500, 999]) expect(pool.at(rank) + 0).toBe(sorted[rank] + 0)
    for (const share of [0.05, 0.5, 0.9])
      expect(pool.quantile(share) + 0).toBe(quantileOfSorted(sorted, share) + 0)
    const mean = sorted.subarray(600, 980).reduce((sum, value) => sum + value) / 380
    expect(pool.meanOfRanks(600, 980)).toBeCloseTo(mean, 12)
  })
})

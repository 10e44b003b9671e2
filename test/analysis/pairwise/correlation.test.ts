import { describe, expect, it } from 'vitest'
import { readTable, sumPairCounts } from '../../../src/analysis/pairwise/blocks.js'
import { correlatedPairs, statusOf } from '../../../src/analysis/pairwise/correlated-pairs.js'
import { pairwiseMap } from '../../../src/analysis/pairwise/maps.js'
import { analyze, blockOf, evenBlock } from './made-up-pairs.js'

function resultOf(block, settings = {}) {
  const { blocks, families } = analyze(block, settings)
  const { statistics } = blocks[0]
  return {
    block: blocks[0],
    pairs: [...correlatedPairs(blocks[0], statistics, families)],
    status: statusOf(statistics.tally),
    at: (matrix, i, j) => statistics[matrix][(i - 1) * block.width + j - i],
  }
}

const planted = (both) => (i, j) => (i === 5 && j === 20 ? both : undefined)

describe('correlated pairs', () => {
  it('gives the correlation, information, p-value and SNR of a table', () => {
    const { pairs, at, block } = resultOf(evenBlock(30, 10_000, 500, planted(100)))
    expect(pairs.map(({ i, j }) => [i, j])).toEqual([[5, 20]])
    expect(pairs[0]).toMatchObject({ depth: 10_000, both: 100, expected: 25 })
    expect(pairs[0].correlation).toBeCloseTo((0.01 - 0.0025) / 0.0475, 5)
    // SciPy: 2 * binom.sf(99, 500, 0.05). scikit-learn: mutual_info_score over the entropy.
    expect(pairs[0].pValue / 4.99592112e-32).toBeCloseTo(1, 6)
    expect(pairs[0].adjustedP / pairs[0].pValue).toBeCloseTo((23 * 24) / 2)
    expect(at('mutualInformation', 5, 20)).toBeCloseTo(0.0385159, 6)
    expect(at('correlation', 5, 5)).toBeCloseTo(1, 5)
    expect(at('correlation', 5, 21)).toBeNaN()
    expect(block.statistics.snr).toBeCloseTo((434 * Math.sqrt(25 / 0.9975) + Math.sqrt(100 / 0.99)) / 435, 9)
  })

  it('finds positions that exclude one another', () => {
    const { pairs } = resultOf(evenBlock(30, 10_000, 500, planted(1)))
    expect(pairs).toHaveLength(1)
    expect(pairs[0].correlation).toBeLessThan(0)
    // SciPy: 2 * binom.cdf(1, 500, 0.05).
    expect(pairs[0].pValue / 3.9741696e-10).toBeCloseTo(1, 6)
  })

  it("does not list one chance event at two rare positions, which Student's test keeps", () => {
    const block = evenBlock(30, 10_000, 10, planted(1))
    const student = resultOf(block, { test: 'student' })
    expect(student.at('correlation', 5, 20)).toBeGreaterThan(0.09)
    expect(student.pairs).toEqual([])
    expect(resultOf(block).at('correlation', 5, 20)).toBeNaN()
  })

  it('keeps every correlation at an alpha of 1', () => {
    const { at, pairs } = resultOf(evenBlock(30, 10_000, 500), { alpha: 1 })
    expect(at('correlation', 5, 6)).toBeCloseTo(0)
    expect(pairs).toHaveLength((23 * 24) / 2)
  })

  it('discounts fragments that may have been counted twice', () => {
    const block = evenBlock(30, 10_000, 500, planted(52))
    expect(resultOf(block).pairs).toHaveLength(1)
    expect(resultOf({ ...block, repeats: true }).pairs).toEqual([])
    expect(resultOf({ ...block, repeats: undefined }).pairs).toEqual([])
  })

  it('allows for poor reads that hide both events at once', () => {
    // Half of the reads are too poor to call anything; the rest have independent events at 4%.
    const block = evenBlock(30, 1e6, 20_000, (i, j) => planted(1600)(i, j) ?? 800)
    expect(resultOf(block).pairs).toHaveLength(276)
    expect(resultOf(block, { called: 500_000 }).pairs).toMatchObject([{ i: 5, j: 20 }])
  })

  it('allows for the errors that poor reads add to a whole stretch', () => {
    const block = evenBlock(30, 1e6, 20_000, (i, j) => planted(1600)(i, j) ?? 600)
    expect(resultOf(block, { admitsPoorBases: true }).pairs).toMatchObject([{ i: 5, j: 20 }])
  })

  it("does not take a true pair's shadow for a pair", () => {
    // Half of the events at 5 come with one at 20, which hides 19.
    const block = evenBlock(
      30,
      1e5,
      5000,
      (i, j) => planted(2500)(i, j) ?? (i === 5 && j === 19 ? 130 : undefined),
    )
    expect(resultOf(block).pairs).toHaveLength(2)
    expect(resultOf(block, { hiddenReach: 1 }).pairs).toMatchObject([{ i: 5, j: 20 }])
  })

  it('lists only pairs between the two distances', () => {
    const block = evenBlock(30, 10_000, 500, planted(100))
    expect(resultOf(block, { minDistance: 15, maxDistance: 15 }).pairs).toHaveLength(1)
    expect(resultOf(block, { minDistance: 16 }).pairs).toEqual([])
    expect(resultOf(block, { maxDistance: 14 }).at('mutualInformation', 5, 20)).toBeNaN()
  })

  it('tells finding nothing from being unable to', () => {
    expect(resultOf(evenBlock(30, 50_000, 1000)).status).toBe('none-found')
    expect(resultOf(evenBlock(30, 500, 10)).status).toBe('too-shallow')
    expect(resultOf(evenBlock(30, 50_000, 0)).status).toBe('too-shallow')
  })

  it('bins a long reference for drawing without losing its pair', () => {
    const { block } = resultOf(evenBlock(400, 10_000, 500, planted(100)))
    const map = pairwiseMap('rna', block, block.statistics)
    expect(map).toMatchObject({ start: 1, end: 400, binSize: 2, size: 200, pairs: [{ i: 5, j: 20 }] })
    const drawn = [...map.correlation.keys()].filter((at) => !Number.isNaN(map.correlation[at]))
    expect(drawn).toEqual([2 * 200 + 9, 9 * 200 + 2])
  })
})

it('sums files whose blocks hold different positions', () => {
  const table = (i, j) => [1, i, j, i * j]
  const first = blockOf([2, 3, 9], table, 2)
  const second = blockOf([3, 5, 9], table)
  const [sum, other] = sumPairCounts([[first], [{ ...first, reference: 1 }, second]])
  expect([...sum.positions]).toEqual([2, 3, 5, 9])
  expect(readTable(sum, 1, 3)).toMatchObject({ neither: 2, onlyI: 6, onlyJ: 18, both: 54 })
  expect(readTable(sum, 1, 2)).toMatchObject({ neither: 1, onlyI: 3, onlyJ: 5, both: 15 })
  expect(readTable(sum, 0, 2).depth).toBe(0)
  expect(sum.repeats).toBe(false)
  expect(other.reference).toBe(1)
})

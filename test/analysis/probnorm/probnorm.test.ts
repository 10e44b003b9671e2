import fc from 'fast-check'
import { expect, it } from 'vitest'
import { densityMode } from '../../../src/analysis/probnorm/density-mode.js'
import { probnorm } from '../../../src/analysis/probnorm/probnorm.js'
import { Random } from '../../../src/stats/random.js'

const OPTIONS = { minUsablePercent: 20, minDepth: 0, discountEqualCounts: false }
const filled = (length, value) => Array(length).fill(value)

it('finds the mode that summing over all pairs finds', () => {
  const property = fc.property(
    fc.nat(),
    fc.integer({ min: 2, max: 300 }),
    fc.integer({ min: 1, max: 100 }),
    (seed, length, width) => {
      const random = new Random(seed)
      const values = Float64Array.from({ length }, () =>
        Math.log2((1 + random.below(40)) / (1 + random.below(40))),
      )
      const bandwidth = width / 100
      const density = (x) =>
        values.reduce((total, y) => total + Math.exp(-((x - y) ** 2) / (2 * bandwidth ** 2)), 0)
      expect(density(densityMode(values, bandwidth)) / Math.max(...values.map(density))).toBeCloseTo(1, 12)
    },
  )
  fc.assert(property, { seed: 1, numRuns: 60 })
})

it('takes the earliest of equal modes', () => {
  expect(densityMode(Float64Array.of(3, 1, 3, 1), 0.5)).toBe(3)
  expect(densityMode(Float64Array.of(1, 3, 3, 1), 0.5)).toBe(1)
})

it('finds the mode of half a million values, which all pairs could not', () => {
  const random = new Random(2)
  expect(
    densityMode(
      Float64Array.from({ length: 500_000 }, () => 2 + random.normal()),
      0.2,
    ),
  ).toBeCloseTo(2, 1)
})

it('fits a transcript that can be worked by hand', () => {
  // A ratio of 3 at 40 entries, of 1.5 at 4, of 6 at 4 and of 3,072 at one; the last has no control.
  const treated = [...filled(40, 30), ...filled(4, 15), ...filled(4, 60), 30_720, 5000]
  const result = probnorm({ treated, control: [...filled(49, 10), 0] }, OPTIONS)
  expect(result).toMatchObject({ usableEntries: 49 })
  expect(result.factor).toBeCloseTo(3, 12)
  expect(result.sigma).toBeCloseTo(Math.sqrt(8 / 48), 12)
  expect(result.scale).toBeCloseTo((3 * 30 + 5000) / 4, 9)
  expect(result.cap).toBeCloseTo(30_690, 9)
  expect([result.foldChange[0], result.pValue[0], result.reactivity[0]]).toEqual([0, 0.5, 0])
  expect(result.pValue[44]).toBeCloseTo(0.00715293922, 10)
  expect(Math.log10(result.pValue[48])).toBeCloseTo(-132.077, 2)
  expect([result.usable[49], result.foldChange[49], result.pValue[49]]).toEqual([0, 0, 0.5])
})

it.each([
  ['tooFewUsable', [5, 7, 9, ...filled(17, 0)], {}],
  ['tooFewUsable', [5, 7, 20, ...filled(17, 10)], { discountEqualCounts: true }],
  ['equalRatios', filled(20, 30), {}],
  ['noBackground', [...filled(16, 10), 40, 40, 80, 90], {}],
  ['noSignal', [...filled(16, 30), 1, 1, 2, 2], {}],
])('omits a transcript as %s', (omitted, treated, options) => {
  expect(probnorm({ treated, control: filled(20, 10) }, { ...OPTIONS, ...options })).toEqual({ omitted })
})

import { expect, test } from 'vitest'
import { fullReadLength } from '../../../src/analysis/modifications/read-ends.js'

const bell = (mean, sd) => (length) => Math.round(10_000 * Math.exp(-(((length - mean) / sd) ** 2) / 2))
const upTo = (most, sizes) => (length) => (length >= 15 && length <= most ? sizes(length) : 0)
const plus = (sizes, extra) => (length) => sizes(length) + (extra[length] ?? 0)
const fragments = upTo(50, () => 1000)

test.each([
  ['fragments that all fit in a read', bell(30, 6), null],
  ['a narrow selection of sizes', bell(30, 2), null],
  ['rising sizes that a filter cuts off', upTo(50, bell(60, 12)), null],
  ['an abundant short RNA', plus(fragments, { 22: 30_000 }), null],
  ['a handful of reads', plus(() => 0, { 31: 1, 44: 2, 50: 3 }), null],
  ['only reads too long to be kept by length', plus(() => 0, { 0: 5000 }), null],
  ['a pile at the last cycle', plus(fragments, { 50: 25_000 }), 50],
  ['a pile on rising sizes', plus(upTo(50, bell(60, 12)), { 50: 200_000 }), 50],
  ['a few reads that span a deletion', plus(fragments, { 50: 25_000, 51: 90, 58: 5 }), 50],
  ['quality trimming', plus(fragments, { 50: 15_000, 49: 6000, 48: 3000, 47: 1500 }), 47],
  [
    'three bases clipped from most reads',
    plus(
      upTo(47, () => 1000),
      { 47: 20_000, 48: 5000, 49: 1200, 50: 700 },
    ),
    47,
  ],
])('the full read length with %s', (_, readsAt, expected) => {
  const end3 = Float64Array.from({ length: 101 }, (_, length) => readsAt(length))
  expect(fullReadLength({ end3, end5: new Float64Array(101) })).toBe(expected)
})

import { expect, test } from 'vitest'
import { combine, isAbove, isBelow, WeightedMean } from '../../src/stats/weighted-mean.js'

function meanOf(values, weights) {
  const mean = new WeightedMean()
  values.forEach((value, i) => mean.add(value, weights[i]))
  return mean
}

test('equal weights give the mean and its usual standard error', () => {
  const mean = meanOf([2, 4, 9], [3, 3, 3])
  expect(mean.value).toBe(5)
  expect(mean.error).toBeCloseTo(Math.sqrt(13 / 3), 12)
})

test('values count by their weights', () => {
  expect(meanOf([1, 5], [3, 1]).value).toBe(2)
})

test('one value has no error, and is neither above nor below anything', () => {
  const mean = meanOf([4], [1])
  expect([mean.error, isAbove(mean, 0, 1), isBelow(mean, 9, 1)]).toEqual([NaN, false, false])
})

test('the errors of a sum add in squares', () => {
  const parts = [
    { value: 10, error: 3 },
    { value: 1, error: 2 },
  ]
  expect(combine(parts, [1, -2])).toEqual({ value: 8, error: 5 })
})

import { expect, test } from 'vitest'
import { Counters } from '../../src/counting/counters.js'
import { Random } from '../../src/stats/random.js'

test('counters too many for the cache lose no queued change, also when they grow', () => {
  const random = new Random(1)
  const counters = new Counters(300_000, 1)
  const expected = new Int32Array(600_000)
  for (const slots of [300_000, 600_000]) {
    if (slots > 300_000) counters.growTo(slots)
    for (let i = 0; i < 200_000; i++) {
      const index = random.below(slots)
      const isLowered = random.chance(0.3)
      if (isLowered) counters.lower(index)
      else counters.raise(index)
      expected[index] += isLowered ? -1 : 1
    }
  }
  expect(Buffer.from(counters.values.buffer).equals(Buffer.from(expected.buffer))).toBe(true)
})

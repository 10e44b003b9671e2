import { truncateSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { ShelfFile } from '../../src/formats/shelf-file.js'
import { scratchDir } from '../support/scratch.js'
import { pick } from '../../src/core/parts.js'

it('gives back every number as it was, and notices a file that is cut short', () => {
  const path = join(scratchDir(), 'parts')
  const value = {
    rates: { rate: Float64Array.of(0, -0, 253, 254, 255, 256, -1, 0.5, NaN, Infinity, 2 ** 40) },
    counts: Uint32Array.of(0, 254, 255, 2 ** 32 - 1),
    letters: Uint8Array.of(0, 254, 255),
    none: new Float64Array(0),
    error: null,
  }
  const { shelf } = new ShelfFile(path)
  shelf(Uint8Array.of(1))
  const fetch = shelf(value)
  expect(fetch()).toEqual(value)
  expect(pick(fetch, ({ rates }) => rates.rate)).toEqual(value.rates.rate)
  truncateSync(path, 100)
  expect(fetch).toThrow('cut short')
})

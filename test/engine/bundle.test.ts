import { statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { serialize } from 'node:v8'
import { expect, test } from 'vitest'
import { readBundle, writeBundle } from '../../src/engine/bundle.js'
import { scratchDir } from '../support/scratch.js'

const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength)

test('arrays come back bit for bit, and sparse ones take little room', async () => {
  // It ends part of the way through a second slab and through a mask.
  const cells = new Float64Array(2 ** 19 + 21)
  const values = [-0, NaN, 0.1, -Infinity, 7]
  for (let i = 0; i < cells.length; i += 97) cells[i] = values[i % values.length]
  cells[cells.length - 1] = -1
  const arrays = {
    cells,
    dense: Uint32Array.from({ length: 20_000 }, (_, i) => i),
    zeros: new Uint32Array(100_000),
    inner: new Int32Array(100_000).fill(5, 0, 9).subarray(3),
    unaligned: new Uint8Array(70_001).fill(1, 5, 6).subarray(1),
  }
  const path = join(scratchDir(), 'bundle')
  await writeBundle(path, arrays)
  const read = await readBundle<typeof arrays>(path)
  for (const [name, array] of Object.entries(arrays)) {
    expect(read[name].constructor).toBe(array.constructor)
    expect([name, bytesOf(read[name]).equals(bytesOf(array))]).toEqual([name, true])
  }
  expect(statSync(path).size).toBeLessThan(200_000)
})

test('a bundle from before sparse arrays still opens', async () => {
  const outline = serialize({ value: { depth: { $array: 0 } }, arrays: [{ type: 'Uint32Array', length: 2 }] })
  const path = join(scratchDir(), 'bundle')
  const parts = [Uint32Array.of(outline.length), outline, Uint32Array.of(0, 9)].map(bytesOf)
  writeFileSync(path, Buffer.concat([Buffer.from('PMBUNDL1'), ...parts]))
  expect(await readBundle(path)).toEqual({ depth: Uint32Array.of(0, 9) })
})

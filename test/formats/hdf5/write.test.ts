import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { File, ready } from 'h5wasm/node'
import { expect, test } from 'vitest'
import { readHdf5 } from '../../../src/formats/hdf5/read.js'
import { writeHdf5 } from '../../../src/formats/hdf5/write.js'
import {
  addEveryKind,
  CHUNKED_TYPES,
  NAMED_FILTER,
  ramp,
  withNamelessFilters,
} from '../../support/hdf5-samples.js'
import { scratchDir, scratchFile } from '../../support/scratch.js'

async function written(write) {
  const path = join(scratchDir(), 'new.h5')
  await writeHdf5(path, write)
  return path
}

test.each(CHUNKED_TYPES)(
  'the filter of %s chunks has its name, which a copy needs room for',
  async (type) => {
    const path = await written((root) => root.add('ramp', ramp(type, [6], 2, 0)))
    expect(readFileSync(path).includes(NAMED_FILTER)).toBe(true)
  },
)

test('a file whose filters have no name still opens', async () => {
  const bytes = withNamelessFilters(
    readFileSync(await written((root) => root.add('x', ramp('float32', [6], 2)))),
  )
  expect(bytes.includes('deflate')).toBe(false)
  const values = await readHdf5(scratchFile('old.h5', bytes), (root) => [...root.numbers('x')])
  expect(values).toEqual([0, 1, NaN, NaN, 4, 5])
})

test('libhdf5 can add to a file, and change its chunks', async () => {
  const path = await written(addEveryKind)
  await ready
  const file = new File(path, 'a')
  file.create_dataset({ name: 'added', data: Float64Array.of(7) })
  file.create_attribute('note', 'checked')
  ;(file.get('vector') as any).write_slice([[3, 5]], Float32Array.of(-1, -2))
  file.close()
  const found = await readHdf5({ name: 'new.h5', path }, (root) => ({
    added: [...root.numbers('added')],
    attributes: [root.attribute('note'), root.attribute('number')],
    vector: [...root.numbers('vector').subarray(2, 9)],
    empty: [root.strings('no-strings'), root.shape('nothing')],
  }))
  expect(found).toEqual({
    added: [7],
    attributes: ['checked', 0.1],
    vector: [2, -1, -2, NaN, NaN, NaN, 8],
    empty: [[], [0, 3]],
  })
})

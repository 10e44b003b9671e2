import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { withDeadline, withHdf5 } from '../../../src/formats/hdf5/library.js'
import { readHdf5 } from '../../../src/formats/hdf5/read.js'
import { writeHdf5 } from '../../../src/formats/hdf5/write.js'
import { readCountsFile } from '../../../src/formats/counts/file.js'
import { scratchFile } from '../../support/scratch.js'

async function hdf5File(datasets) {
  const file = scratchFile('upload.h5', '')
  await writeHdf5(file.path, (root) =>
    Object.entries(datasets).forEach(([name, dataset]) => root.add(name, dataset)),
  )
  return file
}

const empty = (...shape) => ({
  type: 'float32',
  shape,
  background: 0,
  chunkCells: 28,
  nextCell: () => Infinity,
  fill: () => false,
})

it('stops the library when a zeroed heap makes it loop, and reads the next file with a new one', async () => {
  const sound = await hdf5File({ names: { strings: ['a', 'b'] } })
  const bytes = readFileSync(sound.path)
  const objects = bytes.indexOf('GCOL') + 16
  const damaged = scratchFile('damaged.h5', bytes.fill(0, objects, objects + 512))
  await expect(
    withHdf5((library) =>
      library.withFile(damaged.path, (root) => withDeadline(0.5, () => root.get('names').value)),
    ),
  ).rejects.toMatchObject({ code: 'ERR_SCRIPT_EXECUTION_TIMEOUT' })
  expect(await readHdf5(sound, (root) => root.strings('names'))).toEqual(['a', 'b'])
})

it.each([
  ['LIMIT_EXCEEDED', { 'counts-1d': empty(1000, 1e9, 4, 7) }],
  ['HDF5_INVALID', { 'counts-1d': empty(1e9, 10, 4, 7) }],
  ['HDF5_INVALID', { 'counts-1d': empty(2, 10, 4, 6) }],
  ['HDF5_INVALID', { 'counts-1d': { strings: ['text'] } }],
  ['HDF5_INVALID', { 'counts-1d': { type: 'float32', shape: [1, 1, 4, 7], values: Array(28).fill(-1) } }],
  ['HDF5_INVALID', { reactivity: empty(2, 10) }],
])('refuses what is no table of counts with %s', async (code, datasets) => {
  await expect(readCountsFile(await hdf5File(datasets))).rejects.toMatchObject({ code })
})

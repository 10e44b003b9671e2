import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { readHdf5 } from '../../../src/formats/hdf5/read.js'
import { writeHdf5 } from '../../../src/formats/hdf5/write.js'
import { addEveryKind } from '../../support/hdf5-samples.js'
import { python } from '../../support/python.js'
import { scratchDir } from '../../support/scratch.js'

const DESCRIBE = `
import h5py, numpy as np
g = h5py.File(data)['sämple']
def is_ramp(name, chunk):
    i = np.arange(g[name].size)
    return bool(np.array_equal(g[name][()].ravel(), np.where(i // chunk % 3 == 1, np.nan, i % 100), equal_nan=True))
strings = g['strings'].asstr()[()]
result = dict(text=len(g.attrs['text']), empty=g.attrs['empty'], number=g.attrs['number'], scalar=g['scalar'][()],
    strings=[strings[0], strings[1], len(strings[2]), strings[-1]], mask=g['mask'][()], offsets=g['offsets'][()],
    nothing=g['nothing'].shape, ramps=[is_ramp('vector', 4), is_ramp('cube', 40)], cell=g['cube'][29, 19, 3])`

const expected = {
  text: 70_000,
  empty: '',
  number: 0.1,
  scalar: 0.1,
  strings: ['', 'a/b', 50_000, 'r8999'],
  mask: [true, false],
  offsets: [0, 2 ** 40],
  nothing: [0, 3],
  ramps: [true, true],
  cell: 99,
}

describe('HDF5 against h5py', () => {
  it('writes files that it reads', async () => {
    const path = join(scratchDir(), 'new.h5')
    await writeHdf5(path, (root) => addEveryKind(root.group('sämple')))
    expect(python(DESCRIBE, path)).toEqual(expected)
  })

  it.each([
    ['an external link', "f['g/x'] = h5py.ExternalLink(data['other'], '/x')"],
    ['an external link', "f['g/x'] = h5py.ExternalLink('missing.h5', '/x')"],
    ['external storage', "f.create_dataset('g/x', (4,), 'u1', external=[(data['other'], 0, 4)])"],
    ['external storage', "f.create_dataset('g/x', (4,), 'u1', external=[(data['path'], 0, 4)])"],
    [
      'a virtual dataset',
      "v = h5py.VirtualLayout((4,), 'i8'); v[:] = h5py.VirtualSource(data['other'], 'x', (4,)); f.create_virtual_dataset('g/x', v)",
    ],
  ])('refuses a file with %s', async (what, statement) => {
    const [path, other] = ['upload.h5', 'other.h5'].map((name) => join(scratchDir(), name))
    python(
      `import h5py
with h5py.File(data['other'], 'w') as f: f['x'] = [1, 2, 3, 4]
with h5py.File(data['path'], 'w') as f: f['fine'] = [1]; ${statement}
result = None`,
      { path, other },
    )
    await expect(readHdf5({ name: 'upload.h5', path }, () => 'read')).rejects.toMatchObject({
      code: 'HDF5_UNSAFE',
      message: expect.stringContaining(`${what} at "g/x"`),
    })
  })
})

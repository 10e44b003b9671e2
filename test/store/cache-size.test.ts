import { mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { trimCache } from '../../src/store/cache-size.js'
import { DiskStorage } from '../../src/store/disk-storage.js'
import { scratchDir } from '../support/scratch.js'

test.each([
  [1600, 1600, 'abcd'],
  [1500, 1300, 'bcd'],
  [1400, 1200, 'bd'],
  [900, 600, 'abc'],
  [0, 0, ''],
])('a limit of %i bytes leaves %i, in the entries "%s"', async (limit, bytes, left) => {
  const root = scratchDir()
  const entries = [
    { name: 'a', size: 300, usedAt: 1 },
    { name: 'b', size: 200, usedAt: 3 },
    { name: 'c', size: 100, usedAt: 2 },
    { name: 'd', size: 1000, usedAt: 4 },
  ]
  for (const { name, size, usedAt } of entries) {
    const [folder, record] = [join(root, 'cache', `${name}-12ab`), join(root, 'cache', `${name}.json`)]
    mkdirSync(folder, { recursive: true })
    writeFileSync(join(folder, 'output'), Buffer.alloc(size - 2))
    writeFileSync(record, '{}')
    for (const path of [folder, record]) utimesSync(path, usedAt, usedAt)
  }
  expect(await trimCache(new DiskStorage(root, () => {}), limit)).toEqual({ bytes, removed: 4 - left.length })
  expect(readdirSync(join(root, 'cache')).sort()).toEqual(
    left.split('').flatMap((name) => [`${name}-12ab`, `${name}.json`]),
  )
})

import { mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { openDataDirectory } from '../../src/store/data-directory.js'
import { scratchDir } from '../support/scratch.js'

const open = (dataDir) => openDataDirectory({ dataDir, maxUploadMb: 1, minFreeMb: 0 })
const jobRecord = (instance) => ({
  id: `job_${'a'.repeat(32)}`,
  instance,
  request: {},
  inputs: [],
  tasks: [],
})

test('processes that start together agree on one directory', async () => {
  const folder = join(scratchDir(), 'new')
  const opened = await Promise.all(Array.from({ length: 8 }, () => open(folder)))
  expect(new Set(opened.map(({ id, linkSecret }) => id + linkSecret)).size).toBe(1)
})

test('a later format, and a folder with someone else’s files in it, are refused', async () => {
  const later = scratchDir()
  writeFileSync(join(later, 'probemill.json'), '{"formatVersion": 2}')
  await expect(open(later)).rejects.toThrow('format version 2')
  const foreign = scratchDir()
  mkdirSync(join(foreign, 'tmp/thesis'), { recursive: true })
  await expect(open(foreign)).rejects.toThrow('holds other data in tmp')
})

test('of racing outcomes exactly one stands, with its artifacts alone', async () => {
  const folder = scratchDir()
  const { jobs, files } = await open(folder)
  const artifact = await files.add({ owner: 'a', name: 'x.csv' }, [Buffer.from('x')])
  const job = jobRecord('1')
  expect(await Promise.all([jobs.create(job, []), jobs.create(jobRecord('2'), [])])).toSatisfy(
    (created) => created.filter(Boolean).length === 1,
  )
  const stored = await jobs.find(job.id)
  const stood = await Promise.all(
    [1, 2, 3, 4].map((reads) => jobs.succeed(stored, { artifacts: [artifact], summary: '{}', reads })),
  )
  expect(stood.filter(Boolean)).toHaveLength(1)
  expect(await jobs.end(stored, { status: 'cancelled' })).toBe(false)
  const outcome = await jobs.outcome(stored)
  expect(outcome.reads).toBe(stood.indexOf(true) + 1)
  expect(readdirSync(join(folder, 'jobs', job.id)).filter((name) => name.startsWith('attempt'))).toEqual([
    outcome.folder,
  ])
})

test('a late task of a deleted job cannot end the job that took over its id', async () => {
  const { jobs } = await open(scratchDir())
  await jobs.create(jobRecord('1'), [])
  await jobs.remove(jobRecord('1'))
  await jobs.create(jobRecord('2'), [])
  expect(await jobs.succeed(jobRecord('1'), { artifacts: [], summary: '{}', reads: null })).toBe(false)
  expect(await jobs.outcome(jobRecord('2'))).toBeUndefined()
})

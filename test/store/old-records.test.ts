// Records from before checksums, which can be held only to their shape.
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { verifyDataDirectory } from '../../src/store/verify.js'
import { RECORDING_KEY, recordingPath, unpackDirectory } from '../support/recording.js'
import { scratchDir } from '../support/scratch.js'
import { startService } from '../support/service.js'

const { jobs, files, directory } = JSON.parse(readFileSync(recordingPath(1), 'utf8'))

function unpacked() {
  const dataDir = scratchDir()
  unpackDirectory(directory, dataDir)
  return dataDir
}

async function damagedIn(dataDir) {
  const paths = []
  await verifyDataDirectory(dataDir, ({ path }) => paths.push(path))
  return paths
}

test('nothing in the recorded directory is taken for damage', async () => {
  expect(await verifyDataDirectory(unpacked(), () => {})).toEqual({
    files: files.length,
    jobs: jobs.length,
    cacheEntries: 0,
    damaged: 0,
  })
})

test('a letter flipped in the name of any field of a record is found', async () => {
  const job = jobs.find(({ webhook }) => webhook)
  const dataDir = unpacked()
  for (const { id } of jobs) if (id !== job.id) rmSync(join(dataDir, 'jobs', id), { recursive: true })
  const keys = ['request', 'outcome', 'delivery-1'].map((name) => `jobs/${job.id}/${name}.json`)
  for (const key of [...keys, `files/${files[0].id}/file.json`, 'probemill.json']) {
    const record = JSON.parse(directory[key].text)
    for (const field of Object.keys(record)) {
      const { [field]: value, ...others } = record
      writeFileSync(join(dataDir, key), JSON.stringify({ ...others, [`X${field.slice(1)}`]: value }))
      expect([field, await damagedIn(dataDir)]).toEqual([field, [key]])
    }
    writeFileSync(join(dataDir, key), directory[key].text)
  }
})

test('damage stays with its job, which only its owner may delete, or else the operator', async () => {
  const dataDir = unpacked()
  const [flipped, emptied] = jobs.filter(({ status }) => status === 'succeeded')
  const keyOf = ({ id }) => `jobs/${id}/request.json`
  writeFileSync(
    join(dataDir, keyOf(flipped)),
    directory[keyOf(flipped)].text.replace('"request"', '"reqqest"'),
  )
  writeFileSync(join(dataDir, keyOf(emptied)), '')
  const keys = `lab:${RECORDING_KEY}`
  const shared = await startService({ PROBEMILL_DATA_DIR: dataDir, PROBEMILL_API_KEYS: `${keys},other:o` })
  const deleting = async (client, { id }) => (await client.call('DELETE', `/v1/jobs/${id}`)).status
  const [lab, other] = [shared.as(RECORDING_KEY), shared.as('o')]
  expect((await other.get('/v1/jobs')).items).toEqual([])
  expect((await lab.get('/v1/jobs')).items).toHaveLength(jobs.length - 2)
  expect([await deleting(other, flipped), await deleting(lab, flipped)]).toEqual([404, 204])
  expect([await deleting(other, emptied), await deleting(lab, emptied)]).toEqual([409, 409])
  await shared.process.stop()

  const alone = await startService({ PROBEMILL_DATA_DIR: dataDir, PROBEMILL_API_KEYS: keys })
  expect(await deleting(alone.as(RECORDING_KEY), emptied)).toBe(204)
})

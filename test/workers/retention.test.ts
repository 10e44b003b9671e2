import { mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { simulateExperiment, TINY_SIMULATION, uploadExperiment } from '../support/experiment.js'
import { startCluster, until, wipeRedis } from '../support/processes.js'
import { scratchDir } from '../support/scratch.js'
import { clientOf, startService } from '../support/service.js'

test('retention spares users’ data by default, and never takes what a live job needs', async () => {
  const cluster = await startCluster(scratchDir(), { PROBEMILL_SWEEP_SECONDS: '0.2' })
  const client = await clientOf((await cluster.api()).url)
  const path = (...parts) => join(cluster.dataDir, ...parts)
  const stored = (folder) => readdirSync(path(folder))
  const age = (days, ...parts) => utimesSync(path(...parts), 0, Date.now() / 1000 - days * 86_400)
  const startUpload = async () =>
    (
      await client.call('POST', '/v1/uploads', {
        headers: { 'tus-resumable': '1.0.0', 'upload-length': '5' },
      })
    ).headers
      .get('location')
      .split('/')
      .at(-1)

  const byDefault = await cluster.worker()
  const request = await uploadExperiment(client, await simulateExperiment(scratchDir()))
  const first = await client.run('profile', request)
  const expected = await client.artifact(first, 'reactivity.csv')
  for (const name of ['abandoned', 'still-written']) {
    mkdirSync(path('tmp', name))
    writeFileSync(path('tmp', name, 'content'), '')
    age(2, 'tmp', name)
  }
  age(2, 'tmp', 'abandoned', 'content')
  const [stale, active] = [await startUpload(), await startUpload()]
  for (const name of [stale, `${stale}.json`, `${active}.json`]) age(2, 'uploads', name)
  // Each entry of the cache is a folder and its record.
  const entries = stored('cache').sort()
  const [unused, used] = [entries.slice(0, 2), entries.slice(2)]
  for (const name of unused) age(31, 'cache', name)
  for (const name of used) age(29, 'cache', name)
  await until(
    () =>
      stored('cache').length === used.length && stored('uploads').length === 2 && stored('tmp').length === 1,
  )
  expect([stored('tmp'), stored('uploads').sort(), stored('cache').sort()]).toEqual([
    ['still-written'],
    [active, `${active}.json`],
    used,
  ])
  expect([stored('files').length, stored('jobs')]).toEqual([3, [first.id]])
  await byDefault.stop()

  // This worker counts and sweeps, so the job stays live, half done, while all around it is removed.
  const live = await client.submit('profile', request)
  const none = {
    PROBEMILL_JOB_RETENTION_DAYS: '0',
    PROBEMILL_UPLOAD_RETENTION_DAYS: '0',
    PROBEMILL_CACHE_RETENTION_DAYS: '0',
  }
  const harsh = await cluster.worker(none, { args: ['--stages', 'count'] })
  await until(
    () =>
      harsh.logged('Task ended').length === 5 &&
      stored('cache').length + stored('files').length === 0 &&
      stored('jobs').length === 1,
  )
  await harsh.stop()
  expect((await client.get('/v1/jobs')).items.map(({ id }) => id)).toEqual([live.id])
  await cluster.worker()
  expect(await client.artifact(await client.wait(live), 'reactivity.csv')).toEqual(expected)
})

test('retention also takes what is damaged', async () => {
  const cluster = await startCluster(scratchDir(), { PROBEMILL_SWEEP_SECONDS: '0.2' })
  const client = await clientOf((await cluster.api()).url)
  const job = await client.submit('simulate', TINY_SIMULATION)
  const file = (await client.call('POST', '/v1/files?name=a', { body: 'a' })).body
  for (const key of [`jobs/${job.id}/request.json`, `files/${file.id}/file.json`])
    writeFileSync(join(cluster.dataDir, key), '')
  const worker = await cluster.worker({
    PROBEMILL_JOB_RETENTION_DAYS: '0',
    PROBEMILL_UPLOAD_RETENTION_DAYS: '0',
  })
  expect((await until(() => worker.logged('Retention applied')[0])).removed).toMatchObject({
    jobs: 1,
    files: 1,
  })
  expect(['jobs', 'files'].flatMap((folder) => readdirSync(join(cluster.dataDir, folder)))).toEqual([])
})

test('deleting works when nothing can be written, to the disk or to Redis', async () => {
  const cluster = await startCluster(scratchDir())
  const first = await cluster.api()
  const before = await clientOf(first.url)
  const tus = { 'tus-resumable': '1.0.0' }
  const upload = await before.call('POST', '/v1/uploads', { headers: { ...tus, 'upload-length': '5' } })
  const job = await before.submit('simulate', TINY_SIMULATION)
  const file = (await before.call('POST', '/v1/files?name=a', { body: 'a' })).body

  // With no file allowed to hold a byte, every write fails as it does on a full disk.
  const prefix = ['sh', '-c', 'ulimit -f 0 && exec "$@"', 'sh']
  await first.stop()
  await wipeRedis(cluster.redis.url)
  const client = await clientOf((await cluster.api({}, { prefix })).url)
  expect((await client.call('POST', '/v1/files?name=b', { body: 'b' })).status).toBeGreaterThanOrEqual(500)
  expect((await client.get('/v1/jobs')).items.map(({ id }) => id)).toEqual([job.id])
  await cluster.redis.stop()
  for (const url of [`/v1/jobs/${job.id}`, `/v1/files/${file.id}`, upload.headers.get('location')])
    expect([url, (await client.call('DELETE', url, { headers: tus })).status]).toEqual([url, 204])
  const left = ['jobs', 'files', 'uploads', 'pending'].flatMap((name) =>
    readdirSync(join(cluster.dataDir, name)),
  )
  expect(left).toEqual([])
})

test('too little free space gives a clear error', async () => {
  const service = await startService({ PROBEMILL_MIN_FREE_MB: '1e12' })
  for (const answer of [
    await service.call('POST', '/v1/files?name=a', { body: 'a' }),
    await service.call('POST', '/v1/uploads', {
      headers: { 'tus-resumable': '1.0.0', 'upload-length': '5' },
    }),
    await service.call('POST', '/v1/jobs/simulate', { json: TINY_SIMULATION }),
  ])
    expect(answer).toMatchObject({ status: 507, body: { code: 'DISK_FULL' } })
})

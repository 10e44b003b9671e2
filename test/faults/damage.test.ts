// Damages each kind of stored file in turn, in seeded ways. No result may change, no answer may be a 500, and no
// other job may come to harm.
import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest'
import { VERSION } from '../../src/core/version.js'
import { Random } from '../../src/stats/random.js'
import { verifyDataDirectory } from '../../src/store/verify.js'
import { damage, DAMAGES } from '../support/damage.js'
import { simulateExperiment, TINY_SIMULATION, uncached, uploadExperiment } from '../support/experiment.js'
import { startCluster, until, wipeRedis } from '../support/processes.js'
import { scratchDir } from '../support/scratch.js'
import { clientOf, fileIdOf } from '../support/service.js'

const seeded = new Random(1)
const random = () => seeded.uniform()
const DAMAGED = { status: 409, body: { code: 'DATA_DAMAGED' } }
const CHANGES = DAMAGES.filter((kind) => kind !== 'removed')
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex')

const receiver = createServer((_, response) => response.end())
const processes = []
let cluster, ada, ben, paths, request, expected, bystander, later

const path = (key) => join(cluster.dataDir, key)
const harm = (key, kind) => damage(path(key), kind, random)
const inFolder = (folder, start) =>
  `${folder}/${readdirSync(path(folder)).find((name) => name.startsWith(start))}`
/** A task's record, or else a file of its output. */
const ofTask = (work, task, name) =>
  name === 'record'
    ? `${work}/task-${task}-${VERSION}.json`
    : `${inFolder(work, `task-${task}-${VERSION}-`)}/${name}`
/** Without its record, an output was never committed. That is no damage, and it is simply made again. */
const isLostRecord = (key, kind) => kind === 'removed' && key.endsWith('.json')
const loggedPaths = () =>
  processes.flatMap((one) => one.logged('Stored data is damaged')).map((line) => line.path)
const listed = async (client, route) => (await client.get(`${route}?limit=1000`)).items.map(({ id }) => id)
const results = (job) =>
  Promise.all(['reactivity.csv', 'references.csv'].map((name) => ada.artifact(job, name)))

async function startWorker(stages) {
  processes.push(await cluster.worker({ PROBEMILL_CONCURRENCY: '1' }, { args: ['--stages', stages] }))
  return processes.at(-1)
}

async function pathsThatVerifyFinds() {
  const found = []
  await verifyDataDirectory(cluster.dataDir, (one) => found.push(one.path))
  return found
}

async function finished(more = {}) {
  const job = await ada.run('simulate', { ...TINY_SIMULATION, ...more })
  await until(() => !readdirSync(path('pending')).some((name) => name.startsWith(job.id)))
  return ada.get(`/v1/jobs/${job.id}`)
}

beforeAll(async () => {
  await once(receiver.listen(0, '127.0.0.1'), 'listening')
  cluster = await startCluster(scratchDir(), {
    PROBEMILL_API_KEYS: 'ada:a,ben:b',
    PROBEMILL_LOCK_SECONDS: '1',
    PROBEMILL_WEBHOOK_HOSTS: '127.0.0.1',
    PROBEMILL_WEBHOOK_SECRET: `whsec_${'A'.repeat(32)}`,
  })
  processes.push(await cluster.api())
  await startWorker('count,analyze')
  later = await startWorker('normalize,evaluate')
  const client = await clientOf(processes[0].url)
  ;[ada, ben] = [client.as('a'), client.as('b')]
  paths = await simulateExperiment(scratchDir())
  request = await uploadExperiment(ada, paths)
  expected = await results(await ada.run('profile', request))
  bystander = await ben.run('simulate', TINY_SIMULATION)
})
afterAll(() => receiver.close())

afterEach(async () => {
  expect((await ben.get('/v1/jobs')).items).toEqual([bystander])
  expect(sha256(await ben.artifact(bystander, 'treated.bam'))).toBe(
    bystander.artifacts.find(({ name }) => name === 'treated.bam').sha256,
  )
  expect(processes[0].logged('Request').filter(({ status }) => status >= 500)).toEqual([])
  expect(await pathsThatVerifyFinds()).toEqual([])
})

/** `verify` and the service's log must both name the path, and `verify` no other. */
async function expectReported(key) {
  expect(await pathsThatVerifyFinds()).toEqual([key])
  await until(() => loggedPaths().includes(key), `${key} in the log`, 10)
}

describe('a record', () => {
  test.each(DAMAGES)('request.json, %s: only its job is lost, and its owner can delete it', async (kind) => {
    const job = await finished()
    const route = `/v1/jobs/${job.id}`
    const others = (await listed(ada, '/v1/jobs')).filter((id) => id !== job.id)
    harm(`jobs/${job.id}/request.json`, kind)
    await wipeRedis(cluster.redis.url)
    expect(await listed(ada, '/v1/jobs')).toEqual(others)
    for (const url of [route, `${route}/archive`, `/v1/files/${fileIdOf(job, 'reference.fa')}`]) {
      expect(await ada.call('GET', url)).toMatchObject(DAMAGED)
      expect((await ben.call('GET', url)).status).toBe(404)
    }
    await expectReported(`jobs/${job.id}/request.json`)
    expect([(await ben.call('DELETE', route)).status, (await ada.call('DELETE', route)).status]).toEqual([
      404, 204,
    ])
    expect((await ada.call('GET', route)).status).toBe(404)
  })

  test.each(DAMAGES)(
    'outcome.json, %s: the job reads as failed until the record is restored',
    async (kind) => {
      const job = await finished()
      const route = `/v1/jobs/${job.id}`
      const restore = harm(`jobs/${job.id}/outcome.json`, kind)
      await wipeRedis(cluster.redis.url)
      const failed = { id: job.id, status: 'failed', error: { code: 'DATA_DAMAGED' }, artifacts: [] }
      expect((await ada.get('/v1/jobs?status=failed')).items).toMatchObject([failed])
      expect((await ada.call('POST', `${route}/cancel`)).body).toMatchObject(failed)
      expect(await ada.call('GET', `${route}/summary`)).toMatchObject(DAMAGED)
      await expectReported(`jobs/${job.id}/outcome.json`)
      restore()
      expect(await ada.get(route)).toEqual(job)
      expect((await ada.summary(job)).type).toBe('simulate')
      harm(`jobs/${job.id}/outcome.json`, kind)
      expect((await ada.call('DELETE', route)).status).toBe(204)
    },
  )

  test.each(DAMAGES)('file.json, %s: only its file is lost, and its owner can delete it', async (kind) => {
    const others = await listed(ada, '/v1/files')
    const reference = await ada.upload(paths.reference)
    const route = `/v1/files/${reference}`
    harm(`files/${reference}/file.json`, kind)
    await wipeRedis(cluster.redis.url)
    expect(await listed(ada, '/v1/files')).toEqual(others)
    expect(await ada.call('GET', `${route}/content`)).toMatchObject(DAMAGED)
    expect(await ada.call('POST', '/v1/jobs/profile', { json: { ...request, reference } })).toMatchObject(
      DAMAGED,
    )
    await expectReported(`files/${reference}/file.json`)
    expect([(await ben.call('DELETE', route)).status, (await ada.call('DELETE', route)).status]).toEqual([
      404, 204,
    ])
  })

  test.each(CHANGES)('delivery-1.json and owner.json, %s: the job is as it was', async (kind) => {
    const job = await finished({ webhook: `http://127.0.0.1:${receiver.address().port}/` })
    const keys = ['owner.json', 'delivery-1.json'].map((name) => `jobs/${job.id}/${name}`)
    for (const key of keys) harm(key, kind)
    const attempts = [{ error: expect.stringContaining('damaged') }]
    expect(await ada.get(`/v1/jobs/${job.id}`)).toMatchObject({ ...job, webhook: { attempts } })
    expect(await pathsThatVerifyFinds()).toEqual(keys)
    expect((await ada.call('DELETE', `/v1/jobs/${job.id}`)).status).toBe(204)
  })

  test('of a resumable upload: a changed length cannot end it early', async () => {
    const tus = { 'tus-resumable': '1.0.0' }
    const created = await ada.call('POST', '/v1/uploads', { headers: { ...tus, 'upload-length': '9' } })
    const url = created.headers.get('location')
    const key = `${url.replace('/v1/', '')}.json`
    const record = readFileSync(path(key), 'utf8')
    writeFileSync(path(key), record.replace('"size":9', '"size":3'))
    const headers = { ...tus, 'upload-offset': '0', 'content-type': 'application/offset+octet-stream' }
    expect((await ada.call('PATCH', url, { headers, body: 'abc' })).body.code).toBe('UPLOAD_NOT_FOUND')
    await expectReported(key)
    writeFileSync(path(key), record)
  })
})

describe('content', () => {
  test.each(DAMAGES)('an artifact, %s: every way to it gives a coded error', async (kind) => {
    const job = await finished({ reads: 2000 })
    const key = `${inFolder(`jobs/${job.id}`, 'attempt')}/treated.bam`
    const link = await ada.call('POST', `/v1/jobs/${job.id}/links`, { json: { artifact: 'treated.bam' } })
    harm(key, kind)
    const route = `/v1/jobs/${job.id}`
    for (const url of [`${route}/artifacts/treated.bam`, `${route}/archive`, link.body.url]) {
      expect(await ada.call('GET', url)).toMatchObject(DAMAGED)
      expect(await ada.call('GET', url, { headers: { range: 'bytes=0-9' } })).toMatchObject(DAMAGED)
    }
    expect((await ada.summary(job)).type).toBe('simulate')
    await expectReported(key)
    expect((await ada.call('DELETE', route)).status).toBe(204)
  })

  test.each(DAMAGES.flatMap((kind) => ['reference', 'treated', 'structures'].map((field) => [field, kind])))(
    'the upload given as %s, %s: no job uses it',
    async (field, kind) => {
      const id = await ada.upload(paths[field])
      harm(`files/${id}/content`, kind)
      const json = uncached({ ...request, [field]: field === 'reference' ? id : [id] })
      const { status, body } = await ada.call('POST', '/v1/jobs/profile', { json })
      const error = status === 202 ? (await ada.wait(body)).error : body
      expect(error).toMatchObject({ code: 'DATA_DAMAGED', message: expect.stringMatching(/\.(fa|bam|db)"/) })
      expect(await ada.call('GET', `/v1/files/${id}/content`)).toMatchObject(DAMAGED)
      await until(() => readdirSync(path('pending')).length === 0)
      await expectReported(`files/${id}/content`)
      expect((await ada.call('DELETE', `/v1/files/${id}`)).status).toBe(204)
    },
  )

  test('a file too large to check first: the download breaks off, and the next try is told why', async () => {
    const body = Buffer.alloc(257e6, 'ACGT')
    const { id } = (await ada.call('POST', '/v1/files?name=large', { body })).body
    writeFileSync(path(`files/${id}/content`), 'N', { flag: 'r+' })
    utimesSync(path(`files/${id}/content`), 0, 0)
    await expect(ada.call('GET', `/v1/files/${id}/content`)).rejects.toThrow('terminated')
    expect(await ada.call('GET', `/v1/files/${id}/content`)).toMatchObject(DAMAGED)
    writeFileSync(path(`files/${id}/content`), 'A', { flag: 'r+' })
    // As a restore from a backup leaves it.
    utimesSync(path(`files/${id}/content`), 0, 0)
    const tail = await ada.call('GET', `/v1/files/${id}/content`, { headers: { range: 'bytes=-4' } })
    expect(tail.bytes.toString()).toBe('ACGT')
    await ada.call('DELETE', `/v1/files/${id}`)
  })
})

describe('what can be made again', () => {
  test.each(DAMAGES.flatMap((kind) => ['output', 'record'].map((name) => [name, kind])))(
    'the %s of a cache entry, %s',
    async (name, kind) => {
      const before = new Set(readdirSync(path('cache')))
      const variant = uncached(request)
      await ada.run('profile', variant)
      const [folder, record] = readdirSync(path('cache'))
        .filter((entry) => !before.has(entry))
        .sort()
      const key = name === 'record' ? `cache/${record}` : `cache/${folder}/output`
      await until(() => readdirSync(path('pending')).length === 0)
      harm(key, kind)
      const reported = isLostRecord(key, kind) ? [] : [key]
      expect(await pathsThatVerifyFinds()).toEqual(reported)
      const job = await ada.run('profile', variant)
      expect(await results(job)).toEqual(expected)
      expect((await ada.summary(job)).samples.filter(({ cached }) => cached)).toHaveLength(1)
      expect(loggedPaths()).toEqual(expect.arrayContaining(reported))
    },
  )

  /** Jobs that have been counted and normalised, and wait for their last stage. */
  async function halfDone(count) {
    await later.stop()
    later = await startWorker('normalize')
    const structures = [await ada.upload(paths.structures)]
    const jobs = []
    while (jobs.length < count) jobs.push(await ada.submit('profile', uncached({ ...request, structures })))
    for (const { id } of jobs)
      await until(async () => (await ada.get(`/v1/jobs/${id}`)).progress.stage === 'evaluate')
    return jobs.map((job) => ({ ...job, work: inFolder(`jobs/${job.id}`, 'work') }))
  }

  test('each file that a task left, and started.json', async () => {
    // The plan, a count, and the task that normalises.
    const targets = [
      ['0', 'record'],
      ['0', 'output'],
      ['0', 'graph'],
      ['0.0', 'record'],
      ['0.5', 'record'],
      ['0.5', 'output'],
      ['0.5', 'artifact-reactivity.csv'],
    ]
    const cases = DAMAGES.flatMap((kind) => targets.map((target) => [...target, kind]))
    const jobs = await halfDone(cases.length)
    const keys = cases.flatMap(([task, name, kind], index) => {
      const key = ofTask(jobs[index].work, task, name)
      harm(key, kind)
      if (name === 'output') harm(`${jobs[index].work}/started.json`, kind)
      return isLostRecord(key, kind) ? [] : [key]
    })
    expect(await pathsThatVerifyFinds()).toEqual(expect.arrayContaining(keys))
    for (const { id } of jobs) expect((await ada.get(`/v1/jobs/${id}`)).error).toBe(null)
    await later.stop()
    later = await startWorker('normalize,evaluate')
    for (const job of jobs) {
      expect((await ada.wait(job)).error).toBe(null)
      expect(await results(job)).toEqual(expected)
    }
    // A flipped bit in the list of tasks may lie in a task that has already run, and is then never read.
    expect(loggedPaths()).toEqual(expect.arrayContaining(keys.filter((key) => !key.endsWith('/graph'))))
  })

  test('a count, between its task and the step that reads it', async () => {
    await later.stop()
    const job = await ada.submit('profile', uncached(request))
    await until(async () => (await ada.get(`/v1/jobs/${job.id}`)).progress.stage === 'normalize')
    // The cache's entry is the same file, so it must not be taken for the remedy.
    harm(ofTask(inFolder(`jobs/${job.id}`, 'work'), '0.0', 'output'), 'zeroed')
    later = await startWorker('normalize,evaluate')
    expect(await results(await ada.wait(job))).toEqual(expected)
  })
})

test('a job whose task is spoilt again and again fails with a code', async () => {
  await later.stop()
  const job = await ada.submit('profile', uncached(request))
  const work = inFolder(`jobs/${job.id}`, 'work')
  for (const redo of [1, 2, 3]) writeFileSync(path(`${work}/redo-0.0-${redo}`), '{}')
  await until(async () => (await ada.get(`/v1/jobs/${job.id}`)).progress.stage === 'normalize')
  harm(ofTask(work, '0.0', 'record'), 'emptied')
  await later.stop()
  later = await startWorker('normalize,evaluate')
  expect((await ada.wait(job)).error.code).toBe('DATA_DAMAGED')
})

test('an unfinished job with damaged records can be cancelled or deleted, or goes on once they are restored', async () => {
  await later.stop()
  const submit = () => ada.submit('profile', request)
  const [cancelled, deleted, restored] = [await submit(), await submit(), await submit()]
  await until(async () => (await ada.get(`/v1/jobs/${restored.id}`)).progress.stage === 'normalize')
  harm(`${inFolder(`jobs/${cancelled.id}`, 'work')}/started.json`, 'emptied')
  expect((await ada.get(`/v1/jobs/${cancelled.id}`)).status).toBe('running')
  expect((await ada.call('POST', `/v1/jobs/${cancelled.id}/cancel`)).body.status).toBe('cancelled')
  harm(`jobs/${deleted.id}/request.json`, 'emptied')
  expect((await ada.call('DELETE', `/v1/jobs/${deleted.id}`)).status).toBe(204)
  expect(readdirSync(path('pending')).filter((name) => name.startsWith(deleted.id))).toEqual([])

  // The request is still valid, but asks for something else.
  const key = `jobs/${restored.id}/request.json`
  const record = readFileSync(path(key), 'utf8')
  writeFileSync(path(key), record.replace('"figures":false', '"figures":false,"preset":"cmuts"'))
  later = await startWorker('normalize,evaluate')
  expect(await results(await ada.run('profile', request))).toEqual(expected)
  expect(existsSync(path(`jobs/${restored.id}/outcome.json`))).toBe(false)
  writeFileSync(path(key), record)
  expect(await results(await ada.wait(restored))).toEqual(expected)
})

test('`probemill verify` lists what is damaged, and its exit status says whether anything is', async () => {
  const verify = (dataDir = cluster.dataDir) =>
    spawnSync(process.execPath, ['dist/cli/main.js', 'verify', '--data-dir', dataDir], { encoding: 'utf8' })
  expect(verify()).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Checked .* Nothing is damaged/),
  })
  const keys = ['probemill.json', `files/${request.reference}/content`, `jobs/${bystander.id}/outcome.json`]
  const restorers = keys.map((key) => harm(key, key.startsWith('jobs') ? 'removed' : 'flipped'))
  const { status, stdout } = verify()
  await expect(cluster.api()).rejects.toThrow(/probemill.json is damaged.*Restore it/)
  for (const restore of restorers) restore()
  expect([status, stdout.match(/^\S+(?=: )/gm)]).toEqual([1, keys])

  const nowhere = join(scratchDir(), 'none')
  expect([verify(nowhere).status, verify(scratchDir()).status, existsSync(nowhere)]).toEqual([2, 2, false])
})

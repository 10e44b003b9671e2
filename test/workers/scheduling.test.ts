import { readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, beforeAll, describe, expect, test } from 'vitest'
import {
  ENDLESS_SIMULATION,
  simulateExperiment,
  TINY_SIMULATION,
  uploadExperiment,
} from '../support/experiment.js'
import { isAlive, startCluster, until } from '../support/processes.js'
import { scratchDir } from '../support/scratch.js'
import { clientOf } from '../support/service.js'

let cluster, ada, ben, cy, paths, worker

beforeAll(async () => {
  cluster = await startCluster(scratchDir(), {
    PROBEMILL_API_KEYS: 'ada:a,ben:b,cy:c',
    PROBEMILL_CONCURRENCY: '1',
    PROBEMILL_MAX_QUEUED_JOBS: '20',
  })
  const client = await clientOf((await cluster.api()).url)
  ;[ada, ben, cy] = ['a', 'b', 'c'].map(client.as)
  paths = await simulateExperiment(scratchDir())
})
afterEach(() => worker?.stop())

/** The pid of the process that runs the job's task for the nth time. */
const sandboxOf = ({ id }, nth = 0) =>
  until(() => worker.logged('Task started').filter(({ jobId }) => jobId === id)[nth]?.sandboxPid)
const metrics = async () => (await ada.call('GET', '/metrics')).bytes.toString()
const cancel = (job) => ada.call('POST', `/v1/jobs/${job.id}/cancel`)

test('each stage has its own queue, and a worker takes only its stages', async () => {
  const request = {
    ...(await uploadExperiment(ada, paths)),
    structures: [await ada.upload(paths.structures)],
    pairwise: {},
    figures: true,
  }
  const job = await ada.submit('profile', request)
  expect(await metrics()).toContain('probemill_queue_depth{stage="count"} 2\n')

  for (const [stages, next] of [
    ['count', 'normalize'],
    ['normalize,evaluate,report', 'pairwise'],
  ]) {
    worker = await cluster.worker({}, { args: ['--stages', stages] })
    await until(async () => (await metrics()).includes(`probemill_queue_depth{stage="${next}"} 1\n`))
    expect(await ada.get(`/v1/jobs/${job.id}?wait=0.3`)).toMatchObject({
      status: 'running',
      progress: { stage: next, fraction: 1, reads: 6000 },
    })
    if (next === 'normalize') await worker.stop()
  }
  const other = await cluster.worker({}, { args: ['--stages', 'pairwise'] })
  expect((await ada.wait(job)).status).toBe('succeeded')
  await Promise.all([other.stop(), worker.stop()])
  const stagesOf = (one) => one.logged('Task started').map(({ stage }) => stage)
  expect([stagesOf(worker), stagesOf(other)]).toEqual([['normalize', 'evaluate', 'report'], ['pairwise']])

  const text = await metrics()
  for (const line of [
    'probemill_reads_total 6000',
    'probemill_jobs_total{type="profile",status="succeeded"} 1',
    // Two counts, a sample of each file, and the diagnosis.
    'probemill_task_duration_seconds_bucket{stage="count",le="+Inf"} 5',
    'probemill_task_duration_seconds_count{stage="report"} 1',
    'probemill_count_cache_total{result="miss"} 2',
    'probemill_queue_depth{stage="pairwise"} 0',
  ])
    expect(text).toContain(`\n${line}\n`)
})

test('keys take turns whatever their priorities, and a key’s own jobs go by priority', async () => {
  const jobs = []
  const submit = async (client, label, priority) =>
    jobs.push([client, await client.submit('simulate', { ...TINY_SIMULATION, label, priority })])
  await submit(ada, 'a-low', -1)
  for (let number = 1; number <= 19; number++) await submit(ada, `a${number}`, number === 19 ? 100 : 99)
  const refused = await ada.call('POST', '/v1/jobs/simulate', { json: TINY_SIMULATION })
  expect([refused.status, refused.body.code]).toEqual([429, 'TOO_MANY_JOBS'])
  // A job that is deleted without Redis hearing of it, as in an outage, frees its place too.
  const [[, deleted]] = jobs.splice(18, 1)
  rmSync(join(cluster.dataDir, 'jobs', deleted.id), { recursive: true })
  await submit(ada, 'a18', 99)
  await submit(ben, 'b1', -100)
  await submit(ben, 'b2', 0)
  await submit(cy, 'c1', 0)

  worker = await cluster.worker()
  const ended = await Promise.all(jobs.map(([client, job]) => client.wait(job)))
  const order = ended.sort((a, b) => a.startedAt.localeCompare(b.startedAt)).map(({ label }) => label)
  expect(order.slice(0, 7)).toEqual(['a19', 'b2', 'c1', 'a1', 'b1', 'a2', 'a3'])
  expect(order.at(-1)).toBe('a-low')
})

describe('a task', () => {
  test('is killed by a cancellation even if it heeds nothing, and tried again if its process dies', async () => {
    worker = await cluster.worker()
    const stuck = await ada.submit('simulate', ENDLESS_SIMULATION)
    const waiting = await ada.submit('simulate', ENDLESS_SIMULATION)
    const pid = await sandboxOf(stuck)
    process.kill(pid, 'SIGSTOP')
    expect((await cancel(waiting)).body).toMatchObject({ status: 'cancelled', startedAt: null })
    expect((await cancel(stuck)).body).toMatchObject({ status: 'cancelled', artifacts: [] })
    await until(() => !isAlive(pid))

    const unlucky = await ada.submit('simulate', { reads: 30_000 })
    process.kill(await sandboxOf(unlucky), 'SIGKILL')
    expect((await ada.wait(unlucky)).status).toBe('succeeded')

    const doomed = await ada.submit('simulate', ENDLESS_SIMULATION)
    for (const nth of [0, 1, 2]) process.kill(await sandboxOf(doomed, nth), 'SIGKILL')
    expect((await ada.wait(doomed)).error.code).toBe('INTERNAL_ERROR')
    expect(worker.logged('Task started').map(({ jobId }) => jobId)).toEqual(
      [stuck, unlucky, unlucky, doomed, doomed, doomed].map(({ id }) => id),
    )
    await until(() => readdirSync(join(cluster.dataDir, 'tmp')).length === 0)
  })

  test.each([
    ['TASK_TIMED_OUT', { PROBEMILL_TASK_TIMEOUT_SECONDS: '3' }, ENDLESS_SIMULATION],
    [
      'TASK_OUT_OF_MEMORY',
      { PROBEMILL_TASK_MEMORY_MB: '160' },
      { references: 20_000, length: 500, reads: 1_000_000 },
    ],
  ])('fails once with %s, and the worker goes on', async (code, limits, request) => {
    worker = await cluster.worker(limits)
    const job = await ada.wait(await ada.submit('simulate', request))
    expect(job).toMatchObject({ status: 'failed', error: { code }, artifacts: [] })
    await ada.run('simulate', TINY_SIMULATION)
    expect(worker.logged('Task started').filter(({ jobId }) => jobId === job.id)).toHaveLength(1)
  })
})

describe('SIGTERM', () => {
  test('lets a running task finish, and takes no other', async () => {
    worker = await cluster.worker()
    const [running, next] = [
      await ada.submit('simulate', { reads: 30_000 }),
      await ada.submit('simulate', TINY_SIMULATION),
    ]
    const pid = await sandboxOf(running)
    process.kill(pid, 'SIGSTOP')
    const exit = worker.stop()
    await until(() => worker.logged('Draining').length > 0)
    process.kill(pid, 'SIGCONT')
    expect(await exit).toBe(0)
    expect([
      (await ada.get(`/v1/jobs/${running.id}`)).status,
      (await ada.get(`/v1/jobs/${next.id}`)).status,
    ]).toEqual(['succeeded', 'queued'])
    await cancel(next)
  })

  test('hands back what has not finished by the deadline', async () => {
    worker = await cluster.worker({ PROBEMILL_DRAIN_SECONDS: '0.2' })
    const job = await ada.submit('simulate', ENDLESS_SIMULATION)
    const pid = await sandboxOf(job)
    expect(await worker.stop()).toBe(0)
    expect(isAlive(pid)).toBe(false)
    expect(await metrics()).toMatch(
      /probemill_queue_depth\{stage="analyze"\} 1\n[^]*probemill_tasks_running\{stage="analyze"\} 0\n/,
    )
    await cancel(job)
    expect(await metrics()).toContain('probemill_queue_depth{stage="analyze"} 0\n')
  })

  test('makes an API answer those who wait', async () => {
    const api = await cluster.api()
    const job = await ada.submit('simulate', TINY_SIMULATION)
    const headers = { authorization: 'Bearer a' }
    const waiting = fetch(`${api.url}/v1/jobs/${job.id}?wait=600`, { headers })
    const events = await fetch(`${api.url}/v1/jobs/${job.id}/events`, { headers })
    expect(await api.stop()).toBe(0)
    expect((await (await waiting).json()).status).toBe('queued')
    expect(await events.text()).toMatch(/^event: progress\n/)
    await cancel(job)
  })
})

// The service on graphs of any shape, through a job type whose request is the graph.
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import {
  allNodes,
  plainSums,
  randomGraph,
  readTrace,
  shardedSample,
  startedEarly,
  withGraphJob,
} from '../support/graphs.js'
import { isAlive, startCluster, until, wipeRedis } from '../support/processes.js'
import { scratchDir } from '../support/scratch.js'
import { clientOf } from '../support/service.js'

let cluster, main, ada, ben

beforeAll(async () => {
  main = withGraphJob(scratchDir())
  cluster = await startCluster(scratchDir(), {
    PROBEMILL_API_KEYS: 'ada:a,ben:b',
    PROBEMILL_CONCURRENCY: '2',
  })
  const [api] = await Promise.all([
    cluster.api({}, { main }),
    cluster.worker({}, { main, args: ['--stages', 'analyze'] }),
  ])
  const client = await clientOf(api.url)
  ;[ada, ben] = [client.as('a'), client.as('b')]
})

const newTrace = () => join(scratchDir(), 'trace')
const startsOf = (trace): string[] =>
  readTrace(trace).flatMap(({ event, name }) => (event === 'start' ? name : []))
const progressOf = async ({ id }) => (await ada.get(`/v1/jobs/${id}`)).progress

test('progress counts added tasks, and names the stages that no worker takes', async () => {
  const nodes = [
    {
      name: 'split',
      adds: [{ name: 'a' }, { name: 'b', stage: 'report' }, { name: 'c', stage: 'count', needs: [0, 1] }],
    },
  ]
  const job = await ada.submit('graph', { nodes, trace: newTrace() })
  expect(job.progress).toMatchObject({ tasksTotal: 1, unservedStages: [], notice: null })
  await until(async () => (await progressOf(job)).tasksDone === 2)
  expect(await progressOf(job)).toMatchObject({
    stage: 'report',
    tasksTotal: 4,
    fraction: 0.5,
    unservedStages: ['count', 'report'],
    notice: expect.stringMatching(/^No running worker .* probemill worker --stages count,report$/),
  })
  const metrics = (await ada.call('GET', '/metrics')).bytes.toString()
  expect(metrics.match(/^probemill_(queue_depth|tasks_blocked).* [1-9].*/gm)).toEqual([
    'probemill_queue_depth{stage="report"} 1',
    'probemill_tasks_blocked{stage="count"} 1',
  ])
  await cluster.worker({}, { main, args: ['--stages', 'count,report'] })
  expect((await ada.wait(job)).progress).toMatchObject({
    tasksDone: 4,
    tasksTotal: 4,
    unservedStages: [],
    notice: null,
  })
})

test.each([1, 2, 3])(
  'the random graph %i gives the plain result, running each task once and in order',
  async (seed) => {
    const [nodes, trace] = [randomGraph(seed, { milliseconds: 20 }), newTrace()]
    const job = await ada.run('graph', { nodes, trace })
    const sums = plainSums(nodes)
    expect(await ada.summary(job)).toMatchObject(sums)
    expect(startsOf(trace).sort()).toEqual(
      allNodes(nodes)
        .map(({ name }) => name)
        .sort(),
    )
    expect(startedEarly(nodes, readTrace(trace))).toEqual([])
    expect((await ada.artifact(job, 'last.txt')).toString()).toBe(Object.keys(sums).at(-1))
  },
)

test('an added task is tried again after a fault, fails alone if it is optional, and otherwise fails the job', async () => {
  const trace = newTrace()
  const adds = [
    { name: 'shaky', value: 2, crashes: 1 },
    { name: 'bad', refuses: true, optional: true },
    { name: 'sum', needs: [0, 1] },
  ]
  expect(
    await ada.summary(await ada.run('graph', { nodes: [{ name: 'split', adds }], trace })),
  ).toMatchObject({ sum: 1006 })
  expect(startsOf(trace).sort()).toEqual(['bad', 'shaky', 'shaky', 'split', 'sum'])

  const nodes = [
    { name: 'split', adds: [{ name: 'bad', refuses: true }] },
    { name: 'after', needs: [0] },
  ]
  const failed = await ada.wait(await ada.submit('graph', { nodes, trace: newTrace() }))
  expect(failed).toMatchObject({
    status: 'failed',
    error: { code: 'INSUFFICIENT_DATA', message: 'bad refuses.' },
  })
})

test('cancelling kills the added tasks that run, and starts no other', async () => {
  const trace = newTrace()
  const adds = ['a', 'b', 'c', 'd'].map((name) => ({ name, until: 'never' }))
  const job = await ada.submit('graph', {
    nodes: [
      { name: 'split', adds },
      { name: 'after', needs: [0] },
    ],
    trace,
  })
  await until(() => startsOf(trace).length === 3)
  expect((await ada.call('POST', `/v1/jobs/${job.id}/cancel`)).body.status).toBe('cancelled')
  await until(
    () =>
      !readTrace(trace)
        .slice(2)
        .some(({ pid }) => isAlive(pid)),
  )
  await ada.run('graph', { nodes: [{ name: 'next' }], trace: newTrace() })
  expect(startsOf(trace).sort()).toEqual(['a', 'b', 'split'])
  await until(() => readdirSync(join(cluster.dataDir, 'pending')).length === 0)
  expect((await ada.call('GET', '/metrics')).bytes.toString()).not.toMatch(
    /^probemill_(queue_depth|tasks_blocked).* [1-9]/m,
  )
})

test('another key’s job takes its turn among the many tasks that one task added', async () => {
  const trace = newTrace()
  const adds = Array.from({ length: 20 }, (_, i) => ({ name: `many${i}`, until: 'go on', milliseconds: 20 }))
  const many = await ada.submit('graph', { nodes: [{ name: 'split', adds }], trace })
  await until(() => startsOf(trace).length === 3)
  const one = await ben.submit('graph', { nodes: [{ name: 'one' }], trace })
  appendFileSync(trace, 'go on\n')
  await Promise.all([ada.wait(many), ben.wait(one)])
  expect(startsOf(trace).indexOf('one')).toBeLessThan(12)
  expect(startsOf(trace)).toHaveLength(22)
})

test('identical tasks submitted at once are computed once, for each key, and leave their places free meanwhile', async () => {
  const trace = newTrace()
  const nodes = [
    { name: 'slow', cached: true, value: 5, until: 'go on' },
    { name: 'next', cached: true, needs: [0] },
  ]
  const jobs = await Promise.all([1, 2, 3, 4].map(() => ada.submit('graph', { nodes, trace })))
  await ada.run('graph', { nodes: [{ name: 'other' }], trace: newTrace() })
  appendFileSync(trace, 'go on\n')
  for (const job of jobs) {
    expect(await ada.summary(await ada.wait(job))).toMatchObject({ slow: 5, next: 15 })
    expect((await ada.artifact(job, 'last.txt')).toString()).toBe('next')
  }
  expect(startsOf(trace)).toEqual(['slow', 'next'])
  // The second task's own arguments are as before, but its input is not.
  const changed = await ada.run('graph', { nodes: [{ ...nodes[0], value: 6 }, nodes[1]], trace })
  expect(await ada.summary(changed)).toMatchObject({ next: 18 })
  await ben.run('graph', { nodes, trace })
  expect(startsOf(trace)).toHaveLength(6)
})

test('a cached task that adds tasks is computed once, and its made files serve later jobs and their keys', async () => {
  const trace = newTrace()
  const nodes = [
    shardedSample('a', { stage: 'count', second: { until: 'go on', crashes: 1 } }),
    { name: 'plan', needs: [0], handsOn: true, adds: [{ name: 'count', cached: true, value: 1 }] },
  ]
  const first = await ada.submit('graph', { nodes, trace })
  await until(async () => (await progressOf(first)).tasksDone === 2)
  expect((await progressOf(first)).fraction).toBeCloseTo(0.3)
  const second = await ada.submit('graph', { nodes, trace })
  await until(async () => (await ada.get(`/v1/jobs/${second.id}`)).status === 'running')
  appendFileSync(trace, 'go on\n')
  for (const job of [first, second]) {
    expect(await ada.summary(await ada.wait(job))).toMatchObject({
      count: 22,
      samples: [{ file: 'a.bam', reads: { seen: 7 }, cached: job === second }],
      warnings: [{ message: '"a.bam": a1 warns.' }],
    })
    expect((await ada.artifact(job, 'a.txt')).toString()).toBe('21')
  }
  expect((await progressOf(second)).tasksTotal).toBe(3)
  expect(startsOf(trace).sort()).toEqual(['a', 'a1', 'a2', 'a2', 'aSum', 'count', 'plan', 'plan'])
})

test('bad input under an optional sample fails it alone, and a cancelled job holds up no other', async () => {
  const bad = [shardedSample('bad', { optional: true, second: { refuses: true } }), { name: 'b', needs: [0] }]
  const request = { nodes: bad, trace: newTrace() }
  for (let run = 0; run < 2; run++) {
    expect(await ada.summary(await ada.run('graph', request))).toMatchObject({
      b: 1000,
      failedSamples: [{ file: 'bad.bam', error: { message: 'bad2 refuses.' } }],
    })
  }

  const [nodes, trace] = [[shardedSample('a', { second: { until: 'go on' } })], newTrace()]
  const cancelled = await ada.submit('graph', { nodes, trace })
  await until(() => startsOf(trace).includes('a2'))
  await ada.call('POST', `/v1/jobs/${cancelled.id}/cancel`)
  appendFileSync(trace, 'go on\n')
  expect(await ada.summary(await ada.run('graph', { nodes, trace }))).toMatchObject({ aSum: 21 })
})

test('a full cache is trimmed at once, and a running job keeps the files that it took from there', async () => {
  const own = await startCluster(scratchDir(), { PROBEMILL_CACHE_MAX_MB: '0.0001' })
  const [api] = await Promise.all([own.api({}, { main }), own.worker({}, { main })])
  const [client, trace] = [await clientOf(api.url), newTrace()]
  const nodes = [shardedSample('a'), { name: 'late', needs: [0], until: 'go on' }]
  const job = await client.submit('graph', { nodes, trace })
  const metrics = async () => (await client.call('GET', '/metrics')).bytes.toString()
  await until(async () => /^probemill_cache_evictions_total 1$/m.test(await metrics()))
  expect(readdirSync(join(own.dataDir, 'cache'))).toEqual([])
  expect(await metrics()).toMatch(/^probemill_cache_bytes 0$/m)
  appendFileSync(trace, 'go on\n')
  expect(await client.summary(await client.wait(job))).toMatchObject({ late: 63 })
})

test('a job goes on if its record, from another version, opens with tasks that now wait or have moved', async () => {
  const own = await startCluster(scratchDir(), { PROBEMILL_CONCURRENCY: '1', PROBEMILL_LOCK_SECONDS: '1' })
  const client = await clientOf((await own.api({}, { main })).url)
  const nodes = [
    { name: 'a', value: 1, stage: 'count' },
    { name: 'b', stage: 'count', needs: [0] },
    { name: 'c', needs: [1] },
  ]
  const job = await client.submit('graph', { nodes, trace: newTrace() })
  const path = join(own.dataDir, 'jobs', job.id, 'request.json')
  const { checksum: _checksum, ...record } = JSON.parse(readFileSync(path, 'utf8'))
  const scan = { name: 'count', stage: 'count', bytes: 1 }
  writeFileSync(
    path,
    JSON.stringify({ ...record, tasks: [scan, scan, scan, scan, { name: 'write', stage: 'analyze' }] }),
  )
  await wipeRedis(own.redis.url)
  await own.worker({}, { main })
  expect(await client.summary(await client.wait(job))).toMatchObject({ a: 1, b: 3, c: 9 })
})

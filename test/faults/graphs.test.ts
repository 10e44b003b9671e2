// Faults in the middle of graphs that grow at run time. Every job must end with the result of an undisturbed run.
import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { allNodes, plainSums, randomGraph, readTrace, startedEarly, withGraphJob } from '../support/graphs.js'
import { startCluster, until, wipeRedis } from '../support/processes.js'
import { scratchDir } from '../support/scratch.js'
import { clientOf } from '../support/service.js'

let cluster, main, client, worker

beforeAll(async () => {
  main = withGraphJob(scratchDir())
  cluster = await startCluster(scratchDir(), { PROBEMILL_LOCK_SECONDS: '1', PROBEMILL_CONCURRENCY: '1' })
  client = await clientOf((await cluster.api({}, { main })).url)
  worker = await cluster.worker({}, { main })
})

const FAULTS = {
  async 'a killed worker'() {
    await worker.stop('SIGKILL')
    worker = await cluster.worker({}, { main })
  },
  'a wiped Redis': () => wipeRedis(cluster.redis.url),
  'a killed Redis': () => process.kill(cluster.redis.pid(), 'SIGKILL'),
}

test.each(Object.keys(FAULTS).map((fault, seed) => [fault, seed + 10]))(
  '%s, at several points of a random graph',
  async (fault, seed) => {
    const nodes = randomGraph(seed, { size: 10, milliseconds: 60 })
    const trace = join(scratchDir(), 'trace')
    const total = allNodes(nodes).length
    const job = await client.submit('graph', {
      nodes: [...nodes, { name: 'last', until: 'go on', needs: [...nodes.keys()] }],
      trace,
    })
    for (const share of [0.2, 0.6, 0.9]) {
      await until(() => readTrace(trace).filter(({ event }) => event === 'end').length >= share * total)
      await until(async () => (await client.call('GET', '/readyz')).status === 200)
      await FAULTS[fault]()
    }
    appendFileSync(trace, 'go on\n')
    const ended = await client.wait(job)
    expect(ended).toMatchObject({ error: null, progress: { tasksDone: total + 1 } })
    expect(await client.summary(job)).toMatchObject(plainSums(nodes))
    expect(startedEarly(nodes, readTrace(trace))).toEqual([])
    // Only a task that was running at a fault, one in each of three stages, may have run again.
    expect(readTrace(trace).filter(({ event }) => event === 'start').length).toBeLessThanOrEqual(
      total + 1 + 3 * 3,
    )
  },
)

test('when the worker that computes a shared task dies, one that waited for it takes over', async () => {
  await until(async () => (await client.call('GET', '/readyz')).status === 200)
  const trace = join(scratchDir(), 'trace')
  const request = { nodes: [{ name: 'shared', cached: true, value: 4, until: 'go on' }], trace }
  const first = await client.submit('graph', request)
  await until(() => readTrace(trace).length === 1)
  const second = await client.submit('graph', request)
  await FAULTS['a killed worker']()
  await client.call('POST', `/v1/jobs/${first.id}/cancel`)
  appendFileSync(trace, 'go on\n')
  expect(await client.summary(await client.wait(second))).toMatchObject({ shared: 4 })
})

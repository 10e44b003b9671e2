// Jobs that the release had counted, and not finished, when it was stopped for an upgrade.
import { readFileSync } from 'node:fs'
import { parse } from 'csv-parse/sync'
import { expect, test } from 'vitest'
import { verifyDataDirectory } from '../../src/store/verify.js'
import { startCluster, until } from '../support/processes.js'
import { halfDonePath, unpackDirectory, unpackRedis } from '../support/recording.js'
import { scratchDir } from '../support/scratch.js'
import { clientOf } from '../support/service.js'

const { jobs, directory, redis } = JSON.parse(readFileSync(halfDonePath('692460c'), 'utf8'))

test('the recording has finished tasks of each job, its waiting flow, and no outcome', () => {
  for (const { id, tables } of jobs) {
    const paths = Object.keys(directory).filter((path) => path.startsWith(`jobs/${id}/`))
    expect(paths.join('\n')).toContain('/task-0-0.1.0/task.json')
    expect(paths.join('\n')).not.toContain('outcome.json')
    expect(redis.some(([, key, ...words]) => key.endsWith(':prioritized') && words.join().includes(id))).toBe(
      true,
    )
    expect(Object.keys(tables).length).toBeGreaterThan(0)
  }
})

test.each([
  ['the queues that it left', redis],
  ['an empty Redis', []],
])('with %s, they are planned again and give the tables that the release gave', async (_, commands) => {
  const cluster = await startCluster(scratchDir(), { PROBEMILL_LOCK_SECONDS: '2' })
  unpackDirectory(directory, cluster.dataDir)
  await unpackRedis(commands, cluster.redis.url)
  expect((await verifyDataDirectory(cluster.dataDir, () => {})).damaged).toBe(0)
  const [api] = await Promise.all([cluster.api(), cluster.worker()])
  const client = await clientOf(api.url)
  for (const job of jobs) {
    expect((await client.wait(job)).error).toBe(null)
    // Columns may have been added.
    for (const [name, text] of Object.entries<string>(job.tables))
      expect(parse(await client.artifact(job, name), { columns: true })).toMatchObject(
        parse(text, { columns: true }),
      )
  }
  const waiting = /^probemill_(queue_depth|tasks_blocked|tasks_running).* [1-9]/m
  await until(async () => !waiting.test((await client.call('GET', '/metrics')).bytes.toString()))
})

// Redis as a facility's IT runs it: on TCP, with users and passwords, a memory cap, replicas and TLS.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { createServer as createHttpServer } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { createServer as createTlsServer } from 'node:tls'
import { Redis } from 'ioredis'
import { afterEach, expect, test } from 'vitest'
import { findRedisBinary } from '../../src/queue/redis-binary.js'
import { TINY_SIMULATION } from '../support/experiment.js'
import { startProbemill, stopAll, until } from '../support/processes.js'
import { scratchDir } from '../support/scratch.js'
import { startService } from '../support/service.js'

const cleanUps = []
afterEach(async () => {
  await stopAll()
  for (const cleanUp of cleanUps.splice(0)) cleanUp()
})

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  cleanUps.push(() => server.close())
  return server.address().port
}

async function startRedis() {
  const placeholder = createServer()
  const port = await listening(placeholder)
  await once(placeholder.close(), 'close')
  const { path, environment } = await findRedisBinary(() => {})
  const flags = ['--port', `${port}`, '--bind', '127.0.0.1', '--save', '', '--repl-diskless-sync', 'no']
  const server = spawn(path, flags, { cwd: scratchDir(), env: environment, stdio: 'ignore' })
  const admin = new Redis(port, '127.0.0.1').on('error', () => {})
  cleanUps.push(() => (admin.disconnect(), server.kill('SIGKILL')))
  await admin.ping()
  return { port, admin, server, url: `redis://127.0.0.1:${port}` }
}

/** Stands for the DNS name of a hosted Redis: new connections go to `target`, and old ones stay where they are. */
async function startAddress(target) {
  const address = { target, url: '' }
  const port = await listening(
    createServer((client) => {
      const server = connect(address.target.port, '127.0.0.1')
      for (const socket of [client, server])
        socket.on('error', () => {}).on('close', () => [client, server].forEach((one) => one.destroy()))
      client.pipe(server).pipe(client)
    }),
  )
  return Object.assign(address, { url: `redis://127.0.0.1:${port}` })
}

const untilReadiness = (service, status) =>
  until(async () => (await service.call('GET', '/readyz')).status === status, `/readyz ${status}`, 20)
const statusOf = async (service, job) => (await service.get(`/v1/jobs/${job.id}?wait=30`)).status

/** Commands that Redis ran or refused in a second. */
async function commandRate({ admin }) {
  await admin.config('RESETSTAT')
  await sleep(1000)
  const counts = (await admin.info('commandstats')).matchAll(/calls=(\d+)/g)
  return [...counts].reduce((sum, [, count]) => sum + Number(count), 0)
}

/** An API with a job in the queue, which a worker that is started later must do. */
async function startWithWaitingJob(REDIS_URL) {
  const env = { REDIS_URL, PROBEMILL_DATA_DIR: scratchDir(), PROBEMILL_LOCK_SECONDS: '2' }
  const service = await startService(env, ['--stages', 'count,report'])
  const job = await service.submit('simulate', TINY_SIMULATION)
  return { service, job, startWorker: () => startProbemill('worker', env) }
}

test('after a failover the service is not ready until it has found the new primary, and then jobs run', async () => {
  const [first, second] = [await startRedis(), await startRedis()]
  await second.admin.replicaof('127.0.0.1', first.port)
  const address = await startAddress(first)
  const { service, job, startWorker } = await startWithWaitingJob(address.url)
  await until(async () => (await second.admin.info('replication')).includes('master_link_status:up'))

  await second.admin.replicaof('NO', 'ONE')
  await first.admin.replicaof('127.0.0.1', second.port)
  await startWorker()
  expect((await service.call('GET', '/readyz')).status).toBe(503)
  expect((await service.call('POST', '/v1/jobs/simulate', { json: TINY_SIMULATION })).status).toBe(503)
  expect(await commandRate(first)).toBeLessThan(2000)

  address.target = second
  await untilReadiness(service, 200)
  expect(await statusOf(service, job)).toBe('succeeded')
  expect((await service.run('simulate', TINY_SIMULATION)).status).toBe('succeeded')
  expect(service.process.logged('Redis refuses writes')[0].reason).toMatch(/^READONLY/)
})

test('jobs run after a failover in which the old primary only goes silent', async () => {
  const [first, second] = [await startRedis(), await startRedis()]
  const address = await startAddress(first)
  const service = await startService({ REDIS_URL: address.url })
  await service.run('simulate', TINY_SIMULATION)
  first.server.kill('SIGSTOP')
  await untilReadiness(service, 503)
  address.target = second
  await untilReadiness(service, 200)
  const job = await service.submit('simulate', TINY_SIMULATION)
  expect((await service.get(`/v1/jobs/${job.id}?wait=60`)).status).toBe('succeeded')
})

test('at maxmemory the service is not ready, and it goes on when there is room', async () => {
  const redis = await startRedis()
  const { service, job, startWorker } = await startWithWaitingJob(redis.url)
  await redis.admin.config('SET', 'maxmemory', 1)
  const worker = await startWorker()
  expect((await service.call('GET', '/readyz')).body.code).toBe('REDIS_UNAVAILABLE')
  expect((await service.call('POST', '/v1/jobs/simulate', { json: TINY_SIMULATION })).status).toBe(503)
  expect(await commandRate(redis)).toBeLessThan(2000)
  expect(worker.logged('Redis refuses writes').map(({ reason }) => reason)).toEqual([
    expect.stringMatching(/^OOM/),
  ])

  await redis.admin.config('SET', 'maxmemory', 0)
  await untilReadiness(service, 200)
  expect(await statusOf(service, job)).toBe('succeeded')
  expect((await service.run('simulate', TINY_SIMULATION)).status).toBe('succeeded')
})

test.each([
  ['no channels', ['+@all']],
  ['no dangerous commands, nor pub/sub', ['+@all', '-@dangerous', '-@pubsub']],
])('a user with %s, and a "/" in its password, gets jobs done and webhooks sent', async (_, rules) => {
  const { admin, port } = await startRedis()
  await admin.acl('SETUSER', 'lab', 'on', '>a/b+c=', '~probemill-*', 'resetchannels', ...rules)
  const calls = []
  const hook = `127.0.0.1:${await listening(createHttpServer(({ url }, answer) => answer.end(`${calls.push(url)}`)))}`
  const service = await startService({
    REDIS_URL: `redis://lab:a/b+c=@127.0.0.1:${port}`,
    PROBEMILL_WEBHOOK_HOSTS: hook,
    PROBEMILL_WEBHOOK_SECRET: `whsec_${'A'.repeat(32)}`,
  })
  const job = await service.submit('simulate', { ...TINY_SIMULATION, webhook: `http://${hook}/done` })
  expect(await statusOf(service, job)).toBe('succeeded')
  await until(() => calls.length > 0, 'the webhook', 20)
  expect([calls, (await service.get('/v1/jobs')).items.length]).toEqual([['/done'], 1])
  expect(service.process.logs.filter(({ msg }) => msg.includes('may not use channels'))).toHaveLength(1)
})

test('a wrong password is named as the reason, and is in no line of the log', async () => {
  const { admin, port } = await startRedis()
  await admin.config('SET', 'requirepass', 'right')
  const service = await startService({
    REDIS_URL: `redis://:hunter2/x@127.0.0.1:${port}`,
    PROBEMILL_LOG_LEVEL: 'debug',
  })
  expect((await service.call('GET', '/readyz')).status).toBe(503)
  await until(() => service.process.logged('BullMQ reported an error').length > 0)
  expect(service.process.logged('Redis cannot be reached')[0].reason).toContain('WRONGPASS')
  await service.process.stop()
  expect(JSON.stringify(service.process.logs) + service.process.stderr).not.toContain('hunter2')
})

test('rediss:// sends the name of the server', async () => {
  const names = new Set()
  const SNICallback = (name, refuse) => (names.add(name), refuse(new Error('There is no certificate.')))
  const port = await listening(createTlsServer({ SNICallback }))
  await startProbemill('api', { REDIS_URL: `rediss://localhost:${port}`, PROBEMILL_DATA_DIR: scratchDir() })
  expect([...names]).toEqual(['localhost'])
})

import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { afterAll, expect, test } from 'vitest'
import { TINY_SIMULATION } from '../support/experiment.js'
import { isAlive, startCluster, until } from '../support/processes.js'
import { scratchDir } from '../support/scratch.js'
import { clientOf } from '../support/service.js'

const built = (path) => JSON.stringify(pathToFileURL(resolve('dist', path)).href)
const sandboxPids = []
afterAll(() => sandboxPids.filter(isAlive).forEach((pid) => process.kill(pid, 'SIGKILL')))

/** A worker that starts one sandbox, prints its pid, and is killed `delay` ms later. */
const dyingWorker = (delay) => `
  import { subscribe } from 'node:diagnostics_channel'
  import { rmSync, writeSync } from 'node:fs'
  import { taskSandboxes } from ${built('workers/task-sandboxes.js')}
  subscribe('child_process', ({ process: child }) => child.once('spawn', () => {
    writeSync(1, String(child.pid))
    rmSync(process.cwd(), { recursive: true })
    setTimeout(() => process.kill(process.pid, 'SIGKILL'), ${delay})
  }))
  await taskSandboxes({ dataDir: ${JSON.stringify(scratchDir())}, taskMemoryMb: 4096 }).warmUp()
  setInterval(() => {}, 1000)`

test.each([0, 30, 100, 200, 400])(
  'a sandbox ends when its worker is killed %d ms after the fork, and its working directory is gone',
  async (delay) => {
    const worker = spawn(process.execPath, ['--input-type=module', '-e', dyingWorker(delay)], {
      cwd: scratchDir(),
      stdio: ['ignore', 'pipe', 'ignore'],
    })
    const exited = once(worker, 'exit')
    const pid = Number(await once(worker.stdout, 'data'))
    sandboxPids.push(pid)
    expect(await exited).toEqual([null, 'SIGKILL'])
    await until(() => !isAlive(pid), 'the sandbox to end', 10)
  },
)

test('a worker whose working directory is gone still runs tasks, under their memory cap', async () => {
  const cluster = await startCluster(scratchDir())
  const cwd = scratchDir()
  const [api, worker] = await Promise.all([
    cluster.api(),
    cluster.worker({ PROBEMILL_TASK_MEMORY_MB: '160' }, { cwd }),
  ])
  const client = await clientOf(api.url)
  await client.run('simulate', TINY_SIMULATION)
  rmSync(cwd, { recursive: true })
  process.kill(worker.logged('Task started')[0].sandboxPid, 'SIGKILL')
  expect((await client.run('simulate', TINY_SIMULATION)).status).toBe('succeeded')
  const large = await client.submit('simulate', { references: 20_000, length: 500, reads: 1_000_000 })
  expect((await client.wait(large)).error?.code).toBe('TASK_OUT_OF_MEMORY')
})

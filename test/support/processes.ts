// Real processes of the built service, for tests, benchmarks and scripts alike. `npm run build` must have run.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { Redis } from 'ioredis'
import { startPrivateRedis } from '../../src/queue/private-redis.js'

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url))
const READY = { serve: ['API', 'worker'], api: ['API'], worker: ['worker'] }

const stoppers = new Set<() => Promise<unknown>>()

/** Ends every process that was started here. */
export async function stopAll() {
  for (const stop of [...stoppers].reverse()) await stop()
  stoppers.clear()
}

/** Returns what `check` returns, once that is truthy. */
export async function until(check, what = check.toString(), seconds = 100) {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; await sleep(20)) {
    const result = await check()
    if (result) return result
  }
  throw new Error(`Gave up waiting for ${what}`)
}

export function isAlive(pid) {
  try {
    // In a container, nothing may be there to collect an orphan that has ended.
    return (
      process.kill(pid, 0) &&
      !(process.platform === 'linux' && /\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8')))
    )
  } catch {
    return false
  }
}

/** Starts `probemill COMMAND` with these settings and no others. `prefix` is a command to run it under, such as taskset. */
export function spawnProbemill(command, env, { args = [], prefix = [], main = MAIN, cwd = '.' } = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(PROBEMILL_|REDIS_URL$|HOST$|PORT$)/.test(name),
  )
  const [program, ...rest] = [...prefix, process.execPath, main, command, ...args]
  const child = spawn(program, rest, {
    env: { ...Object.fromEntries(inherited), PORT: '0', ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    cwd,
  })
  const exited = once(child, 'close').then(([code, signal]) => code ?? signal)
  const started = {
    pid: child.pid,
    /** The exit code, or the signal. */
    exited,
    hasExited: () => child.exitCode !== null || child.signalCode !== null,
    logs: [],
    stderr: '',
    url: '',
    logged: (message) => started.logs.filter(({ msg }) => msg === message),
    stop(signal = 'SIGTERM') {
      child.kill(signal)
      return exited
    },
  }
  createInterface(child.stdout).on(
    'line',
    (line) => line.endsWith('}') && started.logs.push(JSON.parse(line)),
  )
  child.stderr.on('data', (chunk) => (started.stderr += chunk))
  stoppers.add(async () => {
    const force = setTimeout(() => child.kill('SIGKILL'), 3000)
    await started.stop().finally(() => clearTimeout(force))
  })
  return started
}

/** The same, and waits until it is ready. */
export async function startProbemill(command, env, options?) {
  const started = spawnProbemill(command, env, options)
  await until(() => {
    if (started.hasExited()) throw new Error(`probemill ${command} ended: ${started.stderr}`)
    return READY[command].every((part) => started.logged(`The ${part} is ready`).length > 0)
  }, `probemill ${command}`)
  started.url = started.logged('The API is ready')[0]?.url
  return started
}

/** A private Redis for several processes to share. Started again on the same folder, it has the same URL and data. */
export async function startOwnRedis(folder) {
  const pids = []
  const redis = await startPrivateRedis(folder, {
    info: (fields) => fields.redisPid && pids.push(fields.redisPid),
    warn() {},
  })
  const stop = () => (stoppers.delete(stop), redis.stop())
  stoppers.add(stop)
  return { url: redis.url, pid: () => pids.at(-1), stop }
}

export async function wipeRedis(url) {
  const redis = new Redis(url.replace('unix://', ''))
  await redis.flushall().finally(() => redis.disconnect())
}

/** A Redis and a data directory under `root`, on which any number of API and worker processes can be started. */
export async function startCluster(root, shared = {}) {
  const redisDir = join(root, 'redis')
  const dataDir = join(root, 'data')
  const redis = await startOwnRedis(redisDir)
  const env = { REDIS_URL: redis.url, PROBEMILL_DATA_DIR: dataDir, ...shared }
  return {
    redis,
    redisDir,
    dataDir,
    api: (more = {}, options?) => startProbemill('api', { ...env, ...more }, options),
    worker: (more = {}, options?) => startProbemill('worker', { ...env, ...more }, options),
  }
}

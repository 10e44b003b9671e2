import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { lstat, mkdir, realpath, rm } from 'node:fs/promises'
import { connect } from 'node:net'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Logger } from 'pino'
import { SetupError } from '../core/service-errors.js'
import { hashOf } from '../store/ids.js'
import type { Executable } from '../tools/find-program.js'
import { findRedisBinary } from './redis-binary.js'

/** Linux allows 108 bytes and macOS 104, each with the closing zero. */
const LONGEST_SOCKET_PATH = 103
const PREDECESSOR_WAIT_MS = 5000
const RESTART_PAUSE_MS = 500

// The shell becomes Redis, and leaves behind a watcher of our end of a pipe, which closes however this process ends.
const UNTIL_PARENT_ENDS = 'exec 3<&0; (read -r _ <&3; kill $$) >/dev/null 2>&1 & exec "$@" 3<&- </dev/null'

export interface PrivateRedis {
  url: string
  stop(): Promise<void>
}

/** The same for one folder each time, so that a second server on it is noticed. */
async function socketFor(folder: string): Promise<string> {
  const user = process.getuid?.()
  const name = join(`probemill-${hashOf(`${user}`, await realpath(folder)).slice(0, 16)}`, 'redis.sock')
  const socket = join(Buffer.byteLength(join(tmpdir(), name)) > LONGEST_SOCKET_PATH ? '/tmp' : tmpdir(), name)
  await mkdir(dirname(socket), { recursive: true, mode: 0o700 })
  const stats = await lstat(dirname(socket))
  if (!stats.isDirectory() || stats.uid !== user || stats.mode & 0o077)
    throw new SetupError(
      `${dirname(socket)} is not this user's alone, so Redis cannot listen there. Remove it, or set TMPDIR.`,
    )
  return socket
}

function answersPing(socket: string): Promise<boolean> {
  return new Promise((resolve) => {
    const client = connect(socket, () => client.write('PING\r\n'))
    const answer = (isUp: boolean): void => {
      client.destroy()
      resolve(isUp)
    }
    client.once('data', (reply) => answer(reply.toString().startsWith('+PONG')))
    client.on('error', () => answer(false)).once('close', () => answer(false))
    client.setTimeout(1000, () => answer(false))
  })
}

/** The Redis of a server that has just been killed takes a moment to follow it. */
async function waitUntilVacant(socket: string): Promise<void> {
  const deadline = Date.now() + PREDECESSOR_WAIT_MS
  while (await answersPing(socket)) {
    if (Date.now() > deadline)
      throw new SetupError(
        `Another \`probemill serve\` is using this data directory. Stop it, or join it with REDIS_URL=unix://${socket}`,
      )
    await sleep(50)
  }
}

function isRunning(child: ChildProcess): boolean {
  return child.exitCode === null && child.signalCode === null
}

async function launch(binary: Executable, folder: string, socket: string): Promise<ChildProcess> {
  await mkdir(folder, { recursive: true })
  await mkdir(dirname(socket), { recursive: true, mode: 0o700 })
  const options = {
    port: '0',
    unixsocket: socket,
    unixsocketperm: '700',
    dir: folder,
    appendonly: 'yes',
    save: '',
    'maxmemory-policy': 'noeviction',
  }
  const flags = Object.entries(options).flatMap(([name, value]) => [`--${name}`, value])
  // Detached, so that Ctrl-C reaches only the service, which still needs Redis while it drains.
  const child = spawn('/bin/sh', ['-c', UNTIL_PARENT_ENDS, 'sh', binary.path, ...flags], {
    detached: true,
    env: { PATH: process.env.PATH, ...binary.environment },
  })
  let output = ''
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk: Buffer) => (output = (output + chunk.toString()).slice(-1000)))
  await once(child, 'spawn')
  while (!(await answersPing(socket))) {
    if (!isRunning(child)) throw new SetupError(`The private Redis did not start:\n${output.trim()}`)
    await sleep(10)
  }
  return child
}

/** Starts a Redis that keeps its files in `folder`, restarts it if it dies, and takes it along when this process ends. */
export async function startPrivateRedis(
  folder: string,
  log: Pick<Logger, 'info' | 'warn'>,
): Promise<PrivateRedis> {
  const binary = await findRedisBinary((cache) =>
    log.info(`There is no redis-server on PATH, so the system's package is being unpacked into ${cache}`),
  )
  await mkdir(folder, { recursive: true })
  const socket = await socketFor(folder)
  await waitUntilVacant(socket)
  const url = `unix://${socket}`

  const start = async (): Promise<ChildProcess> => {
    const started = await launch(binary, folder, socket).catch(async (error: unknown) => {
      // Its files may be damaged or from another version, and all that they hold can be rebuilt.
      log.warn({ err: error }, 'Starting the private Redis afresh')
      await rm(folder, { recursive: true, force: true })
      return launch(binary, folder, socket)
    })
    log.info({ redisPid: started.pid, redisUrl: url }, 'The private Redis is ready')
    return started
  }

  let child = await start()
  let isStopping = false
  const supervise = async (): Promise<void> => {
    while (!isStopping) {
      if (isRunning(child)) await once(child, 'exit')
      if (isStopping) return
      log.warn('The private Redis ended, and is being restarted')
      await sleep(RESTART_PAUSE_MS)
      child = await start().catch(() => child)
      if (isStopping) child.kill()
    }
  }
  const supervision = supervise()

  return {
    url,
    async stop() {
      isStopping = true
      const exit = isRunning(child) ? once(child, 'exit') : undefined
      child.kill()
      // Redis refuses to end while it cannot write its log, as on a full disk.
      const force = setTimeout(() => child.kill('SIGKILL'), 2000)
      await Promise.all([exit, supervision])
      clearTimeout(force)
      await rm(dirname(socket), { recursive: true, force: true })
    },
  }
}

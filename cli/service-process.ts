import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { type Logger, pino } from 'pino'
import { messageOf } from '../src/core/errors.js'
import { SetupError } from '../src/core/service-errors.js'
import { SETTINGS, type Settings } from '../src/core/settings.js'
import { VERSION } from '../src/core/version.js'
import type { Stage } from '../src/core/summary.js'
import { loadAllJobTypes } from '../src/engine/registry.js'
import { startPrivateRedis } from '../src/queue/private-redis.js'
import { startRecovery } from '../src/queue/recovery.js'
import { connectService, type Service } from '../src/queue/service.js'
import { damageLogger } from '../src/store/damage.js'
import { openDataDirectory, REDIS_FOLDER } from '../src/store/data-directory.js'

/** After the drain's deadline, the time left for handing tasks back. */
const HAND_BACK_MS = 3000

export interface Parts {
  api: boolean
  /** Null for no worker. */
  stages: Stage[] | null
}

interface Running {
  url?: string
  stop(deadline: AbortSignal): Promise<void>
}

/** Resolves at the first SIGTERM or SIGINT, with a signal that aborts at the deadline or at a second one. */
function untilToldToStop(drainSeconds: number): Promise<AbortSignal> {
  const deadline = new AbortController()
  let firstAt: number | undefined
  return new Promise((resolve) => {
    const onSignal = (): void => {
      firstAt ??= Date.now()
      // npm passes on a Ctrl-C that this process has had from the terminal too.
      if (Date.now() - firstAt > 500) deadline.abort()
      setTimeout(() => deadline.abort(), drainSeconds * 1000)
      resolve(deadline.signal)
    }
    process.on('SIGTERM', onSignal).on('SIGINT', onSignal)
  })
}

/** Job definitions read these from the environment, here and in the sandboxes, and they may have come as flags. */
async function useJobSettings({ detectors, shardMb }: Settings): Promise<void> {
  process.env[SETTINGS.detectors.variable] = detectors
  process.env[SETTINGS.shardMb.variable] = `${shardMb}`
  await loadAllJobTypes().catch((error: unknown) => {
    throw new SetupError(messageOf(error))
  })
}

function startParts(service: Service, { api, stages }: Parts): Promise<Running[]> {
  const starting: Promise<Running>[] = []
  if (stages)
    starting.push(import('../workers/worker.js').then(({ startWorker }) => startWorker(service, stages)))
  if (api) starting.push(import('../api/server.js').then(({ startApi }) => startApi(service)))
  return Promise.all(starting)
}

async function drain(running: Running[], deadline: AbortSignal, log: Logger): Promise<void> {
  log.info('Draining')
  const overdue = new Promise((resolve) => deadline.addEventListener('abort', resolve)).then(() =>
    sleep(HAND_BACK_MS),
  )
  await Promise.race([Promise.all(running.map((part) => part.stop(deadline))), overdue])
}

/** Runs until a signal tells it to stop, then ends the process. */
export async function runService(settings: Settings, parts: Parts): Promise<never> {
  if (!settings.redisUrl && !(parts.api && parts.stages))
    throw new SetupError(
      'Set REDIS_URL to the Redis that the API and the workers share, or use `probemill serve`, which brings its own.',
    )
  if (parts.api) (await import('../api/access.js')).checkBinding(settings)
  if (settings.detectors) await useJobSettings(settings)
  const log = pino({
    level: settings.logLevel,
    timestamp: pino.stdTimeFunctions.isoTime,
    // An error of ioredis carries its command, and the one that logs in has the password.
    redact: { paths: ['err.command.args', 'err.previousErrors'], remove: true },
    formatters: { level: (level) => ({ level }) },
  })
  const data = await openDataDirectory(settings, damageLogger(log))
  log.info({ version: VERSION, dataDir: settings.dataDir, directoryId: data.id }, 'Starting')
  const redis = settings.redisUrl
    ? undefined
    : await startPrivateRedis(join(settings.dataDir, REDIS_FOLDER), log)
  const stopping = untilToldToStop(settings.drainSeconds)
  const service = await connectService(settings, data, settings.redisUrl ?? redis!.url, log)
  const running = await startParts(service, parts)
  const stopRecovery = startRecovery(service)
  const url = running.find((part) => part.url)?.url
  if (url && process.stderr.isTTY)
    process.stderr.write(`\nProbemill is at ${url}, and its API is described at ${url}/docs\n\n`)

  const deadline = await stopping
  stopRecovery()
  await drain(running, deadline, log)
  service.broker.close()
  await redis?.stop()
  log.info('Stopped')
  process.exit(0)
}

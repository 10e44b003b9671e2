import { setMaxListeners } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { type Job, Worker, type WorkerOptions } from 'bullmq'
import type { Stage } from '../src/core/summary.js'
import { isRefusal, ROOT_QUEUE, WEBHOOK_QUEUE } from '../src/queue/broker.js'
import { repeatChore } from '../src/queue/chores.js'
import { type DeliveryData, isOfEarlierFlow, type TaskData } from '../src/queue/flows.js'
import type { Service } from '../src/queue/service.js'
import { limitingCache } from './cache-limit.js'
import { sweeping } from './sweep.js'
import { TaskRun } from './task-run.js'
import { taskSandboxes } from './task-sandboxes.js'
import { deliverWebhook } from './webhooks.js'

const WEBHOOKS_AT_ONCE = 16
/** A profile's first tasks are those of a treated and an untreated file. */
const WARM_SANDBOXES = 2
const RETRY_MS = 500

export interface RunningWorker {
  /** Takes no more tasks, lets those that run go on until `deadline` aborts, then hands them back. */
  stop(deadline: AbortSignal): Promise<void>
}

async function workerOptions({ broker, settings }: Service): Promise<WorkerOptions> {
  return {
    connection: broker.connect(),
    prefix: broker.prefix,
    // Locks can be short: this process only supervises, so nothing keeps it from renewing them.
    lockDuration: settings.lockSeconds * 1000,
    stalledInterval: Math.ceil((settings.lockSeconds * 1000) / 4),
    // `TaskRun` keeps this count, because only it can record the job's failure.
    maxStalledCount: 2 ** 30,
    runRetryDelay: RETRY_MS,
    // If its check is refused, a BullMQ worker never starts.
    skipVersionCheck: await broker.refusesInfo(),
  }
}

/** BullMQ waits after a lost connection. After a refusal, as from a replica, it would ask again at once, for ever. */
async function rest(worker: Worker): Promise<void> {
  if (worker.isPaused()) return
  await worker.pause(true)
  await sleep(RETRY_MS)
  if (!worker.closing) await worker.resume()
}

/** Takes the tasks of `stages`. Every worker also delivers webhooks and applies retention. */
export async function startWorker(service: Service, stages: readonly Stage[]): Promise<RunningWorker> {
  const { data, flows, log, settings } = service
  const sandboxes = taskSandboxes(settings)
  await sandboxes.warmUp(Math.min(settings.concurrency, WARM_SANDBOXES))
  const drain = new AbortController()
  setMaxListeners(0, drain.signal)
  const running = new Set<Promise<void>>()
  const track = (work: Promise<void>): Promise<void> => {
    running.add(work)
    return work.finally(() => running.delete(work))
  }

  const runTask = async (stage: Stage, queued: Job<TaskData>): Promise<void> => {
    await flows.passTurn(stage, queued.data).catch(() => undefined)
    if (isOfEarlierFlow(queued) || !(await data.jobs.isUnfinished(queued.data))) return
    await new TaskRun(service, sandboxes, queued, drain.signal).run()
  }

  const options = await workerOptions(service)
  const workers = [
    ...stages.map(
      (stage) =>
        new Worker<TaskData>(stage, (queued) => track(runTask(stage, queued)), {
          ...options,
          concurrency: settings.concurrency,
        }),
    ),
    new Worker(ROOT_QUEUE, () => Promise.resolve(), options),
    new Worker<DeliveryData>(
      WEBHOOK_QUEUE,
      (queued) => track(deliverWebhook(service, queued.data, drain.signal)),
      {
        ...options,
        concurrency: WEBHOOKS_AT_ONCE,
      },
    ),
  ]
  for (const worker of workers) {
    // These are outages, which the broker reports, and lost locks, which only make a task run twice.
    worker.on('error', (error) => {
      log.debug({ err: error, queue: worker.name }, 'BullMQ reported an error')
      if (isRefusal(error)) void rest(worker as Worker)
    })
  }
  const stopSweeping = repeatChore(service, sweeping(service))
  const stopLimiting = repeatChore(service, limitingCache(service))
  const stopAnnouncing = await service.stages.announce(stages)
  log.info({ stages, concurrency: settings.concurrency }, 'The worker is ready')

  return {
    async stop(deadline) {
      stopSweeping()
      stopLimiting()
      stopAnnouncing()
      if (deadline.aborted) drain.abort()
      deadline.addEventListener('abort', () => drain.abort())
      const closed = Promise.all(workers.map((worker) => worker.close()))
      // Without Redis, BullMQ would wait for it to come back. The results are safe in the data directory.
      if (service.broker.redis.status === 'ready') await closed
      else await Promise.allSettled(running)
      await sandboxes.close()
    },
  }
}

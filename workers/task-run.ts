import { utimes } from 'node:fs/promises'
import { join } from 'node:path'
import { type Job, WaitingError } from 'bullmq'
import type { Logger } from 'pino'
import { diskFull, isDiskFull, ServiceError } from '../src/core/service-errors.js'
import type { TaskProgress } from '../src/engine/definition.js'
import { TASK_ATTEMPTS, type TaskData } from '../src/queue/flows.js'
import { endJob } from '../src/queue/lifecycle.js'
import type { Service } from '../src/queue/service.js'
import type { TaskResult } from '../src/queue/statistics.js'
import { checkContents } from '../src/store/content-checks.js'
import { removeLocal } from '../src/store/disk-storage.js'
import type { TaskRecord } from '../src/store/job-work.js'
import type { JobError, JobRecord } from '../src/store/records.js'
import type { TaskListener, TaskSandboxes } from './task-sandboxes.js'
import { RESULT_FOLDER } from './task-protocol.js'

/** How many workers may die with one task before the task is taken to be the cause. */
const MOST_LOST_WORKERS = 20
const HEARTBEAT_MS = 10_000

function readsOf(record: TaskRecord | undefined): number | undefined {
  return record && 'count' in record && 'reads' in record.count ? record.count.reads.seen : undefined
}

/** One run of one task of a job, from the worker's side. Every part of it can safely happen twice. */
export class TaskRun implements TaskListener {
  private readonly index: number
  private readonly log: Logger
  private readonly startedAt = Date.now()
  private readonly stop = new AbortController()
  private timeLimit: NodeJS.Timeout | undefined
  private readsReported = 0

  constructor(
    private readonly service: Service,
    private readonly sandboxes: TaskSandboxes,
    private readonly job: JobRecord,
    private readonly queued: Job<TaskData>,
  ) {
    this.index = queued.data.index
    this.log = service.log.child({
      jobId: job.id,
      requestId: job.requestId,
      task: this.index,
      stage: queued.queueName,
    })
  }

  /** `drain` aborts when the worker must hand its tasks back. Throws to have BullMQ try again. */
  async run(drain: AbortSignal): Promise<void> {
    try {
      const error = await this.perform(drain)
      if (error) await this.fail(error)
    } catch (error) {
      await this.handle(error, drain)
    }
  }

  private async perform(drain: AbortSignal): Promise<JobError | null> {
    const { job, index, service } = this
    const work = service.data.jobs.work(job)
    let record = await work.task(index)
    if (!record) {
      // An earlier task ran before an upgrade, was dropped as damaged, or could not even record its failure.
      // Recovery queues the job again.
      if (job.tasks[index]!.stage !== 'count' && !(await work.tasksBefore(index))) return null
      const error = await this.runInSandbox(drain)
      if (error) return error
      record = await work.task(index)
      if (!record) throw new Error('The result of the task could not be stored.')
      await this.noteSuccess(record)
    }
    await this.report({ fraction: 1, reads: readsOf(record) }, true)
    if (index === job.tasks.length - 1) await this.publish()
    return null
  }

  private async runInSandbox(drain: AbortSignal): Promise<JobError | null> {
    const { job, index } = this
    const { data, endings } = this.service
    if (this.queued.stalledCounter > MOST_LOST_WORKERS) {
      throw new ServiceError('WORKER_LOST', {
        message: `${MOST_LOST_WORKERS} workers died while they ran this job. Tell the operator.`,
      })
    }
    const folder = await data.storage.stage()
    const { stop } = this
    const onDrain = (): void => stop.abort()
    drain.addEventListener('abort', onDrain)
    const stopWatching = endings.watch(job, () => stop.abort())
    // So that the folder of a long task is not swept as abandoned.
    const heartbeat = setInterval(
      () => void utimes(folder, new Date(), new Date()).catch(() => undefined),
      HEARTBEAT_MS,
    )
    try {
      drain.throwIfAborted()
      await data.jobs.work(job).markStarted()
      await this.report({ fraction: 0 })
      const order = { id: job.id, instance: job.instance, index, folder }
      const { error, damaged } = await this.sandboxes.run(order, this, stop.signal)
      for (const damage of damaged) data.storage.reportDamage(damage)
      if (!error) await data.jobs.work(job).commitTask(index, join(folder, RESULT_FOLDER))
      return error
    } finally {
      drain.removeEventListener('abort', onDrain)
      stopWatching()
      clearTimeout(this.timeLimit)
      clearInterval(heartbeat)
      await removeLocal(folder)
    }
  }

  private timedOut(): ServiceError {
    const limit = this.service.settings.taskTimeoutSeconds
    return new ServiceError('TASK_TIMED_OUT', {
      message: `The ${this.queued.queueName} stage ran for more than ${limit} s. Split the job, or ask the operator to raise PROBEMILL_TASK_TIMEOUT_SECONDS.`,
      details: { limitSeconds: limit },
    })
  }

  onStart(sandboxPid: number): void {
    this.log.info({ sandboxPid }, 'Task started')
    this.timeLimit = setTimeout(
      () => this.stop.abort(this.timedOut()),
      this.service.settings.taskTimeoutSeconds * 1000,
    )
  }

  onProgress(progress: TaskProgress): void {
    void this.report(progress)
    if (this.queued.queueName === 'count') void this.noteReads(progress.reads ?? 0)
  }

  private report(progress: TaskProgress, isDone = false): Promise<void> {
    const fraction = Math.min(1, Math.max(0, progress.fraction || 0))
    return this.service.progress.report(this.job, this.index, {
      ...progress,
      fraction,
      startedAt: this.startedAt,
      updatedAt: Date.now(),
      isDone,
    })
  }

  private async noteReads(reads: number): Promise<void> {
    const more = reads - this.readsReported
    if (more <= 0) return
    this.readsReported = reads
    await this.service.statistics.readsScanned(more)
  }

  private async noteSuccess(record: TaskRecord): Promise<void> {
    const count = 'count' in record && 'cached' in record.count ? record.count : undefined
    if (count) await this.service.statistics.cacheLookedUp(count.cached)
    if (count && !count.cached) await this.noteReads(count.reads.seen)
    await this.note('succeeded', { cached: count?.cached })
  }

  private async note(result: TaskResult, fields: object = {}): Promise<void> {
    const seconds = (Date.now() - this.startedAt) / 1000
    this.log[result === 'retried' ? 'warn' : 'info']({ result, seconds, ...fields }, 'Task ended')
    await this.service.statistics.taskEnded(this.job.tasks[this.index]!.stage, result, seconds)
  }

  private async publish(): Promise<void> {
    const { job, service } = this
    const work = service.data.jobs.work(job)
    const records = await work.tasksBefore(job.tasks.length)
    // A damaged task was dropped, and recovery queues the job again.
    if (!records) return
    const artifacts = work.artifactsOf(records)
    await checkContents(service.data.storage, artifacts)
    const counted = records.flatMap((record) => readsOf(record) ?? [])
    const reads = counted.length > 0 ? counted.reduce((a, b) => a + b) : null
    await endJob(service, job, () => service.data.jobs.succeed(job, artifacts, reads))
  }

  private async fail({ code, message, details }: JobError): Promise<void> {
    const { job, service } = this
    // Unlike an input, what a task left can be made again. Recovery queues the job once this flow has run out.
    if (code === 'DATA_DAMAGED' && (await service.data.jobs.work(job).dropDamagedTasks(String(details.path))))
      return this.note('retried', { code, path: details.path })
    await this.note('failed', { code })
    await endJob(service, job, () =>
      service.data.jobs.end(job, { status: 'failed', error: { code, message, details } }),
    )
  }

  private async handle(error: unknown, drain: AbortSignal): Promise<void> {
    const { job, queued } = this
    const { jobs } = this.service.data
    if ((await jobs.outcome(job)) || !(await jobs.findInstance(job))) return this.note('stopped')
    if (drain.aborted) {
      await this.note('stopped', { handedBack: true })
      await queued.moveToWait(queued.token)
      throw new WaitingError()
    }
    if (isDiskFull(error)) return this.fail(diskFull())
    if (error instanceof ServiceError) return this.fail(error)
    if (queued.attemptsMade + 1 < TASK_ATTEMPTS) {
      await this.note('retried', { err: error })
      throw error
    }
    // The error's own message may name paths, so it goes only to the log.
    this.log.error({ err: error }, 'A task failed on every attempt')
    return this.fail({
      code: 'INTERNAL_ERROR',
      message: `The ${queued.queueName} stage failed ${TASK_ATTEMPTS} times through a fault of the service. The operator finds the cause in the log, under ${job.id}.`,
      details: {},
    })
  }
}

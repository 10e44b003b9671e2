import { utimes } from 'node:fs/promises'
import { join } from 'node:path'
import { DelayedError, type Job, WaitingError } from 'bullmq'
import type { Logger } from 'pino'
import { failedWith, ServiceError } from '../src/core/service-errors.js'
import type { Stage } from '../src/core/summary.js'
import { PLAN_TASK } from '../src/engine/graph.js'
import type { TaskOutcome } from '../src/engine/outcomes.js'
import type { TaskProgress } from '../src/engine/task.js'
import { advanceJob } from '../src/queue/advance.js'
import type { TaskData } from '../src/queue/flows.js'
import type { Service } from '../src/queue/service.js'
import type { TaskResult } from '../src/queue/statistics.js'
import { removeLocal } from '../src/store/disk-storage.js'
import { type JobWork, UnfinishedTask } from '../src/store/job-work.js'
import type { JobError } from '../src/store/records.js'
import { cacheEntryName } from '../src/store/task-cache.js'
import { dropIfDamaged, failJob, finalError } from './job-failure.js'
import { RESULT_FOLDER, type TaskAnswer } from './task-protocol.js'
import type { TaskListener, TaskSandboxes } from './task-sandboxes.js'

/** How many workers may die with one task before the task is taken to be the cause. */
const MOST_LOST_WORKERS = 20
const HEARTBEAT_MS = 10_000
/** A task that waits for another to fill its cache entry looks again after this, and later each time. */
const FIRST_LOOK_MS = 100
const LAST_LOOK_MS = 2000

/** One run of one task of a job, from the worker's side. Every part of it can safely happen twice. */
export class TaskRun implements TaskListener {
  private readonly ticket: TaskData
  private readonly work: JobWork
  private readonly isPlan: boolean
  /** For the log and the metrics, in which planning must not pass for work of the stage whose queue it is in. */
  private readonly stage: Stage | 'plan'
  private readonly log: Logger
  private readonly startedAt = Date.now()
  private readonly stop = new AbortController()
  private timeLimit: NodeJS.Timeout | undefined
  private readsReported = 0

  constructor(
    private readonly service: Service,
    private readonly sandboxes: TaskSandboxes,
    private readonly queued: Job<TaskData>,
  ) {
    const { id, requestId, task } = queued.data
    this.ticket = queued.data
    this.work = service.data.jobs.work(queued.data)
    this.isPlan = task === PLAN_TASK
    this.stage = this.isPlan ? 'plan' : (queued.queueName as Stage)
    this.log = service.log.child({ jobId: id, requestId, task, stage: this.stage })
  }

  /** `drain` aborts when the worker must hand its tasks back. Throws to have BullMQ try again. */
  async run(drain: AbortSignal): Promise<void> {
    try {
      await this.perform(drain)
    } catch (error) {
      if (error instanceof DelayedError) throw error
      // The flow's root finds what is lacking, and has it queued.
      if (error instanceof UnfinishedTask || failedWith(error, 'REDIS_UNAVAILABLE')) return
      await this.handle(error, drain)
    }
  }

  private async perform(drain: AbortSignal): Promise<void> {
    const { ticket, work } = this
    const route = this.isPlan ? null : await work.routeOf(ticket.task)
    let output = await work.output(ticket.task)
    if (!output) {
      const cacheEntry = route?.cacheKey ? cacheEntryName(ticket.owner, route.cacheKey) : null
      const answer = await this.runUnderClaim(cacheEntry, drain)
      if ('error' in answer) return this.fail(answer.error)
      if ('lacksEarlierTask' in answer) return
      output = await work.output(ticket.task)
      if (!output) throw new Error('The result of the task could not be stored.')
      await this.noteSuccess(output.outcome, cacheEntry !== null)
    }
    await advanceJob(this.service, ticket, output.outcome, route, () =>
      this.report({ fraction: 1, reads: output.outcome.reads?.seen }, true),
    )
  }

  /** While another task computes the same entry, this one steps back, and leaves its place to other work. */
  private async runUnderClaim(cacheEntry: string | null, drain: AbortSignal): Promise<TaskAnswer> {
    if (!cacheEntry) return this.runInSandbox(null, drain)
    const { queued } = this
    const giveUp = await this.service.claims.take(cacheEntry, queued.id!)
    if (giveUp) return this.runInSandbox(cacheEntry, drain).finally(giveUp)
    const wait = Math.min(FIRST_LOOK_MS * queued.attemptsStarted, LAST_LOOK_MS)
    await queued.moveToDelayed(Date.now() + wait, queued.token)
    throw new DelayedError()
  }

  private async runInSandbox(cacheEntry: string | null, drain: AbortSignal): Promise<TaskAnswer> {
    const { ticket, work, stop } = this
    const { data, endings } = this.service
    if (this.queued.stalledCounter > MOST_LOST_WORKERS) {
      throw new ServiceError('WORKER_LOST', {
        message: `${MOST_LOST_WORKERS} workers died while they ran this job. Tell the operator.`,
      })
    }
    const folder = await data.storage.stage()
    const onDrain = (): void => stop.abort()
    drain.addEventListener('abort', onDrain)
    const stopWatching = endings.watch(ticket, () => stop.abort())
    // So that the folder of a long task is not swept as abandoned.
    const heartbeat = setInterval(
      () => void utimes(folder, new Date(), new Date()).catch(() => undefined),
      HEARTBEAT_MS,
    )
    try {
      drain.throwIfAborted()
      // A job that has only been planned may still wait for hours, so it stays queued.
      if (!this.isPlan) await work.markStarted()
      await this.report({ fraction: 0 })
      const { answer, damaged } = await this.sandboxes.run(
        { ...ticket, cacheEntry, folder },
        this,
        stop.signal,
      )
      for (const damage of damaged) data.storage.reportDamage(damage)
      if ('draft' in answer) await work.commitTask(ticket.task, join(folder, RESULT_FOLDER), answer.draft)
      return answer
    } finally {
      drain.removeEventListener('abort', onDrain)
      stopWatching()
      clearTimeout(this.timeLimit)
      clearInterval(heartbeat)
      await removeLocal(folder)
    }
  }

  /** What is running, to begin a message with. */
  private subject(): string {
    return this.isPlan ? "The check of the job's files" : `The ${this.stage} stage`
  }

  private timedOut(): ServiceError {
    const limit = this.service.settings.taskTimeoutSeconds
    return new ServiceError('TASK_TIMED_OUT', {
      message: `${this.subject()} ran for more than ${limit} s. Split the job, or ask the operator to raise PROBEMILL_TASK_TIMEOUT_SECONDS.`,
      details: { limitSeconds: limit },
    })
  }

  onStart(sandboxPid: number): void {
    this.log.info({ sandboxPid }, this.isPlan ? 'Planning started' : 'Task started')
    this.timeLimit = setTimeout(
      () => this.stop.abort(this.timedOut()),
      this.service.settings.taskTimeoutSeconds * 1000,
    )
  }

  onProgress(progress: TaskProgress): void {
    void this.report(progress)
    void this.noteReads(progress.reads ?? 0)
  }

  private async report(progress: TaskProgress, isDone = false): Promise<void> {
    if (this.isPlan) return
    const fraction = Math.min(1, Math.max(0, progress.fraction || 0))
    await this.service.progress.report(this.ticket, this.ticket.task, {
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

  private async noteSuccess({ cached, failure, reads }: TaskOutcome, isCacheable: boolean): Promise<void> {
    const wasLookedUp = isCacheable && !failure
    if (wasLookedUp) await this.service.statistics.cacheLookedUp(cached)
    if (reads && !cached) await this.noteReads(reads.seen)
    await this.note('succeeded', wasLookedUp ? { cached } : {})
  }

  private async note(result: TaskResult, fields: object = {}): Promise<void> {
    const seconds = (Date.now() - this.startedAt) / 1000
    const message = this.isPlan ? 'Planning ended' : 'Task ended'
    this.log[result === 'retried' ? 'warn' : 'info']({ result, seconds, ...fields }, message)
    await this.service.statistics.taskEnded(this.stage, result, seconds)
  }

  private async fail(error: JobError): Promise<void> {
    const { code, details } = error
    if (await dropIfDamaged(this.service, this.ticket, error))
      return this.note('retried', { code, path: details.path })
    await this.note('failed', { code })
    await failJob(this.service, this.ticket, error)
  }

  private async handle(thrown: unknown, drain: AbortSignal): Promise<void> {
    const { queued } = this
    if (!(await this.service.data.jobs.isUnfinished(this.ticket))) return this.note('stopped')
    if (drain.aborted) {
      await this.note('stopped', { handedBack: true })
      await queued.moveToWait(queued.token)
      throw new WaitingError()
    }
    const error = finalError(thrown, queued, this.subject(), this.log)
    if (error) return this.fail(error)
    await this.note('retried', { err: thrown })
    throw thrown
  }
}

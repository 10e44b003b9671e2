import { utimes } from 'node:fs/promises'
import { join } from 'node:path'
import type { Logger } from 'pino'
import { ServiceError } from '../src/core/service-errors.js'
import type { Stage } from '../src/core/summary.js'
import type { TaskOutcome } from '../src/engine/outcomes.js'
import type { TaskProgress } from '../src/engine/task.js'
import type { TaskData } from '../src/queue/flows.js'
import type { Service } from '../src/queue/service.js'
import type { TaskResult } from '../src/queue/statistics.js'
import { removeLocal } from '../src/store/disk-storage.js'
import { RESULT_FOLDER, type TaskAnswer } from './task-protocol.js'
import type { TaskListener, TaskSandboxes } from './task-sandboxes.js'

const HEARTBEAT_MS = 10_000

/** One try at one task in a sandbox, and all that is said of it in the log, the metrics and the job's progress. */
export class TaskAttempt implements TaskListener {
  readonly log: Logger
  private readonly startedAt = Date.now()
  private readonly stop = new AbortController()
  private timeLimit: NodeJS.Timeout | undefined
  private readsReported = 0

  /** Planning must not pass for work of the stage whose worker does it, so it has a `stage` of its own. */
  constructor(
    private readonly service: Service,
    private readonly ticket: TaskData,
    private readonly stage: Stage | 'plan',
  ) {
    const { id, requestId, task } = ticket
    // `task` is a place in the plan: this task's, or that of the one which it descends from.
    const place = stage === 'plan' ? undefined : Number(task.split('.')[1])
    this.log = service.log.child({ jobId: id, requestId, task: place, taskId: task, stage })
  }

  /** What is running, to begin a message with. */
  get subject(): string {
    return this.stage === 'plan' ? "The check of the job's files" : `The ${this.stage} stage`
  }

  /** Commits the output, if there is one. `drain` aborts when the worker must hand its tasks back. */
  async run(sandboxes: TaskSandboxes, cacheEntry: string | null, drain: AbortSignal): Promise<TaskAnswer> {
    const { ticket, stop } = this
    const { data, endings } = this.service
    const work = data.jobs.work(ticket)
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
      await work.markStarted()
      await this.report({ fraction: 0 })
      const { answer, damaged } = await sandboxes.run({ ...ticket, cacheEntry, folder }, this, stop.signal)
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

  onStart(sandboxPid: number): void {
    this.log[this.stage === 'plan' ? 'debug' : 'info']({ sandboxPid }, 'Task started')
    this.timeLimit = setTimeout(
      () => this.stop.abort(this.timedOut()),
      this.service.settings.taskTimeoutSeconds * 1000,
    )
  }

  onProgress(progress: TaskProgress): void {
    void this.report(progress)
    void this.noteReads(progress.reads ?? 0)
  }

  reportDone({ reads }: TaskOutcome): Promise<void> {
    return this.report({ fraction: 1, reads: reads?.seen ?? (this.readsReported || undefined) }, true)
  }

  private async report(progress: TaskProgress, isDone = false): Promise<void> {
    if (this.stage === 'plan') return
    const fraction = Math.min(1, Math.max(0, progress.fraction || 0))
    await this.service.progress.report(this.ticket, this.ticket.task, {
      ...progress,
      fraction,
      startedAt: this.startedAt,
      updatedAt: Date.now(),
      isDone,
    })
  }

  async noteSuccess({ cached, reads, sample, failure }: TaskOutcome, isCacheable: boolean): Promise<void> {
    const wasLookedUp = isCacheable && this.stage === 'count' && sample !== undefined && !failure
    if (wasLookedUp) await this.service.statistics.cacheLookedUp(cached)
    // The parts of a sample have reported their own reads.
    if (sample && reads && !cached) await this.noteReads(reads.seen)
    await this.note('succeeded', wasLookedUp ? { cached } : {})
  }

  async note(result: TaskResult, fields: object = {}): Promise<void> {
    const seconds = (Date.now() - this.startedAt) / 1000
    const usualLevel = this.stage === 'plan' && result === 'succeeded' ? 'debug' : 'info'
    this.log[result === 'retried' ? 'warn' : usualLevel]({ result, seconds, ...fields }, 'Task ended')
    await this.service.statistics.taskEnded(this.stage, result, seconds)
  }

  private async noteReads(reads: number): Promise<void> {
    const more = reads - this.readsReported
    if (more <= 0) return
    this.readsReported = reads
    if (this.stage === 'count') await this.service.statistics.readsScanned(more)
  }

  private timedOut(): ServiceError {
    const limit = this.service.settings.taskTimeoutSeconds
    return new ServiceError('TASK_TIMED_OUT', {
      message: `${this.subject} ran for more than ${limit} s. Split the job, or ask the operator to raise PROBEMILL_TASK_TIMEOUT_SECONDS.`,
      details: { limitSeconds: limit },
    })
  }
}

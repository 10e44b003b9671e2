import { setTimeout as sleep } from 'node:timers/promises'
import { DelayedError, type Job, WaitingError } from 'bullmq'
import { diskFull, failedWith, isDiskFull, ServiceError } from '../src/core/service-errors.js'
import type { Stage } from '../src/core/summary.js'
import { addedTaskId, PLAN_TASK } from '../src/engine/graph.js'
import type { TaskOutcome } from '../src/engine/outcomes.js'
import { settleTask, startGraph } from '../src/queue/advance.js'
import { TASK_ATTEMPTS, type TaskData } from '../src/queue/flows.js'
import { endJob } from '../src/queue/lifecycle.js'
import type { Service } from '../src/queue/service.js'
import { instanceName } from '../src/store/job-store.js'
import { type JobWork, UnfinishedTask } from '../src/store/job-work.js'
import type { JobError } from '../src/store/records.js'
import { cacheEntryName, isNewEntry } from '../src/store/task-cache.js'
import { bytesIn } from '../src/store/task-output.js'
import { publishJob } from './publish.js'
import { TaskAttempt } from './task-attempt.js'
import type { TaskSandboxes } from './task-sandboxes.js'

/** How many workers may die with one task before the task is taken to be the cause. */
const MOST_LOST_WORKERS = 20
/** Most claims last milliseconds, so a task first waits where it is. Then it leaves its place to other work. */
const CLAIM_LOOKS = 20
const CLAIM_LOOK_EVERY_MS = 15
const STEP_BACK_MS = 500
const LONGEST_STEP_BACK_MS = 5000

/** What a worker does with a task that it has taken from a queue. Every part of it can safely happen twice. */
export class TaskRun {
  private readonly ticket: TaskData
  private readonly work: JobWork
  private attempt: TaskAttempt

  /** `drain` aborts when the worker must hand its tasks back. */
  constructor(
    private readonly service: Service,
    private readonly sandboxes: TaskSandboxes,
    private readonly queued: Job<TaskData>,
    private readonly drain: AbortSignal,
  ) {
    this.ticket = queued.data
    this.work = service.data.jobs.work(queued.data)
    this.attempt = new TaskAttempt(service, { ...queued.data, task: PLAN_TASK }, 'plan')
  }

  /** Throws to have BullMQ try again. */
  async run(): Promise<void> {
    try {
      await this.perform()
    } catch (error) {
      if (error instanceof DelayedError) throw error
      // The flow then runs out, and recovery queues the job again.
      if (error instanceof UnfinishedTask || failedWith(error, 'REDIS_UNAVAILABLE')) return
      await this.handle(error)
    }
  }

  private async perform(): Promise<void> {
    const { service, ticket, queued } = this
    // Whichever task is taken first has the job planned, so that planning does not wait in a queue of its own.
    if (!(await this.finish(PLAN_TASK, `plan-${instanceName(ticket)}`, null))) return
    this.attempt = new TaskAttempt(service, ticket, queued.queueName as Stage)
    if (ticket.task === addedTaskId(PLAN_TASK, 0)) await startGraph(service, ticket, PLAN_TASK)

    const route = await this.work.routeOf(ticket.task)
    // The first tasks are queued by the job's record, which another version may have written.
    if (route.stage !== queued.queueName) return
    if (ticket.isOpening && !(await service.waiting.isReady(ticket, route))) return
    const cacheEntry = route.cacheKey && cacheEntryName(ticket.owner, route.cacheKey)
    const outcome = await this.finish(ticket.task, cacheEntry, cacheEntry)
    if (!outcome) return

    // In this order, so that the job never looks further on than it is.
    if (outcome.added > 0) await startGraph(service, ticket, ticket.task)
    await this.attempt.reportDone(outcome)
    if (outcome.added === 0 && (await settleTask(service, ticket, route))) await publishJob(service, ticket)
  }

  /** The task's outcome, for which it runs if it has not finished before. Nothing if it failed. */
  private async finish(
    task: string,
    claim: string | null,
    cacheEntry: string | null,
  ): Promise<TaskOutcome | undefined> {
    const finished = async (): Promise<TaskOutcome | undefined> => (await this.work.output(task))?.outcome
    const earlier = await finished()
    if (earlier) return earlier
    if (claim === null) return this.runInSandbox(task, cacheEntry)
    const giveUp = await this.waitForClaim(claim)
    try {
      const outcome = (await finished()) ?? (await this.runInSandbox(task, cacheEntry))
      if (cacheEntry && outcome?.added) await this.service.fillings.begin(cacheEntry, this.ticket)
      return outcome
    } finally {
      await giveUp()
    }
  }

  private async waitForClaim(claim: string): Promise<() => Promise<unknown>> {
    const { queued } = this
    for (let look = 0; look < CLAIM_LOOKS; look++) {
      const giveUp = await this.service.claims.take(claim, queued.id!)
      if (giveUp && !(await this.isBeingFilled(claim))) return giveUp
      await giveUp?.()
      await sleep(CLAIM_LOOK_EVERY_MS)
      if (queued.attemptsStarted > 1) break
    }
    const pause = Math.min(STEP_BACK_MS * queued.attemptsStarted, LONGEST_STEP_BACK_MS)
    await queued.moveToDelayed(Date.now() + pause, queued.token)
    throw new DelayedError()
  }

  /** Like a claim, this only saves work, so without Redis the answer is no. */
  private isBeingFilled(entry: string): Promise<boolean> {
    return this.service.fillings.isUnderWay(entry, this.ticket).catch(() => false)
  }

  private async runInSandbox(task: string, cacheEntry: string | null): Promise<TaskOutcome | undefined> {
    if (this.queued.stalledCounter > MOST_LOST_WORKERS) {
      throw new ServiceError('WORKER_LOST', {
        message: `${MOST_LOST_WORKERS} workers died while they ran this job. Tell the operator.`,
      })
    }
    // The job may have ended while this task waited for its claim.
    if (!(await this.service.data.jobs.isUnfinished(this.ticket))) return undefined
    const answer = await this.attempt.run(this.sandboxes, cacheEntry, this.drain)
    if ('error' in answer) await this.fail(answer.error)
    if (!('draft' in answer)) return undefined
    const output = await this.work.output(task)
    if (!output) throw new Error('The result of the task could not be stored.')
    if (cacheEntry && isNewEntry(answer.draft))
      await this.service.statistics.cacheChanged(bytesIn(answer.draft))
    await this.attempt.noteSuccess(output.outcome, cacheEntry !== null)
    return output.outcome
  }

  private async fail({ code, message, details }: JobError): Promise<void> {
    const { service, attempt } = this
    // Unlike an input, what a task left can be made again. Recovery queues the job once this flow has run out.
    if (code === 'DATA_DAMAGED' && (await this.work.dropDamagedTasks(String(details.path))))
      return attempt.note('retried', { code, path: details.path })
    await attempt.note('failed', { code })
    const { jobs } = service.data
    const job = await jobs.findInstance(this.ticket)
    if (job)
      await endJob(service, job, () => jobs.end(job, { status: 'failed', error: { code, message, details } }))
  }

  private async handle(error: unknown): Promise<void> {
    const { queued, attempt } = this
    if (!(await this.service.data.jobs.isUnfinished(this.ticket))) return attempt.note('stopped')
    if (this.drain.aborted) {
      await attempt.note('stopped', { handedBack: true })
      await queued.moveToWait(queued.token)
      throw new WaitingError()
    }
    if (isDiskFull(error)) return this.fail(diskFull())
    if (error instanceof ServiceError) return this.fail(error)
    if (queued.attemptsMade + 1 < TASK_ATTEMPTS) {
      await attempt.note('retried', { err: error })
      throw error
    }
    // The error's own message may name paths, so it goes only to the log.
    attempt.log.error({ err: error }, 'A task failed on every attempt')
    return this.fail({
      code: 'INTERNAL_ERROR',
      message: `${attempt.subject} failed ${TASK_ATTEMPTS} times through a fault of the service. The operator finds the cause in the log, under ${this.ticket.id}.`,
      details: {},
    })
  }
}

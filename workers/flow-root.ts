// The root of a job's flow runs when none of its tasks is left in a queue. It publishes the results or, if a task has
// been lost on the way, starts the flow over.
import { setTimeout as sleep } from 'node:timers/promises'
import { type Job, WaitingChildrenError } from 'bullmq'
import { failedWith } from '../src/core/service-errors.js'
import { artifactMakers } from '../src/engine/outcomes.js'
import { composeSummary, summaryText } from '../src/engine/summary.js'
import { type JobTicket, planOutline } from '../src/queue/flows.js'
import { endJob } from '../src/queue/lifecycle.js'
import type { Service } from '../src/queue/service.js'
import { checkContents } from '../src/store/content-checks.js'
import { UnfinishedTask } from '../src/store/job-work.js'
import type { JobRecord } from '../src/store/records.js'
import { dropIfDamaged, failJob, finalError } from './job-failure.js'
import { StoredJob } from './stored-job.js'

/** Keeps a job that loses its tasks again and again from filling the workers' time. */
const PAUSE_BEFORE_STARTING_OVER_MS = 200

async function publish(service: Service, job: JobRecord): Promise<void> {
  const { jobs, storage } = service.data
  const work = jobs.work(job)
  const [, ...outputs] = await work.allOutputs()
  const outcomes = outputs.map(({ outcome }) => outcome)
  const makers = artifactMakers(outcomes)
  const artifacts = outputs.flatMap((output) =>
    output.artifacts().filter(({ name }) => makers.get(name) === output.outcome),
  )
  await checkContents(storage, artifacts)
  const summary = composeSummary(await new StoredJob(storage, work, []).header(), outcomes)
  const reads = summary.samples?.reduce((sum, sample) => sum + sample.reads.seen, 0) ?? null
  const success = { artifacts, summary: summaryText(summary), reads, tasks: outcomes.length }
  await endJob(service, job, () => jobs.succeed(job, success))
}

/** Returns whether the job is over. Throws to have BullMQ try again. */
async function tryToEnd(service: Service, queued: Job<JobTicket>, job: JobRecord): Promise<boolean> {
  try {
    await publish(service, job)
    return true
  } catch (thrown) {
    if (!(await service.data.jobs.isUnfinished(job))) return true
    if (thrown instanceof UnfinishedTask) return false
    const log = service.log.child({ jobId: job.id, requestId: job.requestId })
    const error = finalError(thrown, queued, 'Storing the results', log)
    if (!error) throw thrown
    if (await dropIfDamaged(service, queued.data, error)) return false
    await failJob(service, queued.data, error)
    return true
  }
}

export async function runFlowRoot(service: Service, queued: Job<JobTicket>): Promise<void> {
  const { data, flows, log } = service
  for (;;) {
    const job = (await data.jobs.isUnfinished(queued.data)) && (await data.jobs.findInstance(queued.data))
    if (!job || (await tryToEnd(service, queued, job))) return
    log.warn({ jobId: job.id, requestId: job.requestId }, 'Queueing the tasks that a job still lacks')
    await sleep(PAUSE_BEFORE_STARTING_OVER_MS)
    try {
      await flows.addTasks(queued.data, [planOutline(job)])
    } catch (error) {
      // Recovery queues a job whose root is gone.
      if (failedWith(error, 'REDIS_UNAVAILABLE')) return
      throw error
    }
    if (await queued.moveToWaitingChildren(queued.token!)) throw new WaitingChildrenError()
  }
}

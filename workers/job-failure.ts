// What a worker does when a task, or the root of a flow, cannot go on.
import type { Job } from 'bullmq'
import type { Logger } from 'pino'
import { diskFull, isDiskFull, ServiceError } from '../src/core/service-errors.js'
import { type JobTicket, TASK_ATTEMPTS } from '../src/queue/flows.js'
import { endJob } from '../src/queue/lifecycle.js'
import type { Service } from '../src/queue/service.js'
import type { JobError } from '../src/store/records.js'

/** The error to end the job with, or nothing if BullMQ should try again. `subject` is what failed, for the message. */
export function finalError(
  error: unknown,
  queued: Job<JobTicket>,
  subject: string,
  log: Logger,
): JobError | undefined {
  if (isDiskFull(error)) return diskFull()
  if (error instanceof ServiceError) return error
  if (queued.attemptsMade + 1 < TASK_ATTEMPTS) return undefined
  // The error's own message may name paths, so it goes only to the log.
  log.error({ err: error }, 'A task failed on every attempt')
  return {
    code: 'INTERNAL_ERROR',
    message: `${subject} failed ${TASK_ATTEMPTS} times through a fault of the service. The operator finds the cause in the log, under ${queued.data.id}.`,
    details: {},
  }
}

/** Unlike an input, what a task left can be made again. Returns whether it will be, once the flow has run out. */
export async function dropIfDamaged(
  { data }: Service,
  job: JobTicket,
  { code, details }: JobError,
): Promise<boolean> {
  return code === 'DATA_DAMAGED' && data.jobs.work(job).dropDamagedTasks(String(details.path))
}

export async function failJob(
  service: Service,
  ticket: JobTicket,
  { code, message, details }: JobError,
): Promise<void> {
  const { jobs } = service.data
  const job = await jobs.findInstance(ticket)
  if (!job) return
  await jobs
    .work(job)
    .markStarted()
    .catch(() => undefined)
  await endJob(service, job, () => jobs.end(job, { status: 'failed', error: { code, message, details } }))
}

import { type Static, type TSchema, Type } from '../core/typebox.js'
import { FILE_FORMATS } from '../core/files.js'
import { STAGES } from '../engine/definition.js'
import { countingProgress } from '../engine/progress.js'
import { choice, commonFields, nullable, strictObject } from '../options/fields.js'
import { artifactFiles } from '../store/file-store.js'
import { type DeliveryRecord, JOB_STATUSES, type JobRecord, type OutcomeRecord } from '../store/records.js'
import type { TaskReport } from './progress-board.js'
import type { Service } from './service.js'

const text = (description: string): ReturnType<typeof Type.String> => Type.String({ description })
const amount = (description: string): ReturnType<typeof Type.Number> =>
  Type.Number({ minimum: 0, description })
export const time = (description: string): ReturnType<typeof Type.String> =>
  Type.String({ format: 'date-time', description })

export const fileFactFields = {
  name: Type.String(),
  size: Type.Integer({ minimum: 0, description: 'In bytes.' }),
  sha256: Type.String({ pattern: '^[0-9a-f]{64}$' }),
  format: choice(FILE_FORMATS, 'Told by the content, not by the name.'),
} satisfies Record<string, TSchema>

const progressSchema = strictObject({
  stage: nullable(choice(STAGES, 'The stage that is running or waited for. Null once the job has ended.')),
  fraction: amount(
    'From 0 to 1: the share of the alignment files’ bytes read or, with nothing to count, of the steps done.',
  ),
  tasksDone: amount('Counts and steps that have finished.'),
  tasksTotal: amount('One count per alignment file, and the steps after them.'),
  reads: nullable(amount('Records counted so far.')),
  readsPerSecond: nullable(amount('While counting.')),
  secondsLeft: nullable(amount('Until counting ends, at the speed so far.')),
})

const webhookSchema = strictObject(
  {
    url: Type.String(),
    status: choice(
      ['pending', 'delivered', 'failed'],
      '`failed` means that there will be no further attempt.',
    ),
    attempts: Type.Array(
      strictObject({
        at: time('When it was made.'),
        responseStatus: nullable(Type.Integer({ description: 'Null if there was no answer.' })),
        error: nullable(text('Null if the webhook was delivered.')),
      }),
    ),
    nextAttemptAt: nullable(time('When the next retry is due.')),
  },
  'The state of the delivery, if the request named a webhook.',
)

export const jobSchema = strictObject({
  id: Type.String(),
  type: Type.String(),
  status: choice(JOB_STATUSES, 'The last three are final.'),
  progress: progressSchema,
  label: nullable(text('As submitted.')),
  metadata: Type.Required(Type.Object({ metadata: commonFields.metadata })).properties.metadata,
  priority: Type.Integer(),
  createdAt: time('When the job was accepted.'),
  startedAt: nullable(time('When its first task began.')),
  finishedAt: nullable(time('When it ended.')),
  artifacts: Type.Array(
    strictObject({
      ...fileFactFields,
      fileId: text('Can be an input of another job.'),
      url: text('Where to download it, from the root of the service.'),
    }),
    { description: 'Empty unless the job has succeeded.' },
  ),
  error: nullable(
    strictObject(
      {
        code: text('Stable.'),
        message: text('What went wrong, and what to do.'),
        details: Type.Object({}, { additionalProperties: true }),
      },
      'Why the job failed.',
    ),
  ),
  webhook: nullable(webhookSchema),
})

export type JobView = Static<typeof jobSchema>

/** Seconds in which at least one count was running, so that time spent waiting for a worker does not lower the speed. */
function busySeconds(reports: (TaskReport | undefined)[]): number {
  let busy = 0
  let until = 0
  for (const { startedAt, updatedAt } of reports
    .filter((report) => !!report)
    .sort((a, b) => a.startedAt - b.startedAt)) {
    busy += Math.max(0, updatedAt - Math.max(startedAt, until))
    until = Math.max(until, updatedAt)
  }
  return busy / 1000
}

function progressOf({ tasks }: JobRecord, reports: (TaskReport | undefined)[]): JobView['progress'] {
  const current = tasks.findIndex((_, index) => !reports[index]?.isDone)
  const stage = tasks.at(current)!.stage
  const tasksDone = reports.filter((report) => report?.isDone).length
  const progress = {
    stage,
    tasksDone,
    tasksTotal: tasks.length,
    reads: null,
    readsPerSecond: null,
    secondsLeft: null,
  }
  const counts = tasks.flatMap(({ bytes }) => (bytes === undefined ? [] : [{ alignments: { size: bytes } }]))
  if (counts.length === 0)
    return { ...progress, fraction: (tasksDone + (reports[current]?.fraction ?? 0)) / tasks.length }
  const counting = countingProgress({ counts }, reports, busySeconds(reports.slice(0, counts.length)))
  return stage === 'count'
    ? { ...progress, ...counting }
    : { ...progress, fraction: 1, reads: counting.reads }
}

function finalProgress({ tasks }: JobRecord, { status, reads }: OutcomeRecord): JobView['progress'] {
  const fraction = status === 'succeeded' ? 1 : 0
  const tasksTotal = tasks.length
  return {
    stage: null,
    tasksDone: fraction * tasksTotal,
    tasksTotal,
    reads,
    readsPerSecond: null,
    secondsLeft: null,
    fraction,
  }
}

function webhookOf(url: string, deliveries: DeliveryRecord[]): JobView['webhook'] {
  const last = deliveries.at(-1)
  return {
    url,
    status: !last || last.retryAt ? 'pending' : last.error ? 'failed' : 'delivered',
    attempts: deliveries.map(({ at, responseStatus, error }) => ({ at, responseStatus, error })),
    nextAttemptAt: last?.retryAt ?? null,
  }
}

/** A job as callers see it. Only the progress of an unfinished job comes from Redis. */
export async function describeJob({ data, progress }: Service, job: JobRecord): Promise<JobView> {
  // In this order, because the work is removed once there is an outcome.
  let outcome = await data.jobs.outcome(job)
  const [startedAt, reports] = outcome
    ? [null, []]
    : await Promise.all([data.jobs.work(job).startedAt(), progress.read(job)])
  outcome ??= await data.jobs.outcome(job)
  const { label = null, metadata = {}, priority = 0, webhook } = job.request
  return {
    id: job.id,
    type: job.type,
    status: outcome?.status ?? (startedAt ? 'running' : 'queued'),
    progress: outcome ? finalProgress(job, outcome) : progressOf(job, reports),
    label,
    metadata,
    priority,
    createdAt: job.createdAt,
    startedAt: outcome ? outcome.startedAt : startedAt,
    finishedAt: outcome?.finishedAt ?? null,
    artifacts: (outcome ? artifactFiles(job, outcome) : []).map(({ name, id, size, sha256, format }) => ({
      name,
      fileId: id,
      size,
      sha256,
      format,
      url: `/v1/jobs/${job.id}/artifacts/${encodeURIComponent(name)}`,
    })),
    error: outcome?.error ?? null,
    webhook: webhook === undefined ? null : webhookOf(webhook, await data.jobs.deliveries(job)),
  }
}

// A job is a BullMQ flow. Its root does no work: it stands for the job in Redis until no task of it is left there.
// Each task becomes a child of the root once it is ready.
import type { Job, JobsOptions } from 'bullmq'
import type { Stage } from '../core/summary.js'
import { addedTaskId, PLAN_TASK } from '../engine/graph.js'
import { instanceName, type JobIdentity } from '../store/job-store.js'
import type { JobRecord } from '../store/records.js'
import { type Broker, ROOT_QUEUE, WEBHOOK_QUEUE } from './broker.js'
import type { StagedTask, WaitingTasks } from './waiting-tasks.js'

// BullMQ orders a queue by one number, lowest first. Each owner gets a lane of that scale, and a job's priority is its
// place in the lane. Workers then visit the lanes in turn: see `passTurn`.
const PLACES_PER_LANE = 201
const HIGHEST_PRIORITY = 100
const LANES = 10_000
const NEXT_UP = 1
/** A waiting task's score in BullMQ's `prioritized` set is its priority times this, plus a counter. */
const SCORES_PER_PRIORITY = 2 ** 32
/** So many tasks are queued in one go, and then the process and Redis can see to other work. */
const TASKS_PER_BATCH = 250
/** A submission queues no more. The first worker to take one queues the others. */
const MOST_OPENING_TASKS = 100

export const TASK_ATTEMPTS = 3

/** What every task needs to know of its job. It travels with the task, because the job's record may be megabytes. */
export interface JobTicket extends Pick<JobRecord, 'id' | 'instance' | 'owner' | 'type' | 'requestId'> {
  lane: number
  priority: number
}

export interface TaskData extends JobTicket {
  task: string
  /** Queued before the job was planned, in the belief that it waits for no other task. */
  isOpening: boolean
}

export interface DeliveryData extends JobIdentity {
  /** Counts from 1. */
  number: number
}

function firstPlaceIn(lane: number): number {
  return NEXT_UP + 1 + lane * PLACES_PER_LANE
}

function rootId(job: JobIdentity): string {
  return `${instanceName(job)}-root`
}

function entryFor(data: TaskData): { name: string; data: TaskData; opts: JobsOptions } {
  const opts = {
    attempts: TASK_ATTEMPTS,
    backoff: { type: 'exponential', delay: 1000 },
    removeOnComplete: true,
    removeOnFail: true,
    jobId: `${instanceName(data)}-task-${data.task}`,
    priority: firstPlaceIn(data.lane) + HIGHEST_PRIORITY - data.priority,
    // Whether a job has failed is for its outcome to say. The flow always runs out, so that it is never stuck.
    removeDependencyOnFailure: true,
  }
  return { name: 'task', data, opts }
}

/** The tasks that the job's record lists, as those to open with and the rest. A job opens with its scans, or else with its first task. */
function splitListedTasks({ tasks }: JobRecord): Record<'opening' | 'later', StagedTask[]> {
  const staged = tasks.map(({ stage }, place) => ({ id: addedTaskId(PLAN_TASK, place), stage }))
  const scans = tasks.findIndex(({ bytes }) => bytes === undefined)
  const opening = Math.min(Math.max(scans, 1), MOST_OPENING_TASKS)
  return { opening: staged.slice(0, opening), later: staged.slice(opening) }
}

/** Probemill 0.1.0 queued whole flows, whose tasks have an `index` instead. Recovery queues their jobs anew. */
export function isOfEarlierFlow({ data }: Job<TaskData>): boolean {
  return !('task' in data)
}

/** Puts jobs' tasks and webhooks in BullMQ's queues. */
export class Flows {
  constructor(
    private readonly broker: Broker,
    private readonly waiting: WaitingTasks,
  ) {}

  /** Starts the job at its first tasks. Tasks that have finished before end at once, and release those after them. */
  async add(job: JobRecord): Promise<void> {
    const lanes = this.broker.key('lanes')
    const [, rank] = await this.broker.transaction([
      ['zadd', lanes, 'NX', Date.now(), job.owner],
      ['zrank', lanes, job.owner],
    ])
    const { id, instance, owner, type, requestId } = job
    const lane = (rank as number) % LANES
    const ticket: JobTicket = {
      id,
      instance,
      owner,
      type,
      requestId,
      lane,
      priority: job.request.priority ?? 0,
    }
    const { opening, later } = splitListedTasks(job)
    const children = opening.map(({ id: task, stage }) => ({
      ...entryFor({ ...ticket, task, isOpening: true }),
      queueName: stage,
    }))
    const opts = { jobId: rootId(job), removeOnComplete: true, removeOnFail: true }
    await this.waiting.clear(job)
    await this.waiting.markBlocked(job, later.slice(0, TASKS_PER_BATCH))
    await this.broker.use(() =>
      this.broker.flows.add({ name: 'root', queueName: ROOT_QUEUE, opts, children }),
    )
  }

  /** Adding a task that is still queued does nothing. Fails if the flow is gone. */
  async addTasks(job: JobTicket, tasks: readonly StagedTask[]): Promise<void> {
    const parent = { id: rootId(job), queue: this.broker.queues[ROOT_QUEUE].qualifiedName }
    for (const stage of new Set(tasks.map((task) => task.stage))) {
      const ofStage = tasks.filter((task) => task.stage === stage)
      for (let start = 0; start < ofStage.length; start += TASKS_PER_BATCH) {
        const batch = ofStage.slice(start, start + TASKS_PER_BATCH)
        const entries = batch.map(({ id }) => entryFor({ ...job, task: id, isOpening: false }))
        const children = entries.map((entry) => ({ ...entry, opts: { ...entry.opts, parent } }))
        await this.waiting.unmarkBlocked(job, batch)
        await this.broker.use(() => this.broker.queues[stage].addBulk(children))
      }
    }
  }

  async has(job: JobIdentity): Promise<boolean> {
    const key = this.broker.queues[ROOT_QUEUE].toKey(rootId(job))
    return (await this.broker.use((redis) => redis.exists(key))) === 1
  }

  /** Whether `task`, or any task under it, is queued or running. */
  async hasTaskUnder(job: JobIdentity, task: string): Promise<boolean> {
    const children = `${this.broker.queues[ROOT_QUEUE].toKey(rootId(job))}:dependencies`
    const queued = await this.broker.use((redis) => redis.smembers(children))
    return queued.some((key) => `${key}.`.includes(`-task-${task}.`))
  }

  /** Does nothing while one of the tasks runs; the others then end as soon as they are taken. */
  async remove(job: JobIdentity): Promise<void> {
    await this.broker.use(() => this.broker.queues[ROOT_QUEUE].remove(rootId(job), { removeChildren: true }))
  }

  /**
   * Called when a task starts: moves the first task of the next lane to the front. After the last lane the queue's own
   * order leads back to the first, so owners take turns however many tasks each has waiting.
   */
  async passTurn(stage: Stage, { lane }: JobTicket): Promise<void> {
    const queue = this.broker.queues[stage]
    await this.broker.use(async (redis) => {
      const from = firstPlaceIn(lane + 1) * SCORES_PER_PRIORITY
      const [id] = await redis.zrangebyscore(queue.toKey('prioritized'), from, '+inf', 'LIMIT', 0, 1)
      if (id) await (await queue.getJob(id))?.changePriority({ priority: NEXT_UP })
    })
  }

  /** Adding the same delivery again does nothing. */
  async addDelivery({ id, instance }: JobIdentity, number: number, dueAt: number): Promise<void> {
    const data: DeliveryData = { id, instance, number }
    const options = {
      jobId: `${instanceName(data)}-${number}`,
      delay: Math.max(0, dueAt - Date.now()),
      removeOnComplete: true,
      removeOnFail: true,
    }
    await this.broker.use(() => this.broker.queues[WEBHOOK_QUEUE].add('deliver', data, options))
  }
}

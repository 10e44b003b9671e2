import type { FlowJob } from 'bullmq'
import type { Stage } from '../engine/definition.js'
import { instanceName, type JobIdentity } from '../store/job-store.js'
import type { JobRecord } from '../store/records.js'
import { type Broker, WEBHOOK_QUEUE } from './broker.js'

// BullMQ orders a queue by one number, lowest first. Each owner gets a lane of that scale, and a job's priority is its
// place in the lane. Workers then visit the lanes in turn: see `passTurn`.
const PLACES_PER_LANE = 201
const HIGHEST_PRIORITY = 100
const LANES = 10_000
const NEXT_UP = 1
/** A waiting task's score in BullMQ's `prioritized` set is its priority times this, plus a counter. */
const SCORES_PER_PRIORITY = 2 ** 32

export const TASK_ATTEMPTS = 3

export interface TaskData extends JobIdentity {
  /** In the job's `tasks`. */
  index: number
  lane: number
}

export interface DeliveryData extends JobIdentity {
  /** Counts from 1. */
  number: number
}

function firstPlaceIn(lane: number): number {
  return NEXT_UP + 1 + lane * PLACES_PER_LANE
}

function taskId(job: JobIdentity, index: number): string {
  return `${instanceName(job)}-${index}`
}

/** The counts are the children of the first step, and each step is the child of the next. */
function flowOf(job: JobRecord, lane: number): FlowJob {
  let children: FlowJob[] = []
  job.tasks.forEach(({ name, stage }, index) => {
    const task: FlowJob = {
      name,
      queueName: stage,
      data: { id: job.id, instance: job.instance, index, lane } satisfies TaskData,
      opts: {
        jobId: taskId(job, index),
        priority: firstPlaceIn(lane) + HIGHEST_PRIORITY - (job.request.priority ?? 0),
        attempts: TASK_ATTEMPTS,
        backoff: { type: 'exponential', delay: 1000 },
        removeOnComplete: true,
        removeOnFail: true,
        // Whether a job has failed is for its outcome to say. The flow always runs out, so that it is never stuck.
        removeDependencyOnFailure: true,
      },
    }
    children = stage === 'count' ? [...children, task] : [{ ...task, children }]
  })
  return children[0]!
}

/** Puts jobs' tasks and webhooks in BullMQ's queues. */
export class Flows {
  constructor(private readonly broker: Broker) {}

  /** Tasks that have finished before are added too, and end at once. */
  async add(job: JobRecord): Promise<void> {
    const lanes = this.broker.key('lanes')
    const [, rank] = await this.broker.transaction([
      ['zadd', lanes, 'NX', Date.now(), job.owner],
      ['zrank', lanes, job.owner],
    ])
    await this.broker.use(() => this.broker.flows.add(flowOf(job, (rank as number) % LANES)))
  }

  async has(job: JobRecord): Promise<boolean> {
    const { queue, id } = this.lastTask(job)
    return (await this.broker.use((redis) => redis.exists(queue.toKey(id)))) === 1
  }

  /** Does nothing while one of the tasks runs; the others then end as soon as they are taken. */
  async remove(job: JobRecord): Promise<void> {
    const { queue, id } = this.lastTask(job)
    await this.broker.use(() => queue.remove(id, { removeChildren: true }))
  }

  /**
   * Called when a task starts: moves the first task of the next lane to the front. After the last lane the queue's own
   * order leads back to the first, so owners take turns however many tasks each has waiting.
   */
  async passTurn(stage: Stage, { lane }: TaskData): Promise<void> {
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
      jobId: taskId(data, number),
      delay: Math.max(0, dueAt - Date.now()),
      removeOnComplete: true,
      removeOnFail: true,
    }
    await this.broker.use(() => this.broker.queues[WEBHOOK_QUEUE].add('deliver', data, options))
  }

  private lastTask(job: JobRecord): { queue: Broker['queues'][Stage]; id: string } {
    return { queue: this.broker.queues[job.tasks.at(-1)!.stage], id: taskId(job, job.tasks.length - 1) }
  }
}

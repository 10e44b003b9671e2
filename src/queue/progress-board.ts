import type { Stage } from '../core/summary.js'
import type { TaskProgress } from '../engine/task.js'
import { instanceName, type JobIdentity } from '../store/job-store.js'
import type { Broker } from './broker.js'
import { RecentAnswers } from './recent-answers.js'

/** Only so that a report which arrives after its job has ended does not stay for ever. */
const KEEP_SECONDS = 7 * 86_400

export interface TaskReport extends TaskProgress {
  /** When this run of the task began and when it last reported, in milliseconds since 1970. */
  startedAt: number
  updatedAt: number
  isDone: boolean
}

export interface ListedTask {
  stage: Stage
  /** How many bytes of input it reads. */
  bytes?: number
}

export interface JobBoard {
  /** Nothing for a task that has not begun. */
  reportOf(task: string): TaskReport | undefined
  addedBy(task: string): ListedTask[] | undefined
}

function addedField(task: string): string {
  return `${task}/added`
}

/** How far each task of an unfinished job is. It is only a display, so an outage of Redis is no error here. */
export class ProgressBoard {
  private readonly recent = new RecentAnswers<Record<string, string>>()

  constructor(private readonly broker: Broker) {}

  report(job: JobIdentity, task: string, report: TaskReport): Promise<void> {
    return this.write(job, task, report)
  }

  reportAdded(job: JobIdentity, parent: string, tasks: readonly ListedTask[]): Promise<void> {
    return this.write(
      job,
      addedField(parent),
      tasks.map(({ stage, bytes }) => ({ stage, bytes })),
    )
  }

  async read(job: JobIdentity): Promise<JobBoard> {
    const fresh = this.broker.use((redis) => redis.hgetall(this.key(job))).catch(() => ({}))
    const fields = await this.recent.race(this.key(job), fresh)
    const valueOf = <Value>(field: string): Value | undefined =>
      fields[field] === undefined ? undefined : (JSON.parse(fields[field]) as Value)
    return { reportOf: valueOf, addedBy: (task) => valueOf(addedField(task)) }
  }

  async clear(job: JobIdentity): Promise<void> {
    await this.broker.use((redis) => redis.del(this.key(job)))
  }

  private async write(job: JobIdentity, field: string, value: object): Promise<void> {
    const commands = [
      ['hset', this.key(job), field, JSON.stringify(value)],
      ['expire', this.key(job), KEEP_SECONDS],
    ]
    await this.broker.transaction(commands).catch(() => undefined)
  }

  private key(job: JobIdentity): string {
    return this.broker.key('tasks', instanceName(job))
  }
}

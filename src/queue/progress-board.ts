import type { TaskProgress } from '../engine/definition.js'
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

/** How far each task of an unfinished job is. It is only a display, so an outage of Redis is no error here. */
export class ProgressBoard {
  private readonly recent = new RecentAnswers<Record<string, string>>()

  constructor(private readonly broker: Broker) {}

  async report(job: JobIdentity, index: number, report: TaskReport): Promise<void> {
    const commands = [
      ['hset', this.key(job), index, JSON.stringify(report)],
      ['expire', this.key(job), KEEP_SECONDS],
    ]
    await this.broker.transaction(commands).catch(() => undefined)
  }

  /** Follows the job's tasks, with gaps for those that have not begun. */
  async read(job: JobIdentity): Promise<(TaskReport | undefined)[]> {
    const fresh = this.broker.use((redis) => redis.hgetall(this.key(job))).catch(() => ({}))
    const fields = await this.recent.race(this.key(job), fresh)
    const reports: TaskReport[] = []
    for (const [index, text] of Object.entries(fields))
      reports[Number(index)] = JSON.parse(text) as TaskReport
    return reports
  }

  async clear(job: JobIdentity): Promise<void> {
    await this.broker.use((redis) => redis.del(this.key(job)))
  }

  private key(job: JobIdentity): string {
    return this.broker.key('progress', instanceName(job))
  }
}

import { type Stage, STAGES } from '../core/summary.js'
import { instanceName, type JobIdentity } from '../store/job-store.js'
import type { TaskOutline } from '../store/stored-graph.js'
import type { Broker } from './broker.js'

/** Only so that a note which arrives after its job has ended does not stay for ever. */
const KEEP_SECONDS = 7 * 86_400

interface Arrival {
  /** Whether all that was waited for has now arrived. */
  isComplete: boolean
  isNew: boolean
}

/**
 * Which of its needs each waiting task has had. A flow is a tree and a job is a graph, so this is kept beside the flow.
 * Notes are only ever added, so any task may report twice. If some are lost, the job's root starts the flow over.
 */
export class WaitingTasks {
  constructor(private readonly broker: Broker) {}

  /** Notes that `need` has settled, and returns those of its dependents that wait for nothing more. */
  async release(job: JobIdentity, need: string, dependents: readonly TaskOutline[]): Promise<TaskOutline[]> {
    const arrivals = await this.arrive(job, need, dependents)
    const newlyReady = dependents.filter((_, i) => arrivals[i]!.isComplete && arrivals[i]!.isNew)
    await this.count(job, newlyReady, -1)
    return dependents.filter((_, i) => arrivals[i]!.isComplete)
  }

  /** Notes that a task of the graph that `parent` added has settled. Returns whether all have. */
  async settleIn(job: JobIdentity, parent: string, task: string, graphSize: number): Promise<boolean> {
    const [arrival] = await this.arrive(job, task, [{ id: `${parent}/graph`, waitsFor: graphSize }])
    return arrival!.isComplete
  }

  /** For the metrics: more tasks of the job wait for others, or fewer with a `change` of -1. */
  async count(job: JobIdentity, tasks: readonly { stage: Stage }[], change = 1): Promise<void> {
    const commands = STAGES.flatMap((stage) => {
      const amount = change * tasks.filter((task) => task.stage === stage).length
      return amount === 0 ? [] : [['hincrby', this.countsKey(stage), instanceName(job), amount]]
    })
    if (commands.length > 0) await this.broker.transaction(commands)
  }

  /** Over all jobs. */
  async total(stage: Stage): Promise<number> {
    const counts = await this.broker.use((redis) => redis.hvals(this.countsKey(stage)))
    return counts.reduce((sum, count) => sum + Math.max(0, Number(count)), 0)
  }

  async clear(job: JobIdentity): Promise<void> {
    const counts = STAGES.map((stage) => ['hdel', this.countsKey(stage), instanceName(job)])
    await this.broker.transaction([['unlink', this.notesKey(job)], ...counts])
  }

  private async arrive(
    job: JobIdentity,
    need: string,
    waiters: readonly Pick<TaskOutline, 'id' | 'waitsFor'>[],
  ): Promise<Arrival[]> {
    if (waiters.length === 0) return []
    const key = this.notesKey(job)
    // Members of one score are in the order of their text, so one waiter's notes are a range. "!" follows the space.
    const commands = waiters.flatMap(({ id }) => [
      ['zadd', key, 0, `${id} ${need}`],
      ['zlexcount', key, `[${id} `, `(${id}!`],
    ])
    const replies = (await this.broker.transaction([...commands, ['expire', key, KEEP_SECONDS]])) as number[]
    return waiters.map(({ waitsFor }, i) => ({
      isNew: replies[2 * i] === 1,
      isComplete: replies[2 * i + 1]! >= waitsFor,
    }))
  }

  private notesKey(job: JobIdentity): string {
    return this.broker.key('needs', instanceName(job))
  }

  private countsKey(stage: Stage): string {
    return this.broker.key('blocked', stage)
  }
}

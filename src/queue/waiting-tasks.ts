import { type Stage, STAGES } from '../core/summary.js'
import { instanceName, type JobIdentity } from '../store/job-store.js'
import type { TaskOutline } from '../store/stored-graph.js'
import type { Broker } from './broker.js'

/** Only so that a note which arrives after its job has ended does not stay for ever. */
const KEEP_SECONDS = 7 * 86_400

export type StagedTask = Pick<TaskOutline, 'id' | 'stage'>

/** Members of one score are in the order of their text, so those that start with a word are a range. "!" follows the space. */
function startingWith(word: string): string[] {
  return [`[${word} `, `(${word}!`]
}

/**
 * Which of its needs each waiting task has had. A flow is a tree and a job is a graph, so this is kept beside the flow.
 * Notes are only ever added, so any task may report twice. If some are lost, the flow runs out and recovery starts it over.
 */
export class WaitingTasks {
  constructor(private readonly broker: Broker) {}

  /** Notes that `need` has settled, and returns those of its dependents that wait for nothing more. */
  async release(job: JobIdentity, need: string, dependents: readonly TaskOutline[]): Promise<TaskOutline[]> {
    const isReady = await this.arrive(job, need, dependents)
    return dependents.filter((_, i) => isReady[i])
  }

  /** Notes that a task of the graph that `parent` added has settled. Returns whether all have. */
  async settleIn(job: JobIdentity, parent: string, task: string, graphSize: number): Promise<boolean> {
    const [isComplete] = await this.arrive(job, task, [{ id: `${parent}/graph`, waitsFor: graphSize }])
    return isComplete!
  }

  /** Whether all that the task waits for has settled. */
  async isReady(job: JobIdentity, { id, waitsFor }: Pick<TaskOutline, 'id' | 'waitsFor'>): Promise<boolean> {
    if (waitsFor === 0) return true
    const [from, to] = startingWith(id)
    return (await this.broker.use((redis) => redis.zlexcount(this.notesKey(job), from!, to!))) >= waitsFor
  }

  /** Runs `start` unless it has gone through for this graph since the flow was queued. */
  async startOnce(job: JobIdentity, parent: string, start: () => Promise<void>): Promise<void> {
    const started = { id: `${parent}/started`, waitsFor: 1 }
    if (await this.isReady(job, started)) return
    await start()
    await this.arrive(job, parent, [started])
  }

  /** This and the next two only serve the metrics. */
  markBlocked(job: JobIdentity, tasks: readonly StagedTask[]): Promise<void> {
    return this.run(
      tasks.map(({ id, stage }) => ['zadd', this.blockedKey(stage), 0, `${instanceName(job)} ${id}`]),
    )
  }

  unmarkBlocked(job: JobIdentity, tasks: readonly StagedTask[]): Promise<void> {
    return this.run(
      tasks.map(({ id, stage }) => ['zrem', this.blockedKey(stage), `${instanceName(job)} ${id}`]),
    )
  }

  countBlocked(stage: Stage): Promise<number> {
    return this.broker.use((redis) => redis.zcard(this.blockedKey(stage)))
  }

  clear(job: JobIdentity): Promise<void> {
    const range = startingWith(instanceName(job))
    const marks = STAGES.map((stage) => ['zremrangebylex', this.blockedKey(stage), ...range])
    return this.run([['unlink', this.notesKey(job)], ...marks])
  }

  private async arrive(
    job: JobIdentity,
    need: string,
    waiters: readonly Pick<TaskOutline, 'id' | 'waitsFor'>[],
  ): Promise<boolean[]> {
    if (waiters.length === 0) return []
    const key = this.notesKey(job)
    const commands = waiters.flatMap(({ id }) => [
      ['zadd', key, 0, `${id} ${need}`],
      ['zlexcount', key, ...startingWith(id)],
    ])
    const replies = (await this.broker.transaction([...commands, ['expire', key, KEEP_SECONDS]])) as number[]
    return waiters.map(({ waitsFor }, i) => replies[2 * i + 1]! >= waitsFor)
  }

  private async run(commands: (string | number)[][]): Promise<void> {
    if (commands.length > 0) await this.broker.transaction(commands)
  }

  private notesKey(job: JobIdentity): string {
    return this.broker.key('needs', instanceName(job))
  }

  private blockedKey(stage: Stage): string {
    return this.broker.key('blocked', stage)
  }
}

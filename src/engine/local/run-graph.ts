// The local runner: every task of a job, side by side where that pays, within a number of threads and a memory budget.
import { rm } from 'node:fs/promises'
import { bytesOf, type PlannedTask } from '../graph.js'
import { type JobDefinition, taskKind } from '../definition.js'
import type { PreparedJob } from '../prepare.js'
import { type FinishedTask, runTask } from '../run-task.js'
import { ReadyTasks } from './ready-tasks.js'
import { type ProgressListener, StageProgress } from './stage-progress.js'
import { TaskThreads } from './threads.js'
import type { LocalWork } from './work.js'

/** For a task whose kind gives no estimate. */
const USUAL_TASK_BYTES = 500e6
/** Scans of fewer bytes in all are over before a thread would have started and warmed up. */
const LEAST_BYTES_FOR_THREADS = 8e6
/** A scan's own set-up takes as long as reading this much. */
const BYTES_PER_SCAN = 100e3

/** Idle threads are ended if the process has grown past this, since they hold on to what their tasks have left. */
const MOST_BYTES_WITH_IDLE_THREADS = 600e6

/** Brief tasks go first if they are among so many that wait. */
const TASKS_LOOKED_AT = 64

export interface LocalLimits {
  threads: number
  memoryBytes: number
}

/** It looks no further than the limit, so its cost does not grow with the job. */
function areQuick(tasks: readonly PlannedTask[]): boolean {
  let bytes = 0
  return tasks.every(
    (task) => (bytes += BYTES_PER_SCAN + (bytesOf(task) ?? Infinity)) < LEAST_BYTES_FOR_THREADS,
  )
}

/** Until the reads are counted, one task is often followed by many shards, which should find the threads warm. */
function shouldKeepThreads({ stage, within }: PlannedTask): boolean {
  return (
    (stage === 'count' || within !== undefined) && process.memoryUsage.rss() < MOST_BYTES_WITH_IDLE_THREADS
  )
}

export class GraphRun {
  private readonly tasks: ReadyTasks
  private readonly progress: StageProgress
  private readonly threads: TaskThreads
  /** Each with the memory that is set aside for it. */
  private readonly running = new Map<Promise<void>, number>()
  private readonly errors: unknown[] = []

  constructor(
    private readonly definition: JobDefinition,
    private readonly job: PreparedJob,
    private readonly work: LocalWork,
    private readonly limits: LocalLimits,
    onProgress: ProgressListener | undefined,
  ) {
    this.tasks = new ReadyTasks(job.tasks)
    this.progress = new StageProgress(onProgress)
    this.expect(job.tasks)
    this.threads = new TaskThreads(work)
  }

  /** Throws the first error of any task, once the others have been stopped. */
  async run(): Promise<void> {
    const { ready } = this.tasks
    try {
      while (ready.length > 0 || this.running.size > 0) {
        const brief = ready.slice(0, TASKS_LOOKED_AT).findIndex((task) => this.isBrief(task))
        if (brief >= 0) {
          await this.perform(ready.splice(brief, 1)[0]!, 'here')
          if (this.errors.length > 0) throw this.errors[0]
          continue
        }
        if (this.running.size === 0 && !this.isWorthThreads()) {
          if (!shouldKeepThreads(ready[0]!)) await this.threads.close()
          await this.perform(ready.shift()!, 'here')
          continue
        }
        while (ready.length > 0 && this.hasRoomFor(ready[0]!)) this.startOnThread(ready.shift()!)
        await Promise.race(this.running.keys())
        if (this.errors.length > 0) throw this.errors[0]
      }
    } finally {
      // A task that was about to start has its thread only a moment later.
      this.errors.push(new Error('The job has ended.'))
      await this.threads.close()
      await Promise.all(this.running.keys())
    }
  }

  private isBrief({ kind }: PlannedTask): boolean {
    return taskKind(this.definition, kind).isBrief ?? false
  }

  /** Brief tasks would only make a stage seem done before its real work has been added. */
  private expect(tasks: readonly PlannedTask[]): void {
    this.progress.expect(tasks.filter((task) => !this.isBrief(task)))
  }

  private memoryOf({ kind, args }: PlannedTask): number {
    return taskKind(this.definition, kind).memory?.(args as never) ?? USUAL_TASK_BYTES
  }

  /** The main thread only schedules while threads work, since a task would keep it from handing out the next. */
  private isWorthThreads(): boolean {
    const [first, second] = this.tasks.ready
    if (this.limits.threads < 2 || !second || areQuick(this.tasks.ready)) return false
    return this.memoryOf(first!) + this.memoryOf(second) <= this.limits.memoryBytes
  }

  /** An estimate may be too low, so the memory that the process really has counts too. */
  private hasRoomFor(task: PlannedTask): boolean {
    if (this.running.size === 0) return true
    const setAside = [...this.running.values()].reduce((sum, bytes) => sum + bytes)
    const taken = Math.max(setAside, process.memoryUsage.rss())
    return this.running.size < this.limits.threads && taken + this.memoryOf(task) <= this.limits.memoryBytes
  }

  private startOnThread(task: PlannedTask): void {
    const performing: Promise<void> = this.perform(task, 'on a thread')
      .catch((error: unknown) => void this.errors.push(error))
      .finally(() => this.running.delete(performing))
    this.running.set(performing, this.memoryOf(task))
  }

  private async perform(task: PlannedTask, where: 'here' | 'on a thread'): Promise<void> {
    const { definition, work } = this
    // The id serves as the key, which would have to wait for the inputs' hashes.
    const setting = {
      ...(await work.makeFolders(task.id)),
      key: task.id,
      label: this.job.request.label ?? null,
    }
    if (this.errors.length > 0) return
    const onProgress = this.isBrief(task) ? () => undefined : this.progress.follow(task)
    onProgress({ fraction: 0 })
    let finished: Omit<FinishedTask, 'output'>
    if (where === 'here') {
      const { output, ...rest } = await runTask(definition, task, { ...setting, job: work, onProgress })
      await work.keepOutput(task.id, output)
      finished = rest
    } else {
      finished = await this.threads.run({ ...setting, type: definition.type, task }, onProgress)
    }
    await rm(setting.scratchDir, { recursive: true })
    await work.finish(task, finished)
    this.expect(finished.added)
    onProgress({ fraction: 1 }, finished.added)
    this.tasks.finish(task.id, finished.added)
  }
}

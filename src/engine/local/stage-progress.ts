import type { Stage } from '../../core/summary.js'
import { bytesOf, type PlannedTask } from '../graph.js'
import { type CountingProgress, countingProgress } from '../progress.js'
import type { TaskProgress } from '../task.js'

export type ProgressListener = (
  stage: Stage,
  progress: Pick<CountingProgress, 'fraction'> & Partial<CountingProgress>,
) => void

interface StageTotals {
  weight: number
  weightDone: number
  reads: number
  /** Whether any of its tasks reads files, and so has a speed. */
  hasBytes: boolean
  startedAt?: number
}

function weightOf(task: PlannedTask): number {
  return bytesOf(task) ?? 1
}

/** Sums the progress of each stage's tasks. A scan weighs as much as its file is large. */
export class StageProgress {
  private readonly stages = new Map<Stage, StageTotals>()

  constructor(private readonly listener: ProgressListener | undefined) {}

  expect(tasks: readonly PlannedTask[]): void {
    for (const task of tasks) {
      const totals = this.stages.get(task.stage) ?? { weight: 0, weightDone: 0, reads: 0, hasBytes: false }
      totals.weight += weightOf(task)
      totals.hasBytes ||= bytesOf(task) !== undefined
      this.stages.set(task.stage, totals)
    }
  }

  /** Call it when the task starts. Returns the function to which it reports, at its end with the tasks that it added. */
  follow(task: PlannedTask): (progress: TaskProgress, added?: readonly PlannedTask[]) => void {
    const totals = this.stages.get(task.stage)!
    const startedAt = (totals.startedAt ??= performance.now())
    let last = { fraction: 0, reads: 0 }
    return ({ fraction, reads = last.reads }, added = []) => {
      totals.weightDone += (fraction - last.fraction) * weightOf(task)
      if (added.some(({ bytes, stage }) => bytes !== undefined && stage === task.stage)) {
        totals.weight -= weightOf(task)
        totals.weightDone -= weightOf(task)
      }
      totals.reads += reads - last.reads
      last = { fraction, reads }
      const share = Math.min(1, totals.weightDone / totals.weight)
      const seconds = (performance.now() - startedAt) / 1000
      this.listener?.(
        task.stage,
        totals.hasBytes ? countingProgress(share, totals.reads, seconds) : { fraction: share },
      )
    }
  }
}

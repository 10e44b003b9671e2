import type { Stage } from '../../core/summary.js'
import type { PlannedTask } from '../graph.js'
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
  startedAt?: number
}

function weightOf({ sample }: PlannedTask): number {
  return sample?.bytes ?? 1
}

/** Sums the progress of each stage's tasks. A scan weighs as much as its file is large. */
export class StageProgress {
  private readonly stages = new Map<Stage, StageTotals>()

  constructor(private readonly listener: ProgressListener | undefined) {}

  expect(tasks: readonly PlannedTask[]): void {
    for (const task of tasks) {
      const totals = this.stages.get(task.stage) ?? { weight: 0, weightDone: 0, reads: 0 }
      totals.weight += weightOf(task)
      this.stages.set(task.stage, totals)
    }
  }

  /** Call it when the task starts. Returns the function to which it reports. */
  follow(task: PlannedTask): (progress: TaskProgress) => void {
    const totals = this.stages.get(task.stage)!
    const startedAt = (totals.startedAt ??= performance.now())
    let last = { fraction: 0, reads: 0 }
    return ({ fraction, reads = last.reads }) => {
      totals.weightDone += (fraction - last.fraction) * weightOf(task)
      totals.reads += reads - last.reads
      last = { fraction, reads }
      const share = Math.min(1, totals.weightDone / totals.weight)
      const seconds = (performance.now() - startedAt) / 1000
      this.listener?.(
        task.stage,
        task.sample ? countingProgress(share, totals.reads, seconds) : { fraction: share },
      )
    }
  }
}

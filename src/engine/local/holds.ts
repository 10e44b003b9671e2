import type { PlannedTask } from '../graph.js'
import { isMadeFile } from '../made-files.js'
import type { FinishedTask } from '../run-task.js'

function usedBy({ id, needs, files }: PlannedTask): string[] {
  return [id, ...needs, ...files.filter(isMadeFile)]
}

/** Tells when no task can need an output or a made file any more. Outputs go by their tasks' ids, and files by their own. */
export class Holds {
  private readonly counts = new Map<string, number>()
  /** What each output keeps alive: the files in it, or the output that stands for it. */
  private readonly contents = new Map<string, string[]>()

  expect(task: PlannedTask): void {
    this.hold(usedBy(task))
  }

  /** Call it after `expect` for the tasks that it added. Returns what can now be removed. */
  finish(task: PlannedTask, { outcome, kept }: Omit<FinishedTask, 'output'>): string[] {
    const contents = outcome.result === undefined ? (outcome.files ?? []) : [outcome.result]
    const keptIds = kept.map(({ id }) => id)
    this.contents.set(task.id, contents)
    this.hold([...contents, ...keptIds])
    return this.release([...usedBy(task), ...keptIds])
  }

  private hold(ids: readonly string[]): void {
    for (const id of ids) this.counts.set(id, (this.counts.get(id) ?? 0) + 1)
  }

  private release(ids: readonly string[]): string[] {
    return ids.flatMap((id) => {
      const left = this.counts.get(id)! - 1
      this.counts.set(id, left)
      return left > 0 ? [] : [id, ...this.release(this.contents.get(id) ?? [])]
    })
  }
}

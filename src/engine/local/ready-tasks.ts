import { linkTasks, originOf, PLAN_TASK, type PlannedTask, type TaskLinks } from '../graph.js'

interface OpenGraph {
  tasks: readonly PlannedTask[]
  /** Each `waitsFor` is counted down. */
  links: TaskLinks[]
  unsettled: number
}

/** Tells which tasks may start. A task is settled, and releases its dependents, once it and all that it added have ended. */
export class ReadyTasks {
  /** The runner takes the first. That is the longest waiting, but the parts of a task go ahead, so that few are ever half done. */
  readonly ready: PlannedTask[] = []
  /** By the id of the task that added them. */
  private readonly graphs = new Map<string, OpenGraph>()

  constructor(plan: readonly PlannedTask[]) {
    this.finish(PLAN_TASK, plan)
  }

  finish(id: string, added: readonly PlannedTask[]): void {
    if (added.length === 0) return this.settle(id)
    const links = linkTasks(added)
    this.graphs.set(id, { tasks: added, links, unsettled: added.length })
    this.release(added.filter((_, place) => links[place]!.waitsFor === 0))
  }

  /** `tasks` are of one graph. */
  private release(tasks: readonly PlannedTask[]): void {
    if (tasks[0]?.within) for (const task of tasks.toReversed()) this.ready.unshift(task)
    else for (const task of tasks) this.ready.push(task)
  }

  private settle(id: string): void {
    if (id === PLAN_TASK) return
    const { parent, place } = originOf(id)
    const graph = this.graphs.get(parent)!
    const released: PlannedTask[] = []
    for (const dependent of graph.links[place]!.dependents) {
      if (--graph.links[dependent]!.waitsFor === 0) released.push(graph.tasks[dependent]!)
    }
    this.release(released)
    if (--graph.unsettled === 0) this.settle(parent)
  }
}

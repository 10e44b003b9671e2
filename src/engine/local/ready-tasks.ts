import { linkTasks, originOf, PLAN_TASK, type PlannedTask, type TaskLinks } from '../graph.js'

interface OpenGraph {
  tasks: readonly PlannedTask[]
  /** Each `waitsFor` is counted down. */
  links: TaskLinks[]
  unsettled: number
}

/** Tells which tasks may start. A task is settled, and releases its dependents, once it and all that it added have ended. */
export class ReadyTasks {
  /** The longest waiting first. The runner takes from here. */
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
    for (const [place, task] of added.entries()) if (links[place]!.waitsFor === 0) this.ready.push(task)
  }

  private settle(id: string): void {
    if (id === PLAN_TASK) return
    const { parent, place } = originOf(id)
    const graph = this.graphs.get(parent)!
    for (const dependent of graph.links[place]!.dependents) {
      if (--graph.links[dependent]!.waitsFor === 0) this.ready.push(graph.tasks[dependent]!)
    }
    if (--graph.unsettled === 0) this.settle(parent)
  }
}

import type { JobDefinition } from '../definition.js'
import { originOf, type PlannedTask } from '../graph.js'
import { taskKeys } from '../task-keys.js'

/** Gives a local job's tasks the keys that the service would. Keys need the inputs' hashes, so none is made before it is asked for. */
export class LazyTaskKeys {
  private readonly tasks = new Map<string, PlannedTask>()
  private readonly keys = new Map<string, Promise<string>>()

  constructor(
    private readonly definition: JobDefinition,
    private readonly sha256Of: (file: string) => Promise<string>,
  ) {}

  add(task: PlannedTask): void {
    this.tasks.set(task.id, task)
  }

  keyOf(id: string): Promise<string> {
    if (!this.keys.has(id)) this.keys.set(id, this.compute(this.tasks.get(id)!))
    return this.keys.get(id)!
  }

  private async compute(task: PlannedTask): Promise<string> {
    const files = new Map<string, string>()
    const tasks = new Map<string, string>()
    for (const file of task.files) files.set(file, await this.sha256Of(file))
    for (const need of task.needs) tasks.set(need, await this.keyOf(need))
    const parent = task.within?.cached ? await this.keyOf(originOf(task.id).parent) : undefined
    return taskKeys(this.definition, [task], { files, tasks, parent }).get(task.id)!
  }
}

// A job is a tree of graphs. Its first task plans the top one, and any task may add a graph of its own.
import type { Stage } from '../core/summary.js'
import { isMadeFile } from './made-files.js'
import {
  isJobFile,
  isTaskRef,
  type TaskAdder,
  type TaskKind,
  type TaskOptions,
  type TaskRef,
} from './task.js'

/** The id of the task that checks and plans the job. A task that another added has that one's id, a dot and its place. */
export const PLAN_TASK = '0'

export function addedTaskId(parent: string, place: number): string {
  return `${parent}.${place}`
}

export function addedTaskIds(parent: string, count: number): string[] {
  return Array.from({ length: count }, (_, place) => addedTaskId(parent, place))
}

/** The task that added this one, and its place among those that were added with it. */
export function originOf(id: string): { parent: string; place: number } {
  const dot = id.lastIndexOf('.')
  return { parent: id.slice(0, dot), place: Number(id.slice(dot + 1)) }
}

/** The task that added this one, the one that added that, and so on, but for the plan. */
export function ancestorsOf(id: string): string[] {
  const { parent } = originOf(id)
  return parent === PLAN_TASK ? [] : [parent, ...ancestorsOf(parent)]
}

/** The ids of the tasks and the files that a task uses. */
export interface TaskInputs {
  needs: string[]
  files: string[]
}

/** A task as plain data: all that a process needs to run it, without the rest of its job. */
export interface PlannedTask extends TaskInputs {
  id: string
  kind: string
  stage: Stage
  args: object
  optional: boolean
  sample?: { condition: string | null; file: string; bytes: number }
  bytes?: number
  /** What holds for any of the tasks above it. Absent if nothing does. */
  within?: { sample: boolean; optional: boolean; cached: boolean }
}

/** How many bytes of input a task reads, if it says. */
export function bytesOf({ bytes, sample }: PlannedTask): number | undefined {
  return bytes ?? sample?.bytes
}

function withinOf(parent: PlannedTask, kinds: readonly TaskKind[]): PlannedTask['within'] {
  const isCached = kinds.some(({ name, cacheVersion }) => name === parent.kind && cacheVersion !== undefined)
  const sample = parent.within?.sample || parent.sample !== undefined
  const optional = parent.within?.optional || parent.optional
  const cached = parent.within?.cached || isCached
  return sample || optional || cached ? { sample, optional, cached } : undefined
}

const NO_INPUTS: TaskInputs = { needs: [], files: [] }

function isPlainData(value: object): boolean {
  return Array.isArray(value) || [Object.prototype, null].includes(Object.getPrototypeOf(value))
}

/** A task can only name tasks that were added before it, so a graph has no circles and its order is one to run it in. */
export class Graph implements TaskAdder {
  readonly tasks: PlannedTask[] = []
  /** Thousands of tasks may share one large group of options, which is then searched once. */
  private readonly searched = new WeakMap<object, TaskInputs>()
  private readonly inherited: { needs: Set<string>; files: Set<string> } | undefined
  private readonly within: PlannedTask['within']

  /** `parent` is the running task that adds this graph. Without one, this is the job's plan. */
  constructor(
    private readonly kinds: readonly TaskKind[],
    private readonly parent?: PlannedTask,
  ) {
    this.inherited = parent && { needs: new Set(parent.needs), files: new Set(parent.files) }
    this.within = parent && withinOf(parent, kinds)
  }

  /** Whether the task that adds this graph may open the file, and hand it on. */
  reaches(file: string): boolean {
    return this.inherited?.files.has(file) ?? true
  }

  reachesMadeFile(): boolean {
    return [...(this.inherited?.files ?? [])].some(isMadeFile)
  }

  /** For a file that the task has made, or has found in an output. */
  reach(file: string): void {
    this.inherited?.files.add(file)
  }

  add<Args extends object, Output>(
    kind: TaskKind<Args, Output>,
    args: Args,
    { sample, bytes, optional = false, after = [] }: TaskOptions = {},
  ): TaskRef<Output> {
    if (!this.kinds.includes(kind)) throw new Error(`The job type does not list the task ${kind.name}.`)
    const { needs, files } = this.inputsIn([args, after])
    const task: PlannedTask = {
      id: addedTaskId(this.parent?.id ?? PLAN_TASK, this.tasks.length),
      kind: kind.name,
      stage: kind.stage,
      args,
      needs: [...new Set(needs)],
      files: [...new Set(files)],
      optional,
    }
    if (sample) task.sample = { condition: sample.condition, file: sample.file.name, bytes: sample.file.size }
    if (bytes !== undefined) task.bytes = bytes
    if (this.within) task.within = this.within
    if (sample && (this.within?.sample || this.within?.cached))
      throw new Error(`The task ${kind.name} is part of another, so it takes \`bytes\` and no \`sample\`.`)
    this.checkReach(task)
    this.tasks.push(task)
    return { $task: task.id }
  }

  all(): TaskRef[] {
    const ids = [...(this.parent?.needs ?? []), ...this.tasks.map(({ id }) => id)]
    return ids.map((id) => ({ $task: id }))
  }

  has({ $task: id }: TaskRef): boolean {
    return this.tasks[originOf(id).place]?.id === id
  }

  private checkReach({ kind, needs, files }: PlannedTask): void {
    const { inherited } = this
    if (needs.some((id) => !this.has({ $task: id }) && !inherited?.needs.has(id)))
      throw new Error(`The task ${kind} needs a task that is neither beside it nor a need of its parent.`)
    if (files.some((id) => !this.reaches(id)))
      throw new Error(`The task ${kind} has a file that its parent was not given.`)
  }

  private inputsIn(value: unknown): TaskInputs {
    if (typeof value === 'function') throw new Error('A function cannot be the argument of a task.')
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return NO_INPUTS
    if (isTaskRef(value)) return { needs: [value.$task], files: [] }
    if (isJobFile(value)) return { needs: [], files: [value.$file] }
    const known = this.searched.get(value)
    if (known) return known
    if (!isPlainData(value)) throw new Error(`A ${value.constructor.name} cannot be the argument of a task.`)
    const parts = Object.values(value).map((inner) => this.inputsIn(inner))
    const inputs = parts.every((part) => part === NO_INPUTS)
      ? NO_INPUTS
      : { needs: parts.flatMap((part) => part.needs), files: parts.flatMap((part) => part.files) }
    this.searched.set(value, inputs)
    return inputs
  }
}

/** What a runner needs to know of a task to run its graph in order. */
export interface TaskLinks {
  /** How many tasks of its own graph it waits for. */
  waitsFor: number
  /** The places, in its graph, of the tasks that wait for it. */
  dependents: number[]
}

/** Needs outside the graph are left out, since they had ended before it was added. */
export function linkTasks(tasks: readonly PlannedTask[]): TaskLinks[] {
  const links = tasks.map((): TaskLinks => ({ waitsFor: 0, dependents: [] }))
  tasks.forEach(({ needs }, place) => {
    for (const need of needs) {
      const other = originOf(need).place
      if (tasks[other]?.id !== need) continue
      links[place]!.waitsFor++
      links[other]!.dependents.push(place)
    }
  })
  return links
}

import { dirname, join } from 'node:path'
import { readBundle, writeBundle } from '../src/engine/bundle.js'
import type { ValueStore } from '../src/engine/outcomes.js'
import { checkContents, digestOfFile } from '../src/store/content-checks.js'
import { type JobWork, type StoredValue, taskFolderName } from '../src/store/job-work.js'
import type { Storage } from '../src/store/storage.js'

/** Values as files. Those of this task are in its result folder until the worker has committed that. */
export class TaskValues implements ValueStore {
  /** This task's own, for its record. */
  readonly made: StoredValue[] = []
  private readonly unchecked = new Map<string, StoredValue>()
  private readonly taskFolder: string
  private handles = 0

  constructor(
    private readonly storage: Storage,
    private readonly work: JobWork,
    index: number,
    private readonly resultDir: string,
  ) {
    this.taskFolder = taskFolderName(index)
  }

  /** Takes the values of earlier tasks, each of which is checked when it is first read. */
  offer(values: StoredValue[]): void {
    for (const value of values) this.unchecked.set(value.handle, value)
  }

  newHandle(): string {
    return `${this.taskFolder}/value-${this.handles++}`
  }

  pathOf(handle: string): string {
    const isOwn = dirname(handle) === this.taskFolder
    return isOwn ? join(this.resultDir, handle.slice(this.taskFolder.length)) : this.work.pathOf(handle)
  }

  async put(value: unknown): Promise<string> {
    const handle = this.newHandle()
    await writeBundle(this.pathOf(handle), value)
    this.made.push({ handle, ...(await digestOfFile(this.pathOf(handle))) })
    return handle
  }

  async get<Value>(handle: string): Promise<Value> {
    const earlier = this.unchecked.get(handle)
    if (earlier) await checkContents(this.storage, [this.work.storedValue(earlier)])
    this.unchecked.delete(handle)
    return readBundle(this.pathOf(handle))
  }
}

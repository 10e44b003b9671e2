import type { InputFile } from '../src/core/files.js'
import type { SummaryHeader } from '../src/core/summary.js'
import { readBundle } from '../src/engine/bundle.js'
import { PLAN_TASK } from '../src/engine/graph.js'
import type { TaskOutcome } from '../src/engine/outcomes.js'
import type { JobAccess } from '../src/engine/run-task.js'
import { checkContents, type StoredContent } from '../src/store/content-checks.js'
import type { JobWork } from '../src/store/job-work.js'
import type { Storage } from '../src/store/storage.js'
import type { HeldInput } from '../src/store/stored-graph.js'
import type { TaskOutput } from '../src/store/task-output.js'

/** Lets one task reach its job through the store. Whatever it opens is first held to its checksum, once. */
export class StoredJob implements JobAccess {
  private readonly inputs: Map<string, HeldInput>
  private readonly outputs = new Map<string, TaskOutput>()
  private readonly paths = new Map<string, string>()

  constructor(
    private readonly storage: Storage,
    private readonly work: JobWork,
    inputs: readonly HeldInput[],
  ) {
    this.inputs = new Map(inputs.map((input) => [input.id, input]))
  }

  async openFile(id: string): Promise<InputFile> {
    const input = this.inputs.get(id)!
    const { name, size, format } = input
    const path = await this.checkedPath(this.work.storedInput(input))
    return { id, name, size, format, path, sha256: () => this.sha256Of(id) }
  }

  sha256Of(file: string): Promise<string> {
    return Promise.resolve(this.inputs.get(file)!.sha256)
  }

  async outcomeOf(task: string): Promise<TaskOutcome> {
    return (await this.finished(task)).outcome
  }

  async outputOf(task: string): Promise<unknown> {
    return readBundle(await this.checkedPath((await this.finished(task)).output()))
  }

  async artifactPath(task: string, name: string): Promise<string> {
    const artifacts = (await this.finished(task)).artifacts()
    return this.checkedPath(artifacts.find((artifact) => artifact.name === name)!)
  }

  async header(): Promise<SummaryHeader> {
    return (await this.outputOf(PLAN_TASK)) as SummaryHeader
  }

  private async finished(task: string): Promise<TaskOutput> {
    if (!this.outputs.has(task)) this.outputs.set(task, await this.work.finishedOutput(task))
    return this.outputs.get(task)!
  }

  private async checkedPath(content: StoredContent): Promise<string> {
    if (!this.paths.has(content.key)) {
      await checkContents(this.storage, [content])
      this.paths.set(content.key, await this.storage.localCopy(content.key))
    }
    return this.paths.get(content.key)!
  }
}

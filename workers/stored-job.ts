import type { InputFile } from '../src/core/files.js'
import type { SummaryHeader } from '../src/core/summary.js'
import { readBundle } from '../src/engine/bundle.js'
import { originOf, PLAN_TASK } from '../src/engine/graph.js'
import { isMadeFile, keyInId } from '../src/engine/made-files.js'
import type { TaskOutcome } from '../src/engine/outcomes.js'
import type { JobAccess } from '../src/engine/run-task.js'
import type { ChecksumTime } from '../src/engine/task.js'
import { checkContents, damagedContent, type SizedContent } from '../src/store/content-checks.js'
import type { JobWork } from '../src/store/job-work.js'
import type { Storage } from '../src/store/storage.js'
import type { HeldInput } from '../src/store/stored-graph.js'
import type { MadeFileFacts, TaskOutput } from '../src/store/task-output.js'

/** Lets one task reach its job through the store. Whatever it opens is first held to its checksum, once. */
export class StoredJob implements JobAccess {
  private readonly inputs: Map<string, HeldInput>
  private readonly outputs = new Map<string, TaskOutput>()
  private readonly paths = new Map<string, string>()

  constructor(
    private readonly storage: Storage,
    private readonly work: JobWork,
    inputs: readonly HeldInput[],
    private readonly task = PLAN_TASK,
  ) {
    this.inputs = new Map(inputs.map((input) => [input.id, input]))
  }

  async openFile(id: string, checksum: ChecksumTime = 'once'): Promise<InputFile> {
    const input = this.inputs.get(id)!
    const { name, size, format } = input
    const content = this.work.storedInput(input)
    if (checksum === 'now') this.paths.delete(content.key)
    const isHashed = checksum === 'now' || (checksum === 'once' && !input.isChecked)
    const path = await this.checkedPath(isHashed ? content : { ...content, sha256: undefined })
    this.inputs.set(id, { ...input, isChecked: true })
    return { id, name, size, format, path, sha256: () => this.sha256Of(id) }
  }

  /** The task's inputs, for those that it adds. */
  heldInputs(): HeldInput[] {
    return [...this.inputs.values()]
  }

  /** A made file is stored with each output that holds it, and with the task that added one which has it. */
  async madeFile(id: string): Promise<SizedContent & MadeFileFacts> {
    const parent = await this.finished(originOf(this.task).parent)
    for (const output of this.outputs.values()) {
      const file = output.madeFiles().find((one) => one.id === id)
      if (file) return file
    }
    throw damagedContent(
      this.storage,
      parent.graph()!,
      'a file that it names has been made again, with another size',
    )
  }

  async madeFilePath(id: string): Promise<string> {
    return this.checkedPath(await this.madeFile(id))
  }

  sha256Of(file: string): Promise<string> {
    return Promise.resolve(isMadeFile(file) ? keyInId(file) : this.inputs.get(file)!.sha256)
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

  private async checkedPath(content: SizedContent): Promise<string> {
    if (!this.paths.has(content.key)) {
      await checkContents(this.storage, [content])
      this.paths.set(content.key, await this.storage.localCopy(content.key))
    }
    return this.paths.get(content.key)!
  }
}

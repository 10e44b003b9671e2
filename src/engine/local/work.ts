import { mkdir } from 'node:fs/promises'
import { join } from 'node:path'
import type { InputFile } from '../../core/files.js'
import type { SummaryHeader } from '../../core/summary.js'
import { readBundle, writeBundle } from '../bundle.js'
import type { TaskOutcome } from '../outcomes.js'
import { openFile, type PreparedJob, summaryHeader } from '../prepare.js'
import type { JobAccess } from '../run-task.js'

/** Past this much array memory, outputs wait on disk, so that hundreds of files need no more than a few. */
const MOST_BYTES_IN_MEMORY = 600e6

export interface TaskFolders {
  scratchDir: string
  artifactDir: string
  /** Where the task's output is, if it is not in this thread's memory. */
  outputPath: string
}

/** What the finished tasks of a local job have left, in memory and in a folder. */
export class LocalWork implements JobAccess {
  private readonly outcomes = new Map<string, TaskOutcome>()
  private readonly inMemory = new Map<string, unknown>()
  private readonly writing = new Map<string, Promise<void>>()

  constructor(
    private readonly job: PreparedJob,
    private readonly folder: string,
  ) {}

  async makeFolders(task: string): Promise<TaskFolders> {
    const folders = this.foldersOf(task)
    await mkdir(folders.scratchDir)
    await mkdir(folders.artifactDir)
    return folders
  }

  async keepOutput(task: string, output: unknown): Promise<void> {
    if (process.memoryUsage().arrayBuffers < MOST_BYTES_IN_MEMORY) this.inMemory.set(task, output)
    else await writeBundle(this.foldersOf(task).outputPath, output)
  }

  keepOutcome(outcome: TaskOutcome): void {
    this.outcomes.set(outcome.id, outcome)
  }

  openFile(id: string): Promise<InputFile> {
    return openFile(this.job.files.get(id)!)
  }

  sha256Of(file: string): Promise<string> {
    return this.job.files.get(file)!.sha256()
  }

  outcomeOf(task: string): Promise<TaskOutcome> {
    return Promise.resolve(this.outcomes.get(task)!)
  }

  async outputOf(task: string): Promise<unknown> {
    return this.inMemory.has(task) ? this.inMemory.get(task) : readBundle(this.foldersOf(task).outputPath)
  }

  /** For another thread, which cannot see this one's memory. */
  async outputOnDisk(task: string): Promise<string> {
    const { outputPath } = this.foldersOf(task)
    if (this.inMemory.has(task) && !this.writing.has(task))
      this.writing.set(task, writeBundle(outputPath, this.inMemory.get(task)))
    await this.writing.get(task)
    return outputPath
  }

  artifactPath(task: string, name: string): Promise<string> {
    return Promise.resolve(join(this.foldersOf(task).artifactDir, name))
  }

  header(): Promise<SummaryHeader> {
    return summaryHeader(this.job)
  }

  private foldersOf(task: string): TaskFolders {
    return {
      scratchDir: join(this.folder, `scratch-${task}`),
      artifactDir: join(this.folder, `artifacts-${task}`),
      outputPath: join(this.folder, `output-${task}`),
    }
  }
}

import type { InputFile } from '../core/files.js'
import { VERSION } from '../core/version.js'
import type { JobPlan } from '../engine/definition.js'
import type { CountOutcome, JobState, StepOutcome } from '../engine/outcomes.js'
import { checkContents, type Digest, type StoredContent } from './content-checks.js'
import { DamageError } from './damage.js'
import { orStandIn, readFolderRecord } from './record-folders.js'
import { type FileFacts, type JobRecord, type PlannedTask, startRecord } from './records.js'
import type { Storage } from './storage.js'

export const TASK_RECORD = 'task.json'
export const TASK_ARTIFACTS = 'artifacts'

/** A disk that spoils one task's output this often will not do better the next time. */
const MOST_REDOS = 3

export interface StoredValue extends Digest {
  /** Relative to the job's work folder. */
  handle: string
}

export type TaskOutcome =
  { count: CountOutcome } | { step: Omit<StepOutcome, 'artifacts'>; artifacts: FileFacts[] }

/** What a finished task left in its folder. */
export type TaskRecord = TaskOutcome & { values: StoredValue[] }

export function plannedTasks({ counts, steps }: JobPlan): PlannedTask[] {
  if (steps.length === 0) throw new Error('A plan needs at least one step.')
  return [
    ...counts.map(({ alignments }): PlannedTask => ({
      name: 'count',
      stage: 'count',
      bytes: alignments.size,
    })),
    ...steps.map(({ name, stage }) => ({ name, stage })),
  ]
}

export function workFolderName(job: JobRecord): string {
  return `work-${job.instance}`
}

export function isWorkFolder(name: string): boolean {
  return name.startsWith('work-')
}

/** What a task hands to the next is no stable format, so after an upgrade a job's finished tasks run again. */
export function taskFolderName(index: number): string {
  return `task-${index}-${VERSION}`
}

/**
 * What an unfinished job holds: its inputs and a write-once folder per finished task. So any task can run twice, and a
 * job can go on from where it was after Redis has forgotten it.
 */
export class JobWork {
  private readonly folder: string

  constructor(
    private readonly storage: Storage,
    jobFolder: string,
    private readonly job: JobRecord,
  ) {
    this.folder = `${jobFolder}/${workFolderName(job)}`
  }

  /** By file id. */
  storedInputs(): Map<string, StoredContent & FileFacts> {
    return new Map(
      this.job.inputs.map(({ id, ...facts }, index) => [
        id,
        { ...facts, key: `${this.folder}/input-${index}`, holder: this.folder },
      ]),
    )
  }

  inputs(): Map<string, InputFile> {
    return new Map(
      [...this.storedInputs()].map(([id, { name, size, format, sha256, key }]) => [
        id,
        { id, name, size, format, path: this.storage.localPath(key), sha256: () => Promise.resolve(sha256) },
      ]),
    )
  }

  pathOf(handle: string): string {
    return this.storage.localPath(`${this.folder}/${handle}`)
  }

  async startedAt(): Promise<string | null> {
    const reading = this.storage.readRecord<{ at: string }>(`${this.folder}/started.json`, startRecord)
    // The record was written at the start, so the file's own time says as much.
    return (await orStandIn(this.storage, this.folder, reading, (at) => ({ at })))?.at ?? null
  }

  async markStarted(): Promise<void> {
    if (!(await this.startedAt()))
      await this.storage.writeRecord(`${this.folder}/started.json`, { at: new Date().toISOString() })
  }

  task(index: number): Promise<TaskRecord | undefined> {
    return readFolderRecord(this.storage, this.taskKey(index), TASK_RECORD)
  }

  /** The first run of a task to finish is the one that counts. */
  async commitTask(index: number, staged: string): Promise<void> {
    await this.storage.commit(staged, this.taskKey(index))
  }

  /** The records of the tasks before `end`, or undefined unless all have finished. */
  async tasksBefore(end: number): Promise<TaskRecord[] | undefined> {
    const records: TaskRecord[] = []
    while (records.length < end) {
      const record = await this.task(records.length)
      if (!record) return undefined
      records.push(record)
    }
    return records
  }

  stateOf(records: TaskRecord[]): JobState {
    const state: JobState = { counts: [], steps: [] }
    records.forEach((record, index) => {
      if ('count' in record) return void state.counts.push(record.count)
      const artifacts = this.storedArtifacts(record, index).map(({ name, key }) => ({
        name,
        path: this.storage.localPath(key),
      }))
      state.steps.push({ ...record.step, artifacts })
    })
    return state
  }

  /** A later task's artifact replaces an earlier one of the same name. */
  artifactsOf(records: TaskRecord[]): (StoredContent & FileFacts)[] {
    const all = records.flatMap((record, index) => this.storedArtifacts(record, index))
    return [...new Map(all.map((artifact) => [artifact.name, artifact])).values()]
  }

  storedValue({ handle, size, sha256 }: StoredValue): StoredContent {
    const key = `${this.folder}/${handle}`
    return { name: 'an intermediate result', size, sha256, key, holder: this.folder }
  }

  /** Throws if anything that a finished task left is damaged. */
  async checkTask(index: number): Promise<void> {
    const record = await this.task(index)
    if (!record) return
    const values = record.values.map((value) => this.storedValue(value))
    await checkContents(this.storage, [...values, ...this.storedArtifacts(record, index)])
  }

  /**
   * Removes the task that `damagedPath` belongs to, and any other that is damaged, so that they run again. False if the
   * path is no task's, or if that task has been dropped too often.
   */
  async dropDamagedTasks(damagedPath: string): Promise<boolean> {
    const indices = [...this.job.tasks.keys()]
    const culprit = indices.find((index) => damagedPath.startsWith(`${this.taskKey(index)}/`))
    if (culprit === undefined || !(await this.noteRedo(culprit))) return false
    await this.storage.remove(this.taskKey(culprit))
    for (const index of indices) {
      await this.checkTask(index).catch((error: unknown) => {
        if (!(error instanceof DamageError)) throw error
        return this.storage.remove(this.taskKey(index))
      })
    }
    return true
  }

  private async noteRedo(index: number): Promise<boolean> {
    for (let redo = 1; redo <= MOST_REDOS; redo++) {
      if (await this.storage.writeRecord(`${this.folder}/redo-${index}-${redo}`, {})) return true
    }
    return false
  }

  private taskKey(index: number): string {
    return `${this.folder}/${taskFolderName(index)}`
  }

  private storedArtifacts(record: TaskRecord, index: number): (StoredContent & FileFacts)[] {
    return ('step' in record ? record.artifacts : []).map((facts) => ({
      ...facts,
      key: `${this.taskKey(index)}/${TASK_ARTIFACTS}/${facts.name}`,
      holder: this.folder,
    }))
  }
}

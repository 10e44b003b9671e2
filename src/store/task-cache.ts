import { readdir } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { failedWith } from '../core/service-errors.js'
import { linkOrCopy } from '../engine/made-files.js'
import { artifactMakers, asOneOutcome, finalOutcomeIn, type TaskOutcome } from '../engine/outcomes.js'
import { checkContents } from './content-checks.js'
import { removeLocal } from './disk-storage.js'
import { hashOf } from './ids.js'
import type { Storage } from './storage.js'
import { bytesIn, commitOutput, type OutputDraft, type OutputRecord, TaskOutput } from './task-output.js'

export const CACHE_FOLDER = 'cache'

/** Each owner has entries of its own: a hit would tell one that another holds the same file. */
export function cacheEntryName(owner: string, taskKey: string): string {
  return hashOf(owner, taskKey)
}

/** Whether a cached task's own output becomes its entry. If it added tasks, `addWhole` makes one when they have ended. */
export function isNewEntry({ outcome }: OutputDraft): boolean {
  return outcome.added === 0 && !outcome.failure && !outcome.cached
}

function recordKey(name: string): string {
  return `${CACHE_FOLDER}/${name}.json`
}

/** The outputs of tasks whose kind is cached, by their keys. */
export class TaskCache {
  constructor(private readonly storage: Storage) {}

  async names(): Promise<string[]> {
    const files = await this.storage.list(CACHE_FOLDER)
    return files.filter((file) => file.endsWith('.json')).map((file) => file.slice(0, -'.json'.length))
  }

  /** The entry, once its files have been checked. Throws if it is damaged. */
  async checkedEntry(name: string): Promise<TaskOutput | undefined> {
    const record = await this.storage.readRecord<OutputRecord>(recordKey(name))
    if (!record) return undefined
    const folder = `${CACHE_FOLDER}/${record.folder}`
    const entry = new TaskOutput(record, folder, folder)
    await checkContents(this.storage, entry.contents())
    return entry
  }

  /** On a hit, puts the entry's files in the empty `localFolder`, where they stay even if the entry is swept. */
  async fetch(name: string, localFolder: string): Promise<OutputDraft | undefined> {
    const { storage } = this
    const isListed = (await storage.touchedAt(recordKey(name))) !== undefined
    if (!isListed) return undefined
    const entry = await this.checkedEntry(name).catch((error: unknown) => {
      if (!failedWith(error, 'DATA_DAMAGED', 'FILE_NOT_FOUND')) throw error
    })
    if (entry && (await entry.fetchTo(storage, localFolder))) {
      await storage.touch(entry.folder)
      await storage.touch(recordKey(name))
      return entry.record
    }
    // An entry that cannot be used makes way for a new one. Retention removes its files.
    for (const file of await readdir(localFolder)) await removeLocal(join(localFolder, file))
    await storage.remove(recordKey(name))
    return undefined
  }

  async add(name: string, localFolder: string, draft: OutputDraft): Promise<void> {
    const staged = await this.storage.stage()
    try {
      for (const file of await readdir(localFolder))
        await linkOrCopy(join(localFolder, file), join(staged, file))
      await commitOutput(this.storage, { parent: CACHE_FOLDER, name }, staged, draft)
    } finally {
      await removeLocal(staged)
    }
  }

  /** Makes one entry of a task and all under it, in the order of `outcomesUnder`, unless one of them failed. Returns its size. */
  async addWhole(name: string, outputs: readonly TaskOutput[]): Promise<number> {
    const outcomes = outputs.map(({ outcome }) => outcome)
    if (outcomes.some(({ failure }) => failure)) return 0
    const outputOf = (outcome: TaskOutcome): TaskOutput => outputs[outcomes.indexOf(outcome)]!
    const outcome = asOneOutcome(outcomes)
    const final = outputOf(finalOutcomeIn(outcomes))
    const files = final.madeFiles().filter(({ id }) => outcome.files?.includes(id))
    const artifacts = [...artifactMakers(outcomes)].flatMap(([artifact, maker]) =>
      outputOf(maker)
        .artifacts()
        .filter((one) => one.name === artifact),
    )
    const staged = await this.storage.stage()
    try {
      for (const { key } of [final.output(), ...files, ...artifacts]) {
        // The job has been cancelled, and its work removed.
        if (!(await this.storage.fetch(key, join(staged, basename(key))))) return 0
      }
      const draft = {
        outcome,
        output: final.record.output,
        graph: null,
        artifacts: artifacts.map(({ key: _key, holder: _holder, ...facts }) => facts),
        files: files.map(({ id, size, sha256 }) => ({ id, size, sha256 })),
      }
      await commitOutput(this.storage, { parent: CACHE_FOLDER, name }, staged, draft)
      return bytesIn(draft)
    } finally {
      await removeLocal(staged)
    }
  }
}

import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { failedWith } from '../core/service-errors.js'
import { Type } from '../core/typebox.js'
import type { CountSuccess } from '../engine/outcomes.js'
import { strictObject } from '../options/fields.js'
import { checkContents, type Digest } from './content-checks.js'
import { linkOrCopy, removeLocal, writeJson } from './disk-storage.js'
import { hashOf } from './ids.js'
import { readFolderRecord } from './record-folders.js'
import { FORMAT_VERSION } from './records.js'
import type { Storage } from './storage.js'

export const CACHE_FOLDER = 'cache'
const ENTRY_RECORD = 'entry.json'

export interface CachedCount extends Pick<CountSuccess, 'reads' | 'warnings'>, Digest {}

/** As Probemill 0.1.0 wrote it. It has no checksum of its counts, so it is never used, but it is not damaged. */
const uncheckedEntry = strictObject({
  formatVersion: Type.Integer(),
  size: Type.Integer(),
  reads: Type.Unknown(),
  warnings: Type.Unknown(),
})

/** Each owner has entries of its own: a hit would tell one that another holds the same file. */
function entryKey(owner: string, countKey: string): string {
  return `${CACHE_FOLDER}/${hashOf(owner, countKey)}`
}

export class CountCache {
  constructor(private readonly storage: Storage) {}

  /** The entry at `key`, once its counts have been checked. Throws if it is damaged. */
  async checkedEntry(key: string): Promise<CachedCount | undefined> {
    const entry = await readFolderRecord<CachedCount>(this.storage, key, ENTRY_RECORD, uncheckedEntry)
    if (!entry?.sha256) return undefined
    await checkContents(this.storage, [
      { ...entry, name: 'a cached count', key: `${key}/counts`, holder: key },
    ])
    return entry
  }

  /** On a hit, puts the counts at `path`, where they stay even if the entry is swept. */
  async fetch(owner: string, countKey: string, path: string): Promise<CachedCount | undefined> {
    const key = entryKey(owner, countKey)
    const entry = await this.checkedEntry(key).catch((error: unknown) => {
      if (!failedWith(error, 'DATA_DAMAGED', 'FILE_NOT_FOUND')) throw error
    })
    if (entry && (await this.storage.fetch(`${key}/counts`, path))) {
      await this.storage.touch(key)
      return entry
    }
    // An entry that cannot be used makes way for a new one.
    await rm(path, { force: true })
    if ((await this.storage.touchedAt(key)) !== undefined) await this.storage.remove(key)
    return undefined
  }

  async add(owner: string, countKey: string, path: string, count: CachedCount): Promise<void> {
    const { size, sha256, reads, warnings } = count
    const staged = await this.storage.stage()
    try {
      await linkOrCopy(path, join(staged, 'counts'))
      const entry = { formatVersion: FORMAT_VERSION, size, sha256, reads, warnings }
      await writeJson(join(staged, ENTRY_RECORD), entry)
      await this.storage.commit(staged, entryKey(owner, countKey))
    } finally {
      await removeLocal(staged)
    }
  }
}

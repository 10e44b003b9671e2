import { randomUUID } from 'node:crypto'
import { link, mkdir, open, readdir, rename, rm, stat, statfs, utimes, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import type { Readable } from 'node:stream'
import { failedWith } from '../core/service-errors.js'
import type { TSchema } from '../core/typebox.js'
import { linkOrCopy } from '../engine/made-files.js'
import { type DamageListener, damagedRecord, readFailure } from './damage.js'
import { RecordReader } from './record-reader.js'
import { parseRecord, recordText } from './record-text.js'
import type { Storage } from './storage.js'

export const TEMP_FOLDER = 'tmp'

/** Undefined where the operation failed because something is missing. */
export async function ifPresent<Value>(operation: Promise<Value>): Promise<Value | undefined> {
  try {
    return await operation
  } catch (error) {
    if (failedWith(error, 'ENOENT', 'ENOTDIR')) return undefined
    throw error
  }
}

export function removeLocal(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true, maxRetries: 3 })
}

export function writeJson(path: string, record: object): Promise<void> {
  return writeFile(path, recordText(record))
}

async function sync(path: string): Promise<void> {
  const file = await open(path)
  await file.sync().finally(() => file.close())
}

async function syncTree(folder: string): Promise<void> {
  for (const entry of await readdir(folder, { withFileTypes: true }))
    await (entry.isDirectory() ? syncTree : sync)(join(folder, entry.name))
  await sync(folder)
}

/** Storage in a directory, which may be on a volume that several machines share. It needs hard links. */
export class DiskStorage implements Storage {
  private readonly records: RecordReader

  constructor(
    private readonly root: string,
    readonly reportDamage: DamageListener,
  ) {
    this.records = new RecordReader(root)
  }

  localPath(key: string): string {
    return join(this.root, key)
  }

  localCopy(key: string): Promise<string> {
    return Promise.resolve(this.localPath(key))
  }

  async stage(): Promise<string> {
    const folder = this.temporaryName()
    await mkdir(folder, { recursive: true })
    return folder
  }

  async commit(staged: string, key: string): Promise<boolean> {
    await syncTree(staged)
    // Unlike a file, a folder that holds something is never replaced by `rename`.
    return this.claim(key, (path) => rename(staged, path))
  }

  async writeRecord(key: string, record: object): Promise<boolean> {
    const draft = this.temporaryName()
    try {
      await mkdir(dirname(draft), { recursive: true })
      await writeJson(draft, record)
      await sync(draft)
      return await this.claim(key, (path) => link(draft, path))
    } finally {
      await removeLocal(draft)
    }
  }

  async readRecord<Value>(key: string, shape?: TSchema): Promise<Value | undefined> {
    const parsed = await ifPresent(this.records.read(this.localPath(key))).then(
      (text) => (text === undefined ? undefined : parseRecord(text, shape)),
      (error: unknown) => {
        const reason = readFailure(error)
        if (!reason) throw error
        return { reason }
      },
    )
    if (!parsed || 'record' in parsed) return parsed?.record as Value | undefined
    throw damagedRecord(this.reportDamage, { path: key, reason: parsed.reason })
  }

  async read(key: string, range?: { start: number; end: number }): Promise<Readable | undefined> {
    const file = await ifPresent(open(this.localPath(key)))
    return file?.createReadStream({ ...range, highWaterMark: 1 << 18 })
  }

  async fetch(key: string, path: string): Promise<boolean> {
    return (await ifPresent(linkOrCopy(this.localPath(key), path).then(() => true))) ?? false
  }

  async list(key: string): Promise<string[]> {
    return (await ifPresent(readdir(this.localPath(key)))) ?? []
  }

  async touchedAt(key: string): Promise<number | undefined> {
    return (await ifPresent(stat(this.localPath(key))))?.mtimeMs
  }

  async versionOf(key: string): Promise<string | undefined> {
    // Unlike the time of the last write, these cannot be kept by `cp -p` or rsync.
    const stats = await ifPresent(stat(this.localPath(key)))
    return stats && `${stats.ino}-${stats.ctimeMs}`
  }

  async sizeOf(key: string): Promise<number | undefined> {
    return (await ifPresent(stat(this.localPath(key))))?.size
  }

  async touch(key: string): Promise<void> {
    await ifPresent(utimes(this.localPath(key), new Date(), new Date()))
  }

  async remove(key: string): Promise<void> {
    const doomed = this.temporaryName()
    // On a full disk even the rename can fail, and that is when removing matters most.
    await rename(this.localPath(key), doomed).catch(() => removeLocal(this.localPath(key)))
    await removeLocal(doomed)
  }

  async freeBytes(): Promise<number> {
    const { bavail, bsize } = await statfs(this.root)
    return bavail * bsize
  }

  private temporaryName(): string {
    return join(this.root, TEMP_FOLDER, randomUUID())
  }

  private async claim(key: string, create: (path: string) => Promise<void>): Promise<boolean> {
    const path = this.localPath(key)
    try {
      await create(path)
    } catch (error) {
      if (failedWith(error, 'EEXIST', 'ENOTEMPTY', 'ENOENT')) return false
      throw error
    }
    await ifPresent(sync(dirname(path)))
    return true
  }
}

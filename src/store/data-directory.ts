import { mkdir } from 'node:fs/promises'
import { join } from 'node:path'
import { messageOf } from '../core/errors.js'
import { SetupError } from '../core/service-errors.js'
import type { Settings } from '../core/settings.js'
import { Type } from '../core/typebox.js'
import { VERSION } from '../core/version.js'
import { listSome, quote } from '../core/wording.js'
import { CACHE_FOLDER } from './task-cache.js'
import { DamageError, type DamageListener } from './damage.js'
import { DiskStorage, TEMP_FOLDER } from './disk-storage.js'
import { FILES_FOLDER, FileStore, UPLOADS_FOLDER } from './file-store.js'
import { randomHex } from './ids.js'
import { JOBS_FOLDER, JobStore, PENDING_FOLDER } from './job-store.js'
import { type DirectoryRecord, directoryRecord, FORMAT_VERSION } from './records.js'
import type { Storage } from './storage.js'

const DIRECTORY_RECORD = 'probemill.json'
const FOLDERS = [FILES_FOLDER, JOBS_FOLDER, PENDING_FOLDER, CACHE_FOLDER, UPLOADS_FOLDER, TEMP_FOLDER]
export const REDIS_FOLDER = 'redis'

export interface DataDirectory extends DirectoryRecord {
  storage: Storage
  files: FileStore
  jobs: JobStore
}

/** Nothing is known of a later format but its number. */
const laterFormat = Type.Object({ formatVersion: Type.Integer({ exclusiveMinimum: FORMAT_VERSION }) })

/** Throws if the record is damaged, or is of a format that this version cannot read. */
export async function readDirectoryRecord(storage: Storage): Promise<DirectoryRecord | undefined> {
  const shape = Type.Union([directoryRecord, laterFormat])
  const record = await storage.readRecord<DirectoryRecord>(DIRECTORY_RECORD, shape)
  if (!record || record.formatVersion === FORMAT_VERSION) return record
  throw new Error(
    `it has format version ${record.formatVersion}, and Probemill ${VERSION} reads version ${FORMAT_VERSION}. Upgrade Probemill`,
  )
}

/** Retention deletes from folders with common names such as `tmp`, so they must not be someone else's. */
async function refuseForeignContent(storage: Storage): Promise<void> {
  const taken: string[] = []
  for (const folder of [...FOLDERS, REDIS_FOLDER]) {
    const names = await storage.list(folder)
    // A draft of the record may be there, from a process that is starting at the same moment.
    if (names.some((name) => folder !== TEMP_FOLDER || !/^[\da-f-]{36}$/.test(name))) taken.push(folder)
  }
  if (taken.length > 0 && !(await readDirectoryRecord(storage)))
    throw new Error(
      `it has no ${DIRECTORY_RECORD}, yet holds other data in ${listSome(taken)}. Choose an empty directory`,
    )
}

async function readOrCreateRecord(storage: Storage): Promise<DirectoryRecord> {
  const existing = await readDirectoryRecord(storage)
  if (existing) return existing
  await refuseForeignContent(storage)
  await storage.writeRecord(DIRECTORY_RECORD, {
    formatVersion: FORMAT_VERSION,
    id: randomHex(12),
    linkSecret: randomHex(64),
  })
  return (await readDirectoryRecord(storage))!
}

/** Makes the directory if there is none. Any number of processes may do so at once. */
export async function openDataDirectory(
  settings: Pick<Settings, 'dataDir' | 'maxUploadMb' | 'minFreeMb'>,
  onDamage: DamageListener = () => undefined,
): Promise<DataDirectory> {
  const storage = new DiskStorage(settings.dataDir, onDamage)
  try {
    await mkdir(settings.dataDir, { recursive: true, mode: 0o700 })
    const record = await readOrCreateRecord(storage)
    for (const folder of FOLDERS) await mkdir(join(settings.dataDir, folder), { recursive: true })
    const jobs = new JobStore(storage)
    return { ...record, storage, jobs, files: new FileStore(storage, jobs, settings) }
  } catch (error) {
    const problem =
      error instanceof DamageError
        ? `its ${DIRECTORY_RECORD} is damaged, as ${error.damage.reason}. Restore it from a backup, or write a new one as docs/data-directory.md shows`
        : messageOf(error)
    throw new SetupError(`${quote(settings.dataDir)} cannot be the data directory: ${problem}.`, {
      cause: error,
    })
  }
}

import { rename, rm } from 'node:fs/promises'
import { join } from 'node:path'
import type { KvStore, Upload } from '@tus/server'
import { skipDamaged } from '../src/store/damage.js'
import { removeLocal, writeJson } from '../src/store/disk-storage.js'
import { UPLOADS_FOLDER } from '../src/store/file-store.js'
import { uploadRecord } from '../src/store/records.js'
import type { Storage } from '../src/store/storage.js'

const keyOf = (id: string): string => `${UPLOADS_FOLDER}/${id}.json`

/**
 * Where tus keeps what it knows of each upload, with a checksum: a damaged length would end an upload early, as a cut
 * file. An upload whose record is damaged does not exist, and a tus client then starts a new one.
 */
export function uploadRecords(storage: Storage): KvStore<Upload> {
  return {
    get: (id) => storage.readRecord<Upload>(keyOf(id), uploadRecord).catch(skipDamaged),
    // Unlike other records, this one is replaced when a deferred length arrives.
    async set(id, upload) {
      const staged = await storage.stage()
      try {
        await writeJson(join(staged, 'record'), upload)
        await rename(join(staged, 'record'), storage.localPath(keyOf(id)))
      } finally {
        await removeLocal(staged)
      }
    },
    delete: (id) => rm(storage.localPath(keyOf(id)), { force: true }),
  }
}

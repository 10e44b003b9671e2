// A job and an upload are each a folder that is stored whole, with a record in it.
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import type { TSchema } from '../core/typebox.js'
import { damagedRecord, DamageError, skipDamaged } from './damage.js'
import { writeJson } from './disk-storage.js'
import { ownerRecord } from './records.js'
import type { Storage } from './storage.js'

export const OWNER_RECORD = 'owner.json'

/** In a main record, the owner comes before anything that a user wrote. */
const BYTES_UP_TO_OWNER = 400

/** Undefined if there is no such folder. A folder without its record is damaged. */
export async function readFolderRecord<Value>(
  storage: Storage,
  folder: string,
  name: string,
  shape?: TSchema,
): Promise<Value | undefined> {
  const key = `${folder}/${name}`
  const record = await storage.readRecord<Value>(key, shape)
  if (record || (await storage.touchedAt(folder)) === undefined) return record
  // The folder may have been stored just after the first look, and removed just after the second.
  const late = await storage.readRecord<Value>(key, shape)
  if (late || (await storage.touchedAt(folder)) === undefined) return late
  throw damagedRecord(storage.reportDamage, { path: key, reason: 'it is missing' })
}

/** What `reading` gives or, if that is damaged, a stand-in dated by the file, or else by its `folder`. */
export async function orStandIn<Value>(
  storage: Storage,
  folder: string,
  reading: Promise<Value | undefined>,
  standIn: (writtenAt: string, damage: DamageError) => Value | Promise<Value>,
): Promise<Value | undefined> {
  try {
    return await reading
  } catch (error) {
    if (!(error instanceof DamageError)) throw error
    const writtenAt =
      (await storage.touchedAt(error.damage.path).catch(() => undefined)) ?? (await storage.touchedAt(folder))
    return writtenAt === undefined ? undefined : standIn(new Date(writtenAt).toISOString(), error)
  }
}

export function writeOwner(staged: string, owner: string): Promise<void> {
  return writeJson(join(staged, OWNER_RECORD), { owner })
}

async function ownerOfDamaged(storage: Storage, folder: string, name: string): Promise<string | undefined> {
  const copy = await storage
    .readRecord<{ owner: string }>(`${folder}/${OWNER_RECORD}`, ownerRecord)
    .catch(skipDamaged)
  if (copy) return copy.owner
  // Probemill 0.1.0 kept no copy, but the damage has often spared the name.
  const remains = await storage
    .read(`${folder}/${name}`, { start: 0, end: BYTES_UP_TO_OWNER })
    .then((stream) => (stream ? text(stream) : ''))
    .catch(() => '')
  return /"owner":"([\w.@-]+)"/.exec(remains)?.[1]
}

/** The main record of the job or upload `id`. If it is damaged, the error says whose it was. */
export async function readMainRecord<Value extends { id: string }>(
  storage: Storage,
  { parent, id, name }: { parent: string; id: string; name: string },
  shape: TSchema,
): Promise<Value | undefined> {
  const folder = `${parent}/${id}`
  try {
    const record = await readFolderRecord<Value>(storage, folder, name, shape)
    if (record && record.id !== id)
      throw damagedRecord(storage.reportDamage, { path: `${folder}/${name}`, reason: 'it has another id' })
    return record
  } catch (error) {
    if (error instanceof DamageError) error.owner = await ownerOfDamaged(storage, folder, name)
    throw error
  }
}

/** The record if it is `owner`'s. What belongs to another gets the answer of what does not exist, even if damaged. */
export async function ifOwnedBy<Value extends { owner: string }>(
  owner: string,
  finding: Promise<Value | undefined>,
): Promise<Value | undefined> {
  try {
    const record = await finding
    return record?.owner === owner ? record : undefined
  } catch (error) {
    if (error instanceof DamageError && error.owner !== undefined && error.owner !== owner) return undefined
    throw error
  }
}

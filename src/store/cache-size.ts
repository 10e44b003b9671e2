import { groupBy } from '../core/group-by.js'
import type { Storage } from './storage.js'
import { CACHE_FOLDER } from './task-cache.js'

/** A full cache is trimmed to this share of its limit, so that the next entry does not have it measured again. */
const SHARE_KEPT = 0.9

interface MeasuredEntry {
  /** Its record comes first, so that it is never seen without its files. */
  keys: string[]
  bytes: number
  usedAt: number
}

/** It goes by the files and not by the record, so that a damaged entry, or one of an earlier version, counts too. */
async function measure(storage: Storage, names: readonly string[]): Promise<MeasuredEntry> {
  const entry: MeasuredEntry = { keys: [], bytes: 0, usedAt: 0 }
  for (const name of names) {
    const key = `${CACHE_FOLDER}/${name}`
    const isRecord = name.endsWith('.json')
    const files = isRecord ? [key] : (await storage.list(key)).map((file) => `${key}/${file}`)
    for (const file of files) entry.bytes += (await storage.sizeOf(file)) ?? 0
    entry.usedAt = Math.max(entry.usedAt, (await storage.touchedAt(key)) ?? 0)
    if (isRecord) entry.keys.unshift(key)
    else entry.keys.push(key)
  }
  return entry
}

/** Removes the least recently used entries of a cache that is past `mostBytes`. A job has its own links to what it uses. */
export async function trimCache(
  storage: Storage,
  mostBytes: number,
): Promise<{ bytes: number; removed: number }> {
  const entries: MeasuredEntry[] = []
  const byEntry = groupBy(await storage.list(CACHE_FOLDER), (name) => name.split(/[-.]/)[0]!)
  for (const names of byEntry.values()) entries.push(await measure(storage, names))
  let bytes = entries.reduce((sum, entry) => sum + entry.bytes, 0)
  let removed = 0
  if (bytes <= mostBytes) return { bytes, removed }
  const bytesKept = SHARE_KEPT * mostBytes
  // An entry that could never stay goes first, and so does not push all the others out ahead of it.
  const rank = (entry: MeasuredEntry): number => (entry.bytes > bytesKept ? 0 : entry.usedAt)
  for (const entry of entries.sort((a, b) => rank(a) - rank(b))) {
    if (bytes <= bytesKept) break
    for (const key of entry.keys) await storage.remove(key)
    bytes -= entry.bytes
    removed++
  }
  return { bytes, removed }
}

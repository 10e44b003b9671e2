// Files that tasks make. They may be gigabytes, so they are known by the task that made them, and are moved or linked.
import { copyFile, link, rename, stat } from 'node:fs/promises'
import { join } from 'node:path'
import type { InputFile } from '../core/files.js'
import { sha256Of } from '../core/hashing.js'
import { failedWith } from '../core/service-errors.js'
import { isJobFile, type JobFile, type KeepOptions } from './task.js'

const ID_PREFIX = 'made-'
const MADE_FILE_ID = /^made-[\da-f]{64}$/

/** A file that a task has kept. It lies in the task's `filesDir`, under its id. */
export interface KeptFile {
  id: string
  /** Its place among those that the task kept. */
  place: number
  size: number
  checksOwnBytes: boolean
}

export function isMadeFile(id: string): boolean {
  return MADE_FILE_ID.test(id)
}

/** Stands in for the hash of a made file's content, since tasks with equal keys make equal files. */
export function madeFileKey(taskKey: string, { place, size }: Pick<KeptFile, 'place' | 'size'>): string {
  return sha256Of(`${taskKey} ${place} ${size}`)
}

/** The `madeFileKey` from which an id was formed. */
export function keyInId(id: string): string {
  return id.slice(ID_PREFIX.length)
}

/** Kept content never changes, so a hard link is as good as a copy. */
export async function linkOrCopy(from: string, to: string): Promise<void> {
  try {
    await link(from, to)
  } catch (error) {
    if (!failedWith(error, 'EMLINK', 'EXDEV', 'EPERM', 'ENOTSUP', 'ENOSYS')) throw error
    await copyFile(from, to)
  }
}

/** The ids of the made files anywhere in a task's output. */
export function madeFilesIn(value: unknown, found = new Set<string>()): Set<string> {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return found
  if (!isJobFile(value)) for (const inner of Object.values(value)) madeFilesIn(inner, found)
  else if (isMadeFile(value.$file)) found.add(value.$file)
  return found
}

/** The files that one run of a task keeps. */
export class KeptFiles {
  readonly all = new Map<string, KeptFile>()
  private begun = 0

  constructor(
    private readonly folder: string,
    private readonly taskKey: string,
  ) {}

  async keep(
    path: string,
    { name, format = 'unknown', checksOwnBytes = format === 'bam' }: KeepOptions,
  ): Promise<JobFile> {
    const place = this.begun++
    const { size } = await stat(path)
    const id = ID_PREFIX + madeFileKey(this.taskKey, { place, size })
    await rename(path, join(this.folder, id))
    this.all.set(id, { id, place, size, checksOwnBytes })
    return { $file: id, name, size, format }
  }

  pathOf(id: string): string | undefined {
    return this.all.has(id) ? join(this.folder, id) : undefined
  }
}

/** A made file is opened under the name and format that its `JobFile` has now, since a cached one may have had others. */
export function asInputFile(file: JobFile, path: string, sha256: InputFile['sha256']): InputFile {
  const { $file: id, name, size, format } = file
  return { id, name, size, format, path, sha256 }
}

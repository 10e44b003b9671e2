// A whole download never completes with damaged bytes, and a range rests on a recent check of its file. Damage that is
// known before the first byte gets a coded error.
import { Readable } from 'node:stream'
import { BYTES_PER_MB } from '../src/core/settings.js'
import { checkContents, checkedChunks, checkSize, type StoredContent } from '../src/store/content-checks.js'
import { DamageError } from '../src/store/damage.js'
import type { Storage } from '../src/store/storage.js'

/** Reading this much twice delays a download by well under a second. A larger one is checked as it is sent. */
const MOST_BYTES_CHECKED_FIRST = 256 * BYTES_PER_MB
/** A smaller file is checked at every request. */
const LEAST_BYTES_REMEMBERED = 8 * BYTES_PER_MB
const REMEMBER_MS = 600_000

/**
 * The latest check of each large file. A program that reads many ranges then pays for one, and a client whose
 * download was broken off learns why when it tries again.
 */
const recentChecks = new Map<string, Promise<void>>()

/** Restoring a file changes its version, and so ends what is remembered of it. */
async function versionOf(storage: Storage, { key }: StoredContent): Promise<string> {
  return `${await storage.versionOf(key)} ${key}`
}

function remember(version: string, check: Promise<void>): Promise<void> {
  const forget = (): void => {
    if (recentChecks.get(version) === check) recentChecks.delete(version)
  }
  const forgetLater = (): void => void setTimeout(forget, REMEMBER_MS).unref()
  recentChecks.set(version, check)
  check.then(forgetLater, (error: unknown) => (error instanceof DamageError ? forgetLater() : forget()))
  return check
}

async function checkOnce(storage: Storage, file: StoredContent): Promise<void> {
  if (file.size < LEAST_BYTES_REMEMBERED) return checkContents(storage, [file])
  const version = await versionOf(storage, file)
  return recentChecks.get(version) ?? remember(version, checkContents(storage, [file]))
}

/** `extent` is how much of the files will be sent. A part has no checksum of its own, so it needs the whole checked. */
export async function checkBeforeSending(
  storage: Storage,
  files: StoredContent[],
  extent: 'nothing' | 'part' | 'all',
): Promise<void> {
  for (const file of files) await checkSize(storage, file)
  if (extent === 'nothing') return
  const bytes = files.reduce((sum, { size }) => sum + size, 0)
  for (const file of files) {
    const isNeeded =
      extent === 'part' || bytes <= MOST_BYTES_CHECKED_FIRST || file.size < LEAST_BYTES_REMEMBERED
    await (isNeeded ? checkOnce(storage, file) : recentChecks.get(await versionOf(storage, file)))
  }
}

/** The stream fails before its last chunk if the file is damaged, which breaks the connection off. */
export function openChecked(
  storage: Storage,
  file: StoredContent,
  range?: { start: number; end: number },
): Readable {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      yield* checkedChunks(storage, file, range)
    } catch (error) {
      if (error instanceof DamageError) void remember(await versionOf(storage, file), Promise.reject(error))
      throw error
    }
  }
  return Readable.from(chunks(), { objectMode: false })
}

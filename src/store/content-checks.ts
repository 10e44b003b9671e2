// Holds stored bytes to the size and the SHA-256 that their record gives.
import { createHash } from 'node:crypto'
import { stat } from 'node:fs/promises'
import { InputError } from '../core/errors.js'
import { formatCount, quote } from '../core/wording.js'
import { sha256OfFile } from '../core/hashing.js'
import { detectFormat } from '../formats/detect.js'
import { DamageError, readFailure } from './damage.js'
import type { FileFacts } from './records.js'
import type { Storage } from './storage.js'

export interface Digest {
  size: number
  sha256: string
}

export interface StoredContent extends Digest {
  /** For messages. */
  name: string
  key: string
  /** The folder that it is removed with. While that is there, missing content is damage and not a deletion. */
  holder: string
}

/** Content that may have no checksum. It is then held to its size alone. */
export type SizedContent = Omit<StoredContent, 'sha256'> & Partial<Digest>

export async function digestOfFile(path: string): Promise<Digest> {
  return { size: (await stat(path)).size, sha256: await sha256OfFile(path) }
}

export async function factsOfFile(name: string, path: string): Promise<FileFacts> {
  return { name, ...(await digestOfFile(path)), format: await detectFormat(path) }
}

export function damagedContent(storage: Storage, { name, key }: SizedContent, reason: string): DamageError {
  const damage = { path: key, reason }
  storage.reportDamage(damage)
  return new DamageError(
    damage,
    `The service's copy of ${quote(name)} is damaged: ${reason}. ` +
      'Upload it again or, if a job made it, run that job again. The operator may also have a backup.',
  )
}

async function missing(storage: Storage, content: SizedContent): Promise<Error> {
  if ((await storage.touchedAt(content.holder)) !== undefined)
    return damagedContent(storage, content, 'it is missing')
  return new InputError('FILE_NOT_FOUND', { message: `${quote(content.name)} has just been deleted.` })
}

function wrongSize(storage: Storage, content: SizedContent, size: number): DamageError {
  return damagedContent(
    storage,
    content,
    `it has ${formatCount(size)} bytes, not ${formatCount(content.size)}`,
  )
}

/** Reads nothing, so it is quick at any size. */
export async function checkSize(storage: Storage, content: SizedContent): Promise<void> {
  const size = await storage.sizeOf(content.key)
  if (size === undefined) throw await missing(storage, content)
  if (size !== content.size) throw wrongSize(storage, content, size)
}

/**
 * The content, or `range` of it. Of a part, only the length can be checked. The last chunk is held back until the
 * checks have passed, so no reader ever gets all of a damaged file.
 */
export async function* checkedChunks(
  storage: Storage,
  content: StoredContent,
  range?: { start: number; end: number },
): AsyncGenerator<Uint8Array> {
  const expectedEnd = range ? range.end + 1 : content.size
  let end = range?.start ?? 0
  const hash = expectedEnd - end === content.size ? createHash('sha256') : undefined
  let last: Uint8Array | undefined
  try {
    const stream = await storage.read(content.key, range)
    if (!stream) throw await missing(storage, content)
    for await (const chunk of stream as AsyncIterable<Uint8Array>) {
      end += chunk.length
      if (end > expectedEnd) throw damagedContent(storage, content, 'it has grown')
      if (last) yield last
      hash?.update(chunk)
      last = chunk
    }
  } catch (error) {
    const reason = readFailure(error)
    throw reason ? damagedContent(storage, content, reason) : error
  }
  if (end !== expectedEnd) throw wrongSize(storage, content, end)
  if (hash && hash.digest('hex') !== content.sha256)
    throw damagedContent(storage, content, 'it does not match its checksum')
  if (last) yield last
}

/** Reads each through, and throws at the first that is damaged. */
export async function checkContents(storage: Storage, contents: Iterable<SizedContent>): Promise<void> {
  for (const { sha256, ...content } of contents) {
    if (sha256 === undefined) {
      await checkSize(storage, content)
      continue
    }
    const chunks = checkedChunks(storage, { ...content, sha256 })
    while (!(await chunks.next()).done);
  }
}

// A record as it is stored: one line of JSON, whose last field is the checksum of the others.
import { sha256Of } from '../core/hashing.js'
import { Errors, type TSchema } from '../core/typebox.js'

function checksumOf(record: object): string {
  return sha256Of(JSON.stringify(record))
}

export function recordText(record: object): string {
  return `${JSON.stringify({ ...record, checksum: checksumOf(record) })}\n`
}

/** Hashes the text itself. A request may be megabytes, and writing it out again would take longer than reading it. */
function isAsWritten(text: string, checksum: unknown): boolean {
  const ending = `,"checksum":${JSON.stringify(checksum)}}\n`
  return text.endsWith(ending) && checksum === sha256Of(`${text.slice(0, -ending.length)}}`)
}

function parseObject(text: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(text)
    return value?.constructor === Object ? (value as Record<string, unknown>) : undefined
  } catch {
    return undefined
  }
}

/**
 * The record in `text`, or why it is damaged. Probemill 0.1.0 wrote no checksums, so a record without one is held to
 * `shape`. Without a shape, a checksum is required.
 */
export function parseRecord(text: string, shape?: TSchema): { record: object } | { reason: string } {
  if (text === '') return { reason: 'it is empty' }
  const parsed = parseObject(text)
  if (!parsed) return { reason: 'it is not a JSON object' }
  const { checksum, ...record } = parsed
  if (checksum !== undefined) {
    const isSound = isAsWritten(text, checksum) || checksum === checksumOf(record)
    return isSound ? { record } : { reason: 'it does not match its checksum' }
  }
  if (!shape) return { reason: 'it has lost its checksum' }
  return Errors(shape, record).First() ? { reason: 'a field of it is missing or malformed' } : { record }
}

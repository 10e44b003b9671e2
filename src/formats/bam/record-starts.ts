// Finding a record from a place that may lie inside another.
import type { ReferenceList } from '../../core/references.js'
import { LIMITS } from '../limits.js'
import type { BlockCursor } from './block-cursor.js'
import { FIELD } from './record.js'

function isPlace(data: Buffer, at: number, { lengths }: ReferenceList): boolean {
  const reference = data.readInt32LE(at)
  return reference >= -1 && reference < lengths.length && data.readInt32LE(at + 4) >= -1
}

/** Whether the bytes at `at` could begin a record: its places exist, its fields fit it, and its name is text. */
function looksLikeRecord(cursor: BlockCursor, at: number, references: ReferenceList): boolean {
  if (!cursor.has(at + FIELD.name)) return false
  const { data } = cursor
  if (!isPlace(data, at + FIELD.reference, references)) return false
  if (!isPlace(data, at + FIELD.mateReference, references)) return false
  const size = 4 + data.readInt32LE(at)
  const bases = data.readUInt32LE(at + FIELD.sequenceLength)
  const nameEnd = FIELD.name + data[at + FIELD.nameLength]!
  const needed = nameEnd + 4 * data.readUInt16LE(at + FIELD.cigarLength) + 1.5 * bases
  if (needed > size || size > LIMITS.alignmentRecordBytes) return false
  if (nameEnd < FIELD.name + 2 || !cursor.has(at + nameEnd)) return false
  const name = cursor.data.subarray(at + FIELD.name, at + nameEnd)
  return name.at(-1) === 0 && name[0]! > 0x20 && name.every((byte) => byte === 0 || byte >= 0x20)
}

/** Where the first record before `end` starts, or -1. Another record, or the end of the data, must follow it. */
export function firstRecord(cursor: BlockCursor, end: number, references: ReferenceList): number {
  for (let at = 0; at < end && cursor.has(at + FIELD.name); at++) {
    if (!looksLikeRecord(cursor, at, references)) continue
    const next = at + 4 + cursor.data.readInt32LE(at)
    if (looksLikeRecord(cursor, next, references) || cursor.data.length === next) return at
  }
  return -1
}

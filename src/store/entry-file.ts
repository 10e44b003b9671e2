// A file of many values, any of which can be read and checked without the others. It starts with a table that has a
// row for each: its offset, its length and its SHA-256. The values follow, in V8's serialisation.
import { createHash } from 'node:crypto'
import { writeFile } from 'node:fs/promises'
import { deserialize, serialize } from 'node:v8'
import { checkedChunks, damagedContent, type StoredContent } from './content-checks.js'
import type { Storage } from './storage.js'

const NUMBER_BYTES = 6
const HASH_AT = 2 * NUMBER_BYTES
const ROW_BYTES = HASH_AT + 32

/** The place is hashed too, so that one row cannot pass for another. */
function hashOfEntry(place: number, bytes: Uint8Array): Buffer {
  return createHash('sha256').update(`${place} `).update(bytes).digest()
}

export async function writeEntries(path: string, values: readonly unknown[]): Promise<void> {
  const table = Buffer.alloc(values.length * ROW_BYTES)
  let offset = table.length
  const entries = values.map((value, place) => {
    const bytes = serialize(value)
    const row = table.subarray(place * ROW_BYTES)
    row.writeUIntLE(offset, 0, NUMBER_BYTES)
    row.writeUIntLE(bytes.length, NUMBER_BYTES, NUMBER_BYTES)
    hashOfEntry(place, bytes).copy(row, HASH_AT)
    offset += bytes.length
    return bytes
  })
  await writeFile(path, Buffer.concat([table, ...entries]))
}

async function readRange(
  storage: Storage,
  file: StoredContent,
  start: number,
  length: number,
): Promise<Buffer> {
  if (length === 0 || start + length > file.size) throw damagedContent(storage, file, 'its table is wrong')
  const chunks: Uint8Array[] = []
  for await (const chunk of checkedChunks(storage, file, { start, end: start + length - 1 }))
    chunks.push(chunk)
  return Buffer.concat(chunks)
}

export async function readEntry<Value>(storage: Storage, file: StoredContent, place: number): Promise<Value> {
  const row = await readRange(storage, file, place * ROW_BYTES, ROW_BYTES)
  const offset = row.readUIntLE(0, NUMBER_BYTES)
  const bytes = await readRange(storage, file, offset, row.readUIntLE(NUMBER_BYTES, NUMBER_BYTES))
  if (!hashOfEntry(place, bytes).equals(row.subarray(HASH_AT)))
    throw damagedContent(storage, file, 'it does not match its checksum')
  return deserialize(bytes) as Value
}

import type { NamedFile } from '../../core/files.js'
import { LIMITS, pastLimit } from '../limits.js'
import type { RecordBatch } from '../record-batch.js'
import type { Chunk } from './bgzf.js'
import { corrupt, truncated } from './faults.js'
import { FIELD } from './record.js'

function checkedSize(file: NamedFile, offset: number, blockSize: number): number {
  if (blockSize + 4 < FIELD.name) throw corrupt(file, offset, 'a record after it has an impossible size')
  if (blockSize > LIMITS.alignmentRecordBytes) {
    const remedy = `If no read is that long, the file is damaged after byte offset ${offset}.`
    throw pastLimit(file, 'has a record that is too long', LIMITS.alignmentRecordBytes, 'bytes', remedy)
  }
  return blockSize + 4
}

/** Where the last whole record ends. */
function wholeRecordsEnd(file: NamedFile, { bytes, offset }: Chunk, start: number): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  let at = start
  while (at + 4 <= bytes.length) {
    const next = at + checkedSize(file, offset, view.getInt32(at, true))
    if (next > bytes.length) break
    at = next
  }
  return at
}

/** Cuts chunks into whole records, after `skip` bytes. Only a record that crosses a border is copied. */
export async function* frameRecords(
  file: NamedFile & { size: number },
  chunks: AsyncIterable<Chunk>,
  skip = 0,
): AsyncGenerator<RecordBatch> {
  let carried: Buffer = Buffer.alloc(0)
  for await (const chunk of chunks) {
    const { bytes, offset } = chunk
    const progress = { offset, fraction: chunk.end / file.size }
    let at = Math.min(skip, bytes.length)
    skip -= at
    while (carried.length > 0) {
      const wanted = carried.length < 4 ? 4 : checkedSize(file, offset, carried.readInt32LE(0))
      if (carried.length === wanted) {
        yield { bytes: carried, ...progress }
        carried = Buffer.alloc(0)
      } else if (at === bytes.length) break
      else {
        const more = bytes.subarray(at, at + wanted - carried.length)
        carried = Buffer.concat([carried, more])
        at += more.length
      }
    }
    if (carried.length > 0) continue
    const end = wholeRecordsEnd(file, chunk, at)
    if (end > at) yield { bytes: bytes.subarray(at, end), ...progress }
    carried = Buffer.from(bytes.subarray(end))
  }
  if (carried.length > 0) throw truncated(file, file.size, 'it ends inside a record')
}

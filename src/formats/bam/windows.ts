import type { NamedFile } from '../../core/files.js'
import type { ReferenceList } from '../../core/references.js'
import { LIMITS } from '../limits.js'
import type { RecordWindow, ThinnedBatch, WindowedSource } from '../record-windows.js'
import { BlockCursor } from './block-cursor.js'
import { type BamFile, chunksOf, openBamFile } from './chunks.js'
import { frameRecords } from './framing.js'
import type { BamHeader } from './header.js'
import { headerOf } from './open-bam.js'
import { firstRecord } from './record-starts.js'
import { FIELD } from './record.js'

/** Room for the record that a window's end cuts, if it is a short read. */
const OVERHANG_BYTES = 1024

/** The records that start in the first `length` bytes of the cursor's data. */
function recordsBefore(cursor: BlockCursor, length: number, references: ReferenceList): Buffer {
  cursor.has(length + OVERHANG_BYTES)
  const start = firstRecord(cursor, length, references)
  if (start < 0) return Buffer.alloc(0)
  let end = start
  while (end < length && cursor.has(end + 4)) {
    const size = 4 + cursor.data.readInt32LE(end)
    if (size < FIELD.name || size > LIMITS.alignmentRecordBytes || !cursor.has(end + size)) break
    end += size
  }
  return cursor.data.subarray(start, end)
}

/**
 * A window is a number of compressed bytes and not of records. Where the file compresses well, as over an amplicon,
 * fewer places fall on its records, and each place then gives more of them.
 */
function* bamWindows(
  file: BamFile,
  header: BamHeader,
  count: number,
  share: number,
): Generator<RecordWindow> {
  const cursor = new BlockCursor(file)
  const spacing = (file.size - header.storedEnd) / count
  const placeOf = (index: number): number => header.storedEnd + Math.floor(index * spacing)
  let covered = 0
  for (let index = 0; index < count; index++) {
    const block = cursor.seek(Math.max(placeOf(index), covered), placeOf(index + 1))
    if (!block || block.inflatedSize === 0) continue
    // A block that is longer than the spacing leaves places without a window, and so stands for those too.
    const span = share * Math.max(spacing, block.size)
    const expansion = block.inflatedSize / block.size
    const bytes = recordsBefore(cursor, Math.ceil(span * expansion), header.references)
    covered = block.offset + Math.ceil(span)
    yield { bytes, storedBytes: Math.max(span, bytes.length / expansion) }
  }
}

export async function openBamWindows(named: NamedFile): Promise<WindowedSource> {
  const file = await openBamFile(named)
  const close = (): Promise<void> => file.handle.close()
  const header = await headerOf(file).catch(async (error: unknown) => {
    await close()
    throw error
  })
  async function* batches(): AsyncGenerator<ThinnedBatch> {
    for await (const { bytes } of frameRecords(file, chunksOf(file), header.size)) yield { bytes, share: 1 }
  }
  const seekable = {
    storedBytes: file.size - header.storedEnd,
    windows: (count: number, share: number) => bamWindows(file, header, count, share),
  }
  return { references: header.references, batches, close, ...(file.compression === 'bgzf' && { seekable }) }
}

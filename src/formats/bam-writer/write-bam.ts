import { open } from 'node:fs/promises'
import { BLOCK_DATA_BYTES, compressBlock, END_OF_FILE, splitIntoBlocks } from './bgzf.js'
import { type HeaderToWrite, type BamRecord, encodeHeader, encodeRecord, mostBytesOf } from './encode.js'

/** Blocks are compressed and written this many at a time, while the next batch is encoded. */
const BLOCKS_PER_BATCH = 16

/** The file's data, a block at a time. As in htslib, a record that fits in a block is never split. */
export function* bamBlocks(header: HeaderToWrite, records: Iterable<BamRecord>): Generator<Uint8Array> {
  yield* splitIntoBlocks(encodeHeader(header))
  let pending = Buffer.allocUnsafe(2 * BLOCK_DATA_BYTES)
  let used = 0
  for (const record of records) {
    const needed = used + mostBytesOf(record)
    if (needed > pending.length) pending = Buffer.concat([pending], 2 * needed)
    const start = used
    used = encodeRecord(record, pending, start)
    if (used <= BLOCK_DATA_BYTES) continue
    yield* splitIntoBlocks(Buffer.from(pending.subarray(0, start)))
    pending.copyWithin(0, start, used)
    used -= start
  }
  yield* splitIntoBlocks(pending.subarray(0, used))
}

/** Streams records to a BAM file. Each is encoded before the next is asked for, so its arrays may be reused. */
export async function writeBam(
  path: string,
  header: HeaderToWrite,
  records: Iterable<BamRecord>,
): Promise<void> {
  const file = await open(path, 'w')
  try {
    const compressing: Promise<Buffer>[] = []
    const write = async (count: number): Promise<void> =>
      file.writeFile(Buffer.concat(await Promise.all(compressing.splice(0, count))))
    for (const block of bamBlocks(header, records)) {
      if (compressing.push(compressBlock(block)) === 2 * BLOCKS_PER_BATCH) await write(BLOCKS_PER_BATCH)
    }
    await write(compressing.length)
    await file.writeFile(END_OF_FILE)
  } finally {
    await file.close()
  }
}

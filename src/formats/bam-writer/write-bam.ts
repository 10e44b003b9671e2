import { createReadStream } from 'node:fs'
import { type FileHandle, open } from 'node:fs/promises'
import { BlockPacker } from './block-packer.js'
import { compressBlock, END_OF_FILE, splitIntoBlocks, USUAL_LEVEL } from './bgzf.js'
import { type HeaderToWrite, type BamRecord, encodeHeader } from './encode.js'

/** Blocks are compressed and written this many at a time, while the next batch is encoded. */
const BLOCKS_PER_BATCH = 16

/** The file is opened only when it is first read, so that an error in opening it has someone to catch it. */
async function* chunksOf(path: string): AsyncGenerator<Uint8Array> {
  yield* createReadStream(path, { highWaterMark: 1 << 20 })
}

export interface WriteOptions {
  /** Null writes a part for `joinBamParts`: blocks of records, with no header and no end-of-file marker. */
  header: HeaderToWrite | null
  /** zlib's level of compression, from 0 to 9. */
  level?: number
}

/** Takes records synchronously, and compresses them on the thread pool. */
export class BamWriter extends BlockPacker {
  private readonly compressing: Promise<Buffer>[] = []

  constructor(
    private readonly file: FileHandle,
    private readonly level: number,
  ) {
    super()
  }

  /** Records stay in memory until this is called, so call it after each batch of them. */
  flush(): Promise<void> {
    return this.writeBlocks(this.takeFullBlocks())
  }

  /** Writes every record so far, and then blocks that are already compressed. */
  async appendCompressed(chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<void> {
    await this.writeBlocks(this.takeAllBlocks())
    await this.writeCompressed(this.compressing.length)
    for await (const chunk of chunks) await this.file.writeFile(chunk)
  }

  /** Goes on with a part that was written without a header. */
  appendPart(path: string): Promise<void> {
    return this.appendCompressed(chunksOf(path))
  }

  async writeBlocks(blocks: Iterable<Uint8Array>): Promise<void> {
    for (const block of blocks) {
      this.compressing.push(compressBlock(block, this.level))
      if (this.compressing.length === 2 * BLOCKS_PER_BATCH) await this.writeCompressed(BLOCKS_PER_BATCH)
    }
  }

  private async writeCompressed(count: number): Promise<void> {
    await this.file.writeFile(Buffer.concat(await Promise.all(this.compressing.splice(0, count))))
  }
}

/** Writes the records that `fill` gives the writer, and returns what `fill` does. The file is closed even if it throws. */
export async function withBamWriter<Result>(
  path: string,
  { header, level = USUAL_LEVEL }: WriteOptions,
  fill: (writer: BamWriter) => Promise<Result>,
): Promise<Result> {
  const file = await open(path, 'w')
  try {
    const writer = new BamWriter(file, level)
    if (header) await writer.writeBlocks(splitIntoBlocks(encodeHeader(header)))
    const result = await fill(writer)
    await writer.appendCompressed(header ? [END_OF_FILE] : [])
    return result
  } finally {
    await file.close()
  }
}

/** Makes one BAM file of parts that were written without a header. No record is compressed again. */
export function joinBamParts(
  path: string,
  options: WriteOptions & { header: HeaderToWrite },
  partPaths: readonly string[],
): Promise<void> {
  return withBamWriter(path, options, async (writer) => {
    for (const part of partPaths) await writer.appendPart(part)
  })
}

/** The file's data, a block at a time. */
export function* bamBlocks(header: HeaderToWrite, records: Iterable<BamRecord>): Generator<Uint8Array> {
  yield* splitIntoBlocks(encodeHeader(header))
  const packer = new BlockPacker()
  for (const record of records) {
    packer.add(record)
    if (packer.hasFullBlocks) yield* packer.takeFullBlocks()
  }
  yield* packer.takeAllBlocks()
}

/** Streams records to a BAM file. Each is encoded before the next is asked for, so its arrays may be reused. */
export function writeBam(path: string, header: HeaderToWrite, records: Iterable<BamRecord>): Promise<void> {
  return withBamWriter(path, { header }, async (writer) => {
    for (const record of records) {
      writer.add(record)
      if (writer.hasFullBlocks) await writer.flush()
    }
  })
}

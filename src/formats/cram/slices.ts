// Reading slices from the file, up to where the module takes over (CRAM specification, "Slice header block").
import { LIMITS, pastLimit } from '../limits.js'
import { type Block, CONTENT, decompress, readBlock } from './blocks.js'
import { type CompressionHeader, readCompressionHeader } from './compression-header.js'
import type { Container, CramFile } from './cram-file.js'
import type { Cursor } from './cursor.js'
import type { BlockId } from './encodings.js'
import { largeSlice, WRITE_AGAIN } from './faults.js'
import { moduleCodec } from './module.js'

const MD5_BYTES = 16

interface SliceHeader {
  /** -1 for unmapped reads, and -2 if each record names its own. */
  reference: number
  /** 1-based. */
  start: number
  span: number
  records: number
  recordsBefore: number
  blockCount: number
  /** The block that holds the reference's letters, or -1. */
  embeddedBlock: number
  /** Of the letters in its span, if it has one. */
  md5: string | undefined
}

export interface Slice extends SliceHeader {
  compression: CompressionHeader
  /** Those that are needed. Each is raw, or in a codec of the module. */
  blocks: Map<BlockId, Block>
  /** Records without names are numbered from this on, so that no two in the file have one number. */
  firstNumber: number
}

function readSliceHeader(cram: CramFile, cursor: Cursor): SliceHeader {
  const reference = cursor.itf8()
  const start = cursor.itf8()
  const span = cursor.itf8()
  const records = cursor.itf8()
  const recordsBefore = cram.readRecordCounter(cursor)
  const blockCount = cursor.itf8()
  // The blocks' ids are passed over, since each block has its own.
  cursor.list(() => cursor.itf8())
  const embeddedBlock = cursor.itf8()
  const digest = cursor.take(MD5_BYTES)
  if (records < 0) throw new RangeError('a slice has a negative number of records')
  if (records > LIMITS.cramSliceRecords) {
    throw pastLimit(
      cram.file,
      'has a slice of too many records',
      LIMITS.cramSliceRecords,
      'records',
      WRITE_AGAIN,
    )
  }
  const md5 = digest.some((byte) => byte !== 0) ? digest.toString('hex') : undefined
  return { reference, start, span, records, recordsBefore, blockCount, embeddedBlock, md5 }
}

async function forModule(block: Block): Promise<Block> {
  return moduleCodec(block) ? block : { ...block, method: 'raw', stored: await decompress(block) }
}

/** Reads the slices of a file. It checks the CRC of every block, and decompresses only those that are needed. */
export class SliceReader {
  private last: { container: Container; compression: Promise<CompressionHeader> } | undefined

  constructor(
    private readonly cram: CramFile,
    private readonly wantsTag: (name: string) => boolean,
  ) {}

  async read(container: Container, index: number): Promise<Slice> {
    const { cram } = this
    const { landmarks, start, end } = container
    const position = start + landmarks[index]!
    const cursor = cram.read(position, start + (landmarks[index + 1] ?? end - start) - position)
    const headerBlock = readBlock(cursor, cram.hasChecksums)
    const headerPosition = position + cursor.at - headerBlock.storedSize - cram.checksumBytes
    const compression = await this.compressionOf(container)
    const header = readSliceHeader(cram, await cram.contentOf(headerBlock, CONTENT.sliceHeader))

    const needed = new Map<BlockId, Block>()
    let bytes = 0
    for (let i = 0; i < header.blockCount; i++) {
      const block = readBlock(cursor, cram.hasChecksums)
      if ((bytes += block.size) > LIMITS.cramSliceBytes) throw largeSlice(cram.file)
      const id = block.content === CONTENT.core ? 'core' : block.id
      if (compression.neededBlocks.has(id) || id === header.embeddedBlock) needed.set(id, block)
    }
    const blocks = await Promise.all(
      [...needed].map(async ([id, block]) => [id, await forModule(block)] as const),
    )
    return {
      ...header,
      compression,
      blocks: new Map(blocks),
      firstNumber: headerPosition + header.recordsBefore + 1,
    }
  }

  private compressionOf(container: Container): Promise<CompressionHeader> {
    const { cram, wantsTag } = this
    if (this.last?.container !== container) {
      const content = cram.contentOf(cram.blockAt(container.start), CONTENT.compressionHeader)
      this.last = {
        container,
        compression: content.then((cursor) => readCompressionHeader(cursor, wantsTag)),
      }
    }
    return this.last.compression
  }
}

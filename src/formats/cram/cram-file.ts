// A file's definition, header and containers (CRAM specification, "File structure").
import { readSync } from 'node:fs'
import { type FileHandle, open } from 'node:fs/promises'
import { setImmediate } from 'node:timers/promises'
import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { quote } from '../../core/wording.js'
import { truncated } from '../bam/faults.js'
import { LIMITS, pastLimit } from '../limits.js'
import { SamHeader } from '../sam/header.js'
import {
  type Block,
  checkChecksum,
  CHECKSUM_BYTES,
  CONTENT,
  decompress,
  MOST_BLOCK_HEADER_BYTES,
  readBlock,
  readBlockHeader,
} from './blocks.js'
import { Cursor } from './cursor.js'
import { asInputError, largeSlice, WRITE_AGAIN } from './faults.js'

/** Bytes before the first container. */
const DEFINITION_BYTES = 26
/** The last container is empty, and has "EOF" for its position. */
const END_MARK = Buffer.from('e0454f46', 'hex')
const END_CONTAINER_BYTES = 38
/** Enough for a container's header if it has one slice. */
const USUAL_HEADER_BYTES = 64
const MOST_ITF8_BYTES = 5
const CONTAINERS_PER_TURN = 256

export interface Container {
  /** Where it starts in the file, where its blocks start, and where it ends. */
  offset: number
  start: number
  end: number
  records: number
  blocks: number
  /** Where each slice starts, counted from `start`. */
  landmarks: number[]
}

/** An open file. It reads synchronously, since most reads are of a few bytes and a trip to the thread pool costs far more. */
export class CramFile {
  readonly header: SamHeader
  /** The header's IDs, in its order. */
  readonly readGroups: string[] = []
  majorVersion = 0
  private firstContainer = 0

  private constructor(
    readonly file: NamedFile,
    private readonly handle: FileHandle,
    readonly size: number,
  ) {
    this.header = new SamHeader(file)
  }

  static async open(file: NamedFile): Promise<CramFile> {
    const handle = await open(file.path)
    try {
      const cram = new CramFile(file, handle, (await handle.stat()).size)
      cram.checkEnds()
      await cram.readHeader()
      return cram
    } catch (error) {
      await handle.close()
      throw asInputError(file, 0, error)
    }
  }

  get hasChecksums(): boolean {
    return this.majorVersion >= 3
  }

  get checksumBytes(): number {
    return this.hasChecksums ? CHECKSUM_BYTES : 0
  }

  close(): Promise<void> {
    return this.handle.close()
  }

  /** Up to `length` bytes; fewer at the end of the file. */
  read(position: number, length: number): Cursor {
    if (length < 0 || position < 0 || position > this.size)
      throw new RangeError('a length or an offset is impossible')
    const available = Math.min(length, this.size - position)
    if (available > LIMITS.cramSliceBytes) throw largeSlice(this.file)
    const bytes = Buffer.allocUnsafe(available)
    return new Cursor(bytes.subarray(0, readSync(this.handle.fd, bytes, 0, available, position)))
  }

  /** The content of a block that holds one of the headers. */
  async contentOf(block: Block, content: number): Promise<Cursor> {
    if (block.content !== content) throw new RangeError('a header is missing from its place')
    if (block.size > LIMITS.cramSliceBytes) throw largeSlice(this.file)
    if (content !== CONTENT.fileHeader && block.size > LIMITS.cramHeaderBytes) {
      throw pastLimit(
        this.file,
        'has a slice whose header is too large',
        LIMITS.cramHeaderBytes,
        'bytes',
        WRITE_AGAIN,
      )
    }
    return new Cursor(await decompress(block))
  }

  blockAt(position: number): Block & { end: number } {
    const head = this.read(position, MOST_BLOCK_HEADER_BYTES)
    const { storedSize } = readBlockHeader(head)
    const length = head.at + storedSize + this.checksumBytes
    return { ...readBlock(this.read(position, length), this.hasChecksums), end: position + length }
  }

  /** The containers of records that start in [from, to). It steps from header to header, so no index is needed. */
  async *containers(from = 0, to = this.size): AsyncGenerator<Container> {
    let offset = this.firstContainer
    try {
      for (let count = 1; offset < Math.min(to, this.size); count++) {
        const container = this.containerAt(offset)
        if (container.end > this.size) throw new RangeError('a container ends after the file does')
        if (offset >= from && container.records > 0) yield container
        if (count % CONTAINERS_PER_TURN === 0) await setImmediate()
        offset = container.end
      }
    } catch (error) {
      throw asInputError(this.file, offset, error)
    }
  }

  private containerAt(offset: number, bytes = USUAL_HEADER_BYTES): Container {
    const cursor = this.read(offset, bytes)
    const length = cursor.int32()
    // The reference, start and span are passed over, since each slice repeats them.
    for (let field = 0; field < 3; field++) cursor.itf8()
    const records = cursor.itf8()
    this.readRecordCounter(cursor)
    // This is the number of bases.
    cursor.ltf8()
    const blocks = cursor.itf8()
    const slices = cursor.itf8()
    if (length < 0 || records < 0 || slices < 0 || slices > Math.min(length, LIMITS.cramSliceRecords)) {
      throw new RangeError('a container has an impossible size')
    }
    const mostBytes = cursor.at + MOST_ITF8_BYTES * slices + CHECKSUM_BYTES
    if (mostBytes > bytes) return this.containerAt(offset, mostBytes)
    const landmarks = Array.from({ length: slices }, () => cursor.itf8())
    if (this.hasChecksums) checkChecksum(cursor, 0, "a container's header")
    const start = offset + cursor.at
    return { offset, start, end: start + length, records, blocks, landmarks }
  }

  /** How many records came before a container or a slice. */
  readRecordCounter(cursor: Cursor): number {
    return this.majorVersion >= 3 ? cursor.ltf8() : cursor.itf8()
  }

  private checkEnds(): void {
    const { file, size } = this
    const [major = 0, minor = 0] = this.read(0, DEFINITION_BYTES).bytes.subarray('CRAM'.length)
    if (major !== 3 && !(major === 2 && minor > 0)) {
      throw new InputError('WRONG_FILE_FORMAT', {
        message: `${quote(file.name)} is CRAM ${major}.${minor}, and versions 2.1, 3.0 and 3.1 are read. ${WRITE_AGAIN}`,
        details: { file: file.name },
      })
    }
    this.majorVersion = major
    const tail = this.read(Math.max(0, size - END_CONTAINER_BYTES), END_CONTAINER_BYTES).bytes
    if (!tail.includes(END_MARK)) throw truncated(file, size, 'its end marker is missing')
  }

  private async readHeader(): Promise<void> {
    const container = this.containerAt(DEFINITION_BYTES)
    const block = this.blockAt(container.start)
    const content = await this.contentOf(block, CONTENT.fileHeader)
    const text = content.take(Math.min(content.int32(), content.left)).toString()
    for (const [index, line] of text.split(/\r?\n/).entries()) {
      this.header.add(line, index + 1)
      if (line.startsWith('@RG')) this.readGroups.push(/\tID:([^\t\0]*)/.exec(line)?.[1] ?? '')
    }
    // The length that htslib records for the first container may be too short, so its blocks are walked.
    let end = block.end
    for (let i = 1; i < container.blocks; i++) end = this.blockAt(end).end
    // `samtools reheader` leaves padding after them.
    this.firstContainer = Math.max(end, container.end)
  }
}

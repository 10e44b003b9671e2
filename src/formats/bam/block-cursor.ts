import { readSync } from 'node:fs'
import { constants, inflateRawSync } from 'node:zlib'
import type { OpenFile } from './bgzf.js'
import { blockSize, FOOTER_BYTES, LARGEST_BLOCK } from './block.js'

const BLOCK_MAGIC = Buffer.from('1f8b0804', 'hex')
const READ_BYTES = 1 << 15
/** The code tables come first, and the start of a block has no history, so it compresses less than the rest. */
const BLOCK_START_BYTES = 768

interface Block {
  offset: number
  size: number
  inflatedSize: number
}

/**
 * Enters a BGZF file at any byte, and inflates only as much of a block as is asked for. No checksum is tested, since
 * that takes the whole block: damage ends the data, or goes unnoticed.
 */
export class BlockCursor {
  /** What has been inflated since the last `seek`. */
  data: Buffer = Buffer.alloc(0)
  /** The block that is being inflated, or null at the end of the data. */
  block: Block | null = null
  /** The bytes of `data` that come from earlier blocks. */
  private finished = 0
  private isBegun = false
  private readonly stored = Buffer.allocUnsafeSlow(2 * LARGEST_BLOCK)
  private storedOffset = 0
  private storedLength = 0

  constructor(private readonly file: OpenFile) {}

  /** Goes to the first block that starts in [from, to). */
  seek(from: number, to: number): Block | null {
    this.data = Buffer.alloc(0)
    this.finished = 0
    this.isBegun = false
    this.block = null
    const end = Math.min(to, from + LARGEST_BLOCK)
    for (let at = from; at < end && !this.block;) {
      const bytes = this.read(at, BLOCK_MAGIC.length)
      if (bytes.length < BLOCK_MAGIC.length) break
      const found = bytes.indexOf(BLOCK_MAGIC)
      if (found < 0) at += bytes.length - BLOCK_MAGIC.length + 1
      else if ((at += found) < end) this.block = this.blockAt(at++)
    }
    return this.block
  }

  /** Whether `data` could be made this long. */
  has(length: number): boolean {
    while (this.data.length < length && this.block) this.inflate(this.block, length - this.finished)
    return this.data.length >= length
  }

  private inflate({ offset, size, inflatedSize }: Block, wanted: number): void {
    const bytes = this.read(offset, size)
    const start = 12 + bytes.readUInt16LE(10)
    const guess = start + BLOCK_START_BYTES + Math.ceil((1.1 * size * wanted) / inflatedSize)
    // Inflating cannot be resumed, so a second attempt takes the whole block.
    const isWhole = this.isBegun || !(guess < size - FOOTER_BYTES)
    let inflated: Buffer
    try {
      inflated = inflateRawSync(bytes.subarray(start, isWhole ? size - FOOTER_BYTES : guess), {
        finishFlush: constants.Z_SYNC_FLUSH,
        maxOutputLength: LARGEST_BLOCK,
        chunkSize: isWhole ? inflatedSize + 64 : Math.ceil(1.5 * wanted) + 4096,
      })
    } catch {
      this.block = null
      return
    }
    this.isBegun = !isWhole
    this.data = this.finished > 0 ? Buffer.concat([this.data.subarray(0, this.finished), inflated]) : inflated
    if (!isWhole) return
    this.finished = this.data.length
    this.block = this.blockAt(offset + size)
  }

  private blockAt(offset: number): Block | null {
    const size = blockSize(this.read(offset, 256), 0)
    if (size === 0 || offset + size > this.file.size) return null
    const inflatedSize = this.read(offset, size).readUInt32LE(size - 4)
    return inflatedSize > LARGEST_BLOCK ? null : { offset, size, inflatedSize }
  }

  /** The bytes from `offset` on: at least `length`, if the file has them. They are valid until the next call. */
  private read(offset: number, length: number): Buffer {
    if (offset < this.storedOffset || offset + length > this.storedOffset + this.storedLength) {
      this.storedLength = readSync(this.file.handle.fd, this.stored, 0, length + READ_BYTES, offset)
      this.storedOffset = offset
    }
    return this.stored.subarray(offset - this.storedOffset, this.storedLength)
  }
}

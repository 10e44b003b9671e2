import { BLOCK_DATA_BYTES, splitIntoBlocks } from './bgzf.js'
import { type BamRecord, encodeRecord, mostBytesOf } from './encode.js'

/** Gathers records into the data of BGZF blocks. As in htslib, a record that fits in a block is never split. */
export class BlockPacker {
  /** Where a reserved record is written. `reserve` may replace both. */
  bytes: Buffer = Buffer.allocUnsafe(2 * BLOCK_DATA_BYTES)
  view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length)
  private used = 0
  private readonly blocks: Uint8Array[] = []

  /** Makes room for one record of at most `size` bytes, and returns where in `bytes` it starts. */
  reserve(size: number): number {
    if (this.used + size > this.bytes.length) {
      this.bytes = Buffer.concat([this.bytes], 2 * (this.used + size))
      this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length)
    }
    return this.used
  }

  /** Keeps the reserved record, which ends at `end`. */
  commit(end: number): void {
    const start = this.used
    this.used = end
    if (end > BLOCK_DATA_BYTES) this.cutAt(start)
  }

  /** Copies one record in BAM's encoding, with its leading size, from [start, end) of `source`. */
  addEncoded(source: Uint8Array, start: number, end: number): void {
    const at = this.reserve(end - start)
    this.bytes.set(source.subarray(start, end), at)
    this.commit(at + end - start)
  }

  add(record: BamRecord): void {
    const at = this.reserve(mostBytesOf(record))
    this.commit(encodeRecord(record, this.bytes, at))
  }

  get hasFullBlocks(): boolean {
    return this.blocks.length > 0
  }

  /** The blocks that were filled since the last call. The caller owns them. */
  takeFullBlocks(): Uint8Array[] {
    return this.blocks.splice(0)
  }

  takeAllBlocks(): Uint8Array[] {
    this.cutAt(this.used)
    return this.takeFullBlocks()
  }

  private cutAt(end: number): void {
    for (const block of splitIntoBlocks(Buffer.from(this.bytes.subarray(0, end)))) this.blocks.push(block)
    this.bytes.copyWithin(0, end, this.used)
    this.used -= end
  }
}

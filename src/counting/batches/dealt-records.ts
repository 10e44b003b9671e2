// One pass puts a file's records into piles on disk, each in the file's order. A pile can then be scanned alone.
import { closeSync, openSync, read, rmSync, writeSync } from 'node:fs'
import { promisify } from 'node:util'
import type { NamedFile } from '../../core/files.js'
import { FIELD, recordSize } from '../../formats/bam/record.js'
import { type AlignmentSource, forEachRecord, type RecordBatch } from '../../formats/record-batch.js'

/** The piles share this much memory for the records that are not written yet. */
const BUFFER_BYTES = 32 << 20
const SMALLEST_BLOCK_BYTES = 16 << 10
const LARGEST_BLOCK_BYTES = 1 << 20

const readAt = promisify(read)

interface Pile {
  pending: Buffer | null
  used: number
  /** The place and the size of each of its blocks in the file. */
  blocks: number[]
}

export class DealtRecords {
  private readonly descriptor: number
  private readonly piles: Pile[]
  private readonly blockBytes: number
  private size = 0

  constructor(
    private readonly path: string,
    pileCount: number,
  ) {
    this.descriptor = openSync(path, 'w+')
    this.piles = Array.from({ length: pileCount }, () => ({ pending: null, used: 0, blocks: [] }))
    const share = Math.floor(BUFFER_BYTES / pileCount)
    this.blockBytes = Math.min(Math.max(share, SMALLEST_BLOCK_BYTES), LARGEST_BLOCK_BYTES)
  }

  /** `pileOf[i + 1]` is the pile of the header's reference i, and `pileOf[0]` that of a record with none. */
  async deal(
    file: NamedFile,
    source: AlignmentSource,
    pileOf: Int32Array,
    onBatch: (batch: RecordBatch) => void,
  ): Promise<void> {
    for await (const batch of source.batches()) {
      const bytes = Buffer.from(batch.bytes.buffer, batch.bytes.byteOffset, batch.bytes.length)
      forEachRecord(file, source, batch, {
        visit: (view, at) => {
          const pile = this.piles[pileOf[view.getInt32(at + FIELD.reference, true) + 1]!]!
          this.add(pile, bytes, at, recordSize(view, at))
        },
      })
      onBatch(batch)
    }
    for (const pile of this.piles) {
      this.flush(pile)
      pile.pending = null
    }
  }

  /** The batches have no offset in the user's file. */
  async *batchesOf(pile: number): AsyncGenerator<RecordBatch> {
    const { blocks } = this.piles[pile]!
    let buffer = Buffer.allocUnsafe(blocks.length > 0 ? this.blockBytes : 0)
    for (let block = 0; block < blocks.length; block += 2) {
      const size = blocks[block + 1]!
      if (size > buffer.length) buffer = Buffer.allocUnsafe(size)
      for (let done = 0; done < size;) {
        const { bytesRead } = await readAt(this.descriptor, buffer, done, size - done, blocks[block]! + done)
        if (bytesRead === 0) throw new Error('The scratch copy of the records has shrunk.')
        done += bytesRead
      }
      yield { bytes: buffer.subarray(0, size), offset: 0, fraction: (block + 2) / blocks.length }
    }
  }

  remove(): void {
    closeSync(this.descriptor)
    rmSync(this.path)
  }

  private add(pile: Pile, bytes: Buffer, at: number, size: number): void {
    if (pile.used + size > this.blockBytes) this.flush(pile)
    if (size > this.blockBytes) return this.write(pile, bytes.subarray(at, at + size))
    pile.pending ??= Buffer.allocUnsafe(this.blockBytes)
    pile.used += bytes.copy(pile.pending, pile.used, at, at + size)
  }

  private flush(pile: Pile): void {
    if (pile.used > 0) this.write(pile, pile.pending!.subarray(0, pile.used))
    pile.used = 0
  }

  private write({ blocks }: Pile, block: Uint8Array): void {
    blocks.push(this.size, block.length)
    for (let done = 0; done < block.length;)
      done += writeSync(this.descriptor, block, done, block.length - done, this.size + done)
    this.size += block.length
  }
}

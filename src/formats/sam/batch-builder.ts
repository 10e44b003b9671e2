import { type BamRecord, encodeRecord, mostBytesOf } from '../bam-writer/encode.js'
import { SLACK_BYTES } from '../record-batch.js'

export const NO_BASES: Uint8Array = new Uint8Array(0)

export function blankRecord(): BamRecord & { cigar: number[] } {
  return {
    name: '',
    flag: 0,
    reference: -1,
    position: -1,
    mapq: 0,
    cigar: [],
    sequence: NO_BASES,
    qualities: null,
    mateReference: -1,
    matePosition: -1,
    templateLength: 0,
    tags: {},
  }
}

/** Encodes records as BAM does, so that one scanner reads every format. */
export class BatchBuilder {
  private buffer = Buffer.allocUnsafe(1 << 19)
  private used = 0

  add(record: BamRecord): void {
    const needed = this.used + mostBytesOf(record) + SLACK_BYTES
    if (needed > this.buffer.length)
      this.buffer = Buffer.concat([this.buffer.subarray(0, this.used)], 2 * needed)
    this.used = encodeRecord(record, this.buffer, this.used)
  }

  /** The records since the last call. They are valid until the next `add`. */
  take(): Uint8Array {
    const bytes = this.buffer.subarray(0, this.used)
    this.used = 0
    return bytes
  }
}

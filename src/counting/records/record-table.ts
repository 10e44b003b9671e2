import { recordBytes, recordSize } from '../../formats/bam/record.js'

export const NONE = -1
const REMOVED = -2

// Two words stand before each record: where the next of its bucket is, and its hash.
const NEXT = -8
const HASH = -4
const HEAD_BYTES = 8

const FIRST_BYTES = 1 << 20
const BYTES_PER_BUCKET = 128
/** A table with so few records grows past its bound, since spilling them might not part them. */
const FEWEST_RECORDS_SPILLED = 16

/** Copies of BAM records in one buffer, found by a hash. A record is known by where it starts in `view`. */
export class RecordTable {
  view = new DataView(new ArrayBuffer(0))
  private bytes = new Uint8Array(0)
  private buckets = Int32Array.of(NONE)
  private used = 0
  private liveBytes = 0
  private liveRecords = 0

  constructor(private readonly mostBytes: number) {}

  /** The first record that may have the hash, or `NONE`. */
  first(hash: number): number {
    return this.withHash(hash, this.buckets[this.bucketOf(hash)]!)
  }

  /** The next record with the same hash, or `NONE`. */
  next(at: number): number {
    return this.withHash(this.hashOf(at), this.view.getInt32(at + NEXT, true))
  }

  hashOf(at: number): number {
    return this.view.getInt32(at + HASH, true)
  }

  bytesOf(at: number): Uint8Array {
    return recordBytes(this.view, at)
  }

  /** In the order in which they were added. Records may be removed meanwhile. */
  *records(): Generator<number> {
    for (let at = HEAD_BYTES; at < this.used; at += recordSize(this.view, at) + HEAD_BYTES) {
      if (this.view.getInt32(at + NEXT, true) !== REMOVED) yield at
    }
  }

  /** Whether a record of that size can be added within the bound. It may move the records. */
  makeRoom(size: number): boolean {
    if (this.used + HEAD_BYTES + size <= this.bytes.length) return true
    if (2 * (this.liveBytes + size) > this.mostBytes && this.liveRecords >= FEWEST_RECORDS_SPILLED)
      return false
    this.pack(size)
    return true
  }

  add(hash: number, source: DataView, sourceAt: number): void {
    const record = recordBytes(source, sourceAt)
    if (this.used + HEAD_BYTES + record.length > this.bytes.length) this.pack(record.length)
    this.bytes.set(record, this.used + HEAD_BYTES)
    this.linkLast(hash, record.length)
  }

  /** Its bytes stay valid until the next `makeRoom` or `add`. */
  remove(at: number): void {
    const { view } = this
    const bucket = this.bucketOf(this.hashOf(at))
    const following = view.getInt32(at + NEXT, true)
    let before = this.buckets[bucket]!
    if (before === at) this.buckets[bucket] = following
    else {
      while (view.getInt32(before + NEXT, true) !== at) before = view.getInt32(before + NEXT, true)
      view.setInt32(before + NEXT, following, true)
    }
    view.setInt32(at + NEXT, REMOVED, true)
    this.liveBytes -= HEAD_BYTES + recordSize(view, at)
    this.liveRecords--
  }

  clear(): void {
    this.buckets.fill(NONE)
    this.used = 0
    this.liveBytes = 0
    this.liveRecords = 0
  }

  private bucketOf(hash: number): number {
    return hash & (this.buckets.length - 1)
  }

  private withHash(hash: number, from: number): number {
    let at = from
    while (at !== NONE && this.hashOf(at) !== hash) at = this.view.getInt32(at + NEXT, true)
    return at
  }

  /** Takes in the record that was just copied to the end. */
  private linkLast(hash: number, size: number): void {
    const at = this.used + HEAD_BYTES
    this.view.setInt32(at + HASH, hash, true)
    this.view.setInt32(at + NEXT, this.buckets[this.bucketOf(hash)]!, true)
    this.buckets[this.bucketOf(hash)] = at
    this.used = at + size
    this.liveBytes += HEAD_BYTES + size
    this.liveRecords++
  }

  /** Closes the gaps that removed records left, and grows until half is free with one more record of that size. */
  private pack(size: number): void {
    const kept = [...this.records()]
    let capacity = Math.max(
      this.bytes.length,
      Math.min(FIRST_BYTES, 2 ** Math.floor(Math.log2(this.mostBytes))),
    )
    while (capacity < 2 * (this.liveBytes + size)) capacity *= 2
    if (capacity > this.bytes.length) {
      const larger = new Uint8Array(capacity)
      larger.set(this.bytes)
      this.bytes = larger
      this.view = new DataView(larger.buffer)
      this.buckets = new Int32Array(Math.ceil(capacity / BYTES_PER_BUCKET))
    }
    this.clear()
    for (const at of kept) {
      const hash = this.hashOf(at)
      const length = recordSize(this.view, at)
      this.bytes.copyWithin(this.used + HEAD_BYTES, at, at + length)
      this.linkLast(hash, length)
    }
  }
}

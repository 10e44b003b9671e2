import { AlignedRead } from './aligned-read'
import { Fault, refuse, spill } from './host'
import { hasOwnNumber, NUMBER_BITS } from './mate-names'
import { mostPackedBytes, pack, unpack } from './packed-read'
import { STRIDE } from './reference'

const LARGEST_ENTRY: u32 = 1 << 20
const MOST_REPEATS = (1 << 11) - 1
const FEWEST_BUCKETS = 1 << 10
/** Most files need no more, and so never reserve the whole budget. */
const FIRST_CAPACITY: usize = 1 << 22
/** Gaps are left open until they are this large, and as large as what waits. */
const TOLERATED_GAPS = 1 << 20
const PART_BITS = 6
const PART_BUFFER: u32 = 1 << 17
/** Each level of spilling splits the names by other bits of their hash. */
const DEEPEST_LEVEL = 32 / PART_BITS - 1
const TAKEN: usize = 1
/** The POS and PNEXT that end the entry of a read whose name has a mate's number. */
const POSITIONS_BYTES: usize = 8

/** The head of a waiting mate. Its packed read follows. */
@unmanaged
export class Entry {
  nameLow: u64 = 0
  nameHigh: u32 = 0
  /** The address of the next entry in its bucket. It is 0 for the last, and `TAKEN` once the mate has come. */
  next: usize = 0
  serial: u32 = 0
  /** The low 20 bits are its size, the next is set for read 2, and the rest count the waiting reads of the same name. */
  bits: u32 = 0

  @inline
  get size(): usize {
    return this.bits & (LARGEST_ENTRY - 1)
  }

  @inline
  get isLast(): bool {
    return (this.bits & LARGEST_ENTRY) !== 0
  }

  @inline
  get repeats(): i32 {
    return this.bits >> 21
  }

  @inline
  get positions(): usize {
    return changetype<usize>(this) + this.size - POSITIONS_BYTES
  }
}

export const ENTRY_HEAD = offsetof<Entry>()

/** A PNEXT that is not given, which is -1, contradicts nothing. */
function pointsAt(matePosition: i32, position: i32): bool {
  return matePosition < 0 || matePosition === position
}

function isNumberedMate(entry: Entry, read: AlignedRead): bool {
  if (entry.nameLow !== (read.name.low ^ NUMBER_BITS) || entry.nameHigh !== read.name.high) return false
  if (entry.isLast === read.isLast) return false
  return (
    pointsAt(read.matePosition, load<i32>(entry.positions)) &&
    pointsAt(load<i32>(entry.positions, 4), read.position)
  )
}

/**
 * Reads whose mates have not come yet, found by the hash of their name. Past the budget they all go to files, split
 * by that hash, and at the end the host feeds each file through again, one level deeper.
 */
export class WaitingMates {
  level: i32 = 0
  private capacity: usize = 0
  private start: usize = 0
  private end: usize = 0
  /** `release` has already handed out the entries before this address. */
  private released: usize = 0
  private buckets: usize = 0
  private bucketCount: i32 = FEWEST_BUCKETS
  private mostBuckets: i32 = 0
  private partBuffers: usize = 0
  private readonly partSizes: StaticArray<usize> = new StaticArray<usize>(1 << PART_BITS)
  private count: i32 = 0
  private waitingBytes: usize = 0

  constructor(
    private readonly budget: usize,
    private readonly qualityFloor: i32,
  ) {
    this.moveTo(min(budget, FIRST_CAPACITY))
  }

  /** Loads what `exchange` will need. In a tight loop over many reads, the cache misses overlap. */
  @inline
  prefetch(read: AlignedRead): i32 {
    const head = load<usize>(this.bucketOf(read.name.low))
    return load<i32>(head) + load<i32>(head, STRIDE)
  }

  /** Fills `mate` and returns true if the read's mate was waiting. Otherwise the read waits. */
  exchange(read: AlignedRead, mate: AlignedRead): bool {
    let link = this.bucketOf(read.name.low)
    let entry = changetype<Entry>(load<usize>(link))
    while (changetype<usize>(entry) !== 0) {
      if (entry.nameLow === read.name.low && entry.nameHigh === read.name.high) break
      link = changetype<usize>(entry) + offsetof<Entry>('next')
      entry = changetype<Entry>(entry.next)
    }
    const isKnown = changetype<usize>(entry) !== 0
    if (!isKnown || entry.isLast === read.isLast) {
      this.put(read, isKnown ? entry.repeats + 1 : 0)
      return false
    }
    this.restore(entry, mate)
    store<usize>(link, entry.next)
    entry.next = TAKEN
    this.waitingBytes -= entry.size
    if (--this.count === 0) this.end = this.start
    return true
  }

  restore(entry: Entry, read: AlignedRead): void {
    read.name.low = entry.nameLow
    read.name.high = entry.nameHigh
    read.serial = entry.serial
    if (entry.nameLow & NUMBER_BITS) {
      read.position = load<i32>(entry.positions)
      read.matePosition = load<i32>(entry.positions, 4)
    }
    unpack(changetype<usize>(entry) + ENTRY_HEAD, read, this.qualityFloor)
  }

  /** Fills `read` with the next whose mate never came. False once there is none, and then nothing waits. */
  release(read: AlignedRead): bool {
    while (this.released < this.end) {
      const entry = changetype<Entry>(this.released)
      this.released += entry.size
      if (entry.next === TAKEN) continue
      this.restore(entry, read)
      return true
    }
    this.clear()
    return false
  }

  /** Fills `mate` and returns true if a read waits whose name is that of `read`, just released, with the other number. */
  takeNumberedMate(read: AlignedRead, mate: AlignedRead): bool {
    if (!hasOwnNumber(read.name.low, read.isLast)) return false
    let link = this.bucketOf(read.name.low)
    for (let at = load<usize>(link); at !== 0; at = load<usize>(link)) {
      const entry = changetype<Entry>(at)
      // Entries that were released are still in their buckets.
      if (at >= this.released && isNumberedMate(entry, read)) {
        this.restore(entry, mate)
        store<usize>(link, entry.next)
        entry.next = TAKEN
        return true
      }
      link = at + offsetof<Entry>('next')
    }
    return false
  }

  spillAll(): void {
    if (this.level > DEEPEST_LEVEL) refuse(Fault.RepeatedName, 0, 0)
    if (this.partBuffers === 0) this.partBuffers = heap.alloc(PART_BUFFER << PART_BITS)
    const sizes = this.partSizes
    for (let at = this.start; at < this.end; at += changetype<Entry>(at).size) {
      const entry = changetype<Entry>(at)
      if (entry.next === TAKEN) continue
      const part = (entry.nameHigh >> (PART_BITS * this.level)) & ((1 << PART_BITS) - 1)
      if (sizes[part] + entry.size > PART_BUFFER) this.flush(part)
      if (entry.size > PART_BUFFER) spill(part, at, entry.size)
      else {
        memory.copy(this.partBuffers + part * PART_BUFFER + sizes[part], at, entry.size)
        sizes[part] += entry.size
      }
    }
    for (let part = 0; part < sizes.length; part++) this.flush(part)
    this.clear()
  }

  private flush(part: i32): void {
    if (this.partSizes[part] > 0) spill(part, this.partBuffers + part * PART_BUFFER, this.partSizes[part])
    this.partSizes[part] = 0
  }

  private put(read: AlignedRead, repeats: i32): void {
    if (repeats > MOST_REPEATS) refuse(Fault.RepeatedName, 0, 0)
    if (ENTRY_HEAD + mostPackedBytes(read) + POSITIONS_BYTES >= LARGEST_ENTRY)
      refuse(Fault.LongMate, 0, LARGEST_ENTRY)
    const entry = changetype<Entry>(this.end)
    let size = pack(this.end + ENTRY_HEAD, read, this.qualityFloor) - this.end
    if (read.name.low & NUMBER_BITS) {
      store<i32>(this.end + size, read.position)
      store<i32>(this.end + size, read.matePosition, 4)
      size += POSITIONS_BYTES
    }
    entry.nameLow = read.name.low
    entry.nameHigh = read.name.high
    entry.serial = read.serial
    entry.bits = (<u32>size) | (u32(read.isLast) << 20) | (repeats << 21)
    this.link(entry)
    this.end += size
    this.waitingBytes += size
    this.count++
    const filled = this.end - this.start
    if (filled > this.budget) this.spillAll()
    else if (filled > this.capacity) this.moveTo(this.budget)
    else if (filled > 2 * this.waitingBytes + TOLERATED_GAPS) this.rebuild(this.start)
    else if (this.count > this.bucketCount && this.bucketCount < this.mostBuckets) this.rebuild(this.start)
  }

  /** Reserved memory costs nothing until it is touched. */
  private moveTo(capacity: usize): void {
    this.capacity = capacity
    // The number of buckets is a power of two, with one bucket for every 32 to 64 bytes.
    this.mostBuckets = max(FEWEST_BUCKETS, 1 << (26 - clz(<i32>capacity)))
    this.buckets = heap.alloc(4 * this.mostBuckets)
    this.rebuild(heap.alloc(capacity + LARGEST_ENTRY + STRIDE))
  }

  /** Lays the waiting entries out from `target` on without gaps, and fits the buckets to them. */
  private rebuild(target: usize): void {
    const start = this.start
    const end = this.end
    this.resetBuckets()
    this.start = this.end = this.released = target
    for (let at = start, size: usize = 0; at < end; at += size) {
      size = changetype<Entry>(at).size
      if (changetype<Entry>(at).next === TAKEN) continue
      if (at !== this.end) memory.copy(this.end, at, size)
      this.link(changetype<Entry>(this.end))
      this.end += size
    }
  }

  private clear(): void {
    this.end = this.released = this.start
    this.waitingBytes = this.count = 0
    this.resetBuckets()
  }

  private resetBuckets(): void {
    this.bucketCount = FEWEST_BUCKETS
    while (this.bucketCount < 4 * this.count && this.bucketCount < this.mostBuckets) this.bucketCount *= 2
    memory.fill(this.buckets, 0, 4 * this.bucketCount)
  }

  @inline
  private link(entry: Entry): void {
    const bucket = this.bucketOf(entry.nameLow)
    entry.next = load<usize>(bucket)
    store<usize>(bucket, changetype<usize>(entry))
  }

  @inline
  private bucketOf(nameLow: u64): usize {
    return this.buckets + 4 * <usize>((<i32>nameLow) & (this.bucketCount - 1))
  }
}

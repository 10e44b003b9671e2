import { AlignedRead } from './aligned-read'
import { Hash, nameSeed } from './hash'
import { FragmentStems, hashMateName } from './mate-names'
import { prefetchBases, prefetchHeader } from './prefetch'
import {
  DUPLICATE,
  expectsMate,
  FLAG,
  LAST_MATE,
  NAME,
  NAME_LENGTH,
  POSITION,
  recordEnd,
  sizeWithoutTags,
} from './record'
import { partsMates, Reason, RecordFilter } from './record-filter'
import { Reference } from './reference'
import { ReferenceFit } from './reference-fit'
import { Round } from './round'
import { Entry, ENTRY_HEAD, WaitingMates } from './waiting-mates'

/** A round has so few reads that their decoded form stays in the processor's cache. */
const ROUND_READS = 256

const contentHash = new Hash()
const prefetchScratch = new StaticArray<i32>(ROUND_READS)

function hasFlag(record: usize, flag: i32): bool {
  return ((<i32>load<u16>(record, FLAG)) & flag) !== 0
}

function areMates(one: AlignedRead, other: AlignedRead): bool {
  const hasSameName = one.name.low === other.name.low && one.name.high === other.name.high
  return other.seeksMate && hasSameName && one.isLast !== other.isLast
}

/** Turns records into fragments, a round at a time. Mates are brought together in any record order. */
export class Assembler {
  seen: u64 = 0
  /** The reads of a round come first, and then a place for the mate of each. */
  private readonly reads: StaticArray<AlignedRead> = new StaticArray<AlignedRead>(2 * ROUND_READS)
  private mates: WaitingMates | null = null
  readonly fragmentStems: FragmentStems = new FragmentStems()
  /** How many reads 1, and how many reads 2, sought a mate and found none. */
  readonly unmatched: StaticArray<u64> = new StaticArray<u64>(2)
  /** For reads 1 and for reads 2, at most how many the filters or the regions left without their mates. */
  readonly parted: StaticArray<u64> = new StaticArray<u64>(2)
  /** Of the records that passed the filter, how many sought a mate, and how many are flagged as duplicates. */
  mateSeekers: u64 = 0
  duplicates: u64 = 0
  readonly fit: ReferenceFit
  /** Prefetched values are summed here, because the compiler removes a load whose value is not used. */
  prefetched: i32 = 0

  constructor(
    private readonly filter: RecordFilter,
    private readonly fasta: Reference,
    private readonly round: Round,
    private readonly isRanked: bool,
    private readonly mateBytes: usize,
    private readonly qualityFloor: i32,
  ) {
    this.fit = new ReferenceFit(fasta)
    for (let i = 0; i < 2 * ROUND_READS; i++) this.reads[i] = new AlignedRead()
  }

  /** Makes a round of the whole records from `at` on. Returns where the next begins. */
  takeRecords(at: usize, end: usize): usize {
    const reads = this.reads
    if (!this.fasta.fitsInCache) prefetchHeader(this.filter.header, at, end, ROUND_READS)
    let count = 0
    for (; at < end && count < ROUND_READS; at = recordEnd(at), this.seen++) {
      const read = reads[count]
      const reason = this.filter.apply(at, read.cigar)
      if (reason !== Reason.Kept) {
        this.round.dropped[reason]++
        if (expectsMate(at)) this.noteDroppedMate(at, reason)
        continue
      }
      read.record = at
      read.serial = <u32>this.seen
      read.track = this.filter.track
      read.seeksMate = this.mateBytes > 0 && expectsMate(at)
      this.mateSeekers += u64(read.seeksMate)
      this.duplicates += u64(hasFlag(at, DUPLICATE))
      if (read.seeksMate && this.filter.mayLoseMate(at)) this.parted[i32(hasFlag(at, LAST_MATE))]++
      if (read.seeksMate || this.isRanked) this.hash(read)
      count++
    }
    if (!this.fasta.fitsInCache) prefetchBases(this.fasta, this.fit.sums, reads, count, prefetchScratch)
    for (let i = 0; i < count; i++) {
      reads[i].decode(this.fasta)
      this.fit.add(reads[i])
    }
    this.pair(count)
    return at
  }

  /** Does the same for a scan that reads no bases, in which each record is a fragment of its own. */
  takeSpans(at: usize, end: usize): usize {
    let count = 0
    for (; at < end && count < ROUND_READS; at = recordEnd(at), this.seen++) {
      const reason = this.filter.applyToSpan(at)
      if (reason !== Reason.Kept) {
        this.round.dropped[reason]++
        continue
      }
      const read = this.reads[count++]
      read.record = at
      read.serial = <u32>this.seen
      read.track = this.filter.track
      read.setToSpan(this.filter.spanEnd)
      this.duplicates += u64(hasFlag(at, DUPLICATE))
      if (!this.isRanked) continue
      this.hashName(read)
      this.hashContent(read)
    }
    this.pair(count)
    return at
  }

  /** Does the same for mates that were spilled to disk. An entry that is cut off is left for the next call. */
  takeSpilled(at: usize, end: usize, level: i32, firstSerial: u32): usize {
    const waiting = this.waiting()
    waiting.level = level
    let count = 0
    while (count < ROUND_READS && at + ENTRY_HEAD <= end && at + changetype<Entry>(at).size <= end) {
      const read = this.reads[count++]
      waiting.restore(changetype<Entry>(at), read)
      read.seeksMate = true
      read.serial += firstSerial
      at += changetype<Entry>(at).size
    }
    this.pair(count)
    return at
  }

  /** Makes a round of reads for which no mate of the same name came. Returns whether there may be more. */
  releaseWaiting(): bool {
    this.round.clear()
    const mates = this.mates
    for (let i = 0; i < ROUND_READS; i++) {
      const read = this.reads[i]
      const mate = this.reads[ROUND_READS + i]
      if (!mates || !mates.release(read)) return false
      if (!this.fragmentStems.has(read.name.low) && mates.takeNumberedMate(read, mate)) {
        this.round.addMates(read, mate)
      } else {
        this.unmatched[i32(read.isLast)]++
        this.round.addSingle(read, read.serial)
      }
    }
    return true
  }

  waiting(): WaitingMates {
    if (!this.mates) this.mates = new WaitingMates(this.mateBytes, this.qualityFloor)
    return this.mates!
  }

  private noteDroppedMate(record: usize, reason: Reason): void {
    this.fragmentStems.noteDropped(record, this.filter.referenceOf(record))
    if (partsMates(reason)) this.parted[i32(!hasFlag(record, LAST_MATE))]++
  }

  private hash(read: AlignedRead): void {
    if (read.seeksMate) hashMateName(read)
    else this.hashName(read)
    if (this.isRanked) this.hashContent(read)
  }

  @inline
  private hashName(read: AlignedRead): void {
    const record = read.record
    read.name.setTo(record + NAME, <i32>load<u8>(record, NAME_LENGTH) - 1, nameSeed(read.track >> 1))
  }

  @inline
  private hashContent(read: AlignedRead): void {
    const record = read.record
    const placeAndFlag = load<i32>(record, POSITION) ^ ((<i32>load<u16>(record, FLAG)) << 16)
    contentHash.setTo(record + NAME, <i32>sizeWithoutTags(record) - NAME, placeAndFlag)
    read.contentHash = contentHash.high
  }

  private pair(count: i32): void {
    const reads = this.reads
    const round = this.round
    const mates = this.mates
    if (mates) for (let i = 0; i < count; i++) this.prefetched += mates.prefetch(reads[i])
    round.clear()
    for (let i = 0; i < count; i++) {
      const read = reads[i]
      if (!read.seeksMate) round.addSingle(read, read.serial)
      else if (i + 1 < count && areMates(read, reads[i + 1])) round.addMates(read, reads[++i])
      else if (this.waiting().exchange(read, reads[ROUND_READS + i]))
        round.addMates(read, reads[ROUND_READS + i])
    }
  }
}

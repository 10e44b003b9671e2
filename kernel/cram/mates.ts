// Mates in one slice may be attached: the earlier says how far on the next is, and neither stores the other's fields.
import { allocate, ByteList } from './arena'
import { BamRecord, Flag } from './bam-record'
import { Fault, refuse } from './host'

@unmanaged
class Link {
  /** Whether an earlier record leads here. */
  isReached: i32 = 0
  /** The indices of its template's first record, and of the next. The last leads back to the first. */
  first: i32 = 0
  next: i32 = 0
  /** Where the record is in the output, and the 0-based position after its last base. */
  offset: u32 = 0
  end: i32 = 0
}

export class AttachedMates {
  private links: usize
  /** The last record that any leads to. */
  private furthest: i32 = -1

  constructor(
    private records: i32,
    private output: ByteList,
  ) {
    this.links = allocate(records * offsetof<Link>())
    memory.fill(this.links, 0, records * offsetof<Link>())
  }

  /** Whether any of the records before `index` waits for a mate. */
  areOpenAt(index: i32): bool {
    return index <= this.furthest
  }

  /** The index of the first record of the template that a record belongs to. */
  firstOf(index: i32): i32 {
    const link = this.link(index)
    return link.isReached ? link.first : index
  }

  /** Notes that a record's next mate comes after `between` others. */
  attach(index: i32, between: u32): void {
    if (between >= <u32>(this.records - index - 1)) refuse(Fault.MissingMate)
    const next = index + 1 + between
    const mate = this.link(next)
    if (mate.isReached) refuse(Fault.MissingMate)
    mate.isReached = 1
    mate.first = this.firstOf(index)
    this.link(index).next = next
    this.furthest = max(this.furthest, next)
  }

  /** Notes a record that has been written. If it is its template's last, all of them get their mates' fields. */
  @inline
  add(index: i32, offset: usize, end: i32): void {
    const link = this.link(index)
    link.offset = <u32>offset
    link.end = end
    if (link.isReached && link.next === 0) {
      link.next = link.first
      this.complete(link.first)
    }
  }

  @inline
  private link(index: i32): Link {
    return changetype<Link>(this.links + index * offsetof<Link>())
  }

  @inline
  private record(index: i32): BamRecord {
    return changetype<BamRecord>(this.output.start + this.link(index).offset)
  }

  private complete(first: i32): void {
    const length = this.templateLength(first)
    let index = first
    do {
      const record = this.record(index)
      const mate = this.record(this.link(index).next)
      record.mateReference = mate.reference
      record.matePosition = mate.position
      record.flag |= <u16>Flag.Paired
      if (mate.flag & Flag.Unmapped) record.flag |= <u16>Flag.MateUnmapped
      if (mate.flag & Flag.Reverse) record.flag |= <u16>Flag.MateReverse
      const isMapped = ((record.flag | mate.flag) & Flag.Unmapped) === 0
      record.templateLength = !isMapped ? 0 : index === first ? length : -length
      index = this.link(index).next
    } while (index !== first)
  }

  /**
   * As the first record has it: positive if that is the leftmost. Of two that start together, that is read 1.
   * Versions of htslib differ on that tie, and a file does not say which rule it was written by.
   */
  private templateLength(first: i32): i32 {
    const record = this.record(first)
    let otherStart = i32.MAX_VALUE
    let end = this.link(first).end
    for (let index = this.link(first).next; index !== first; index = this.link(index).next) {
      const other = this.record(index)
      if (other.reference !== record.reference) return 0
      otherStart = min(otherStart, other.position)
      end = max(end, this.link(index).end)
    }
    const length = end - min(record.position, otherStart)
    const isLeftmost =
      record.position === otherStart ? (record.flag & Flag.FirstMate) !== 0 : record.position < otherStart
    return isLeftmost ? length : -length
  }
}

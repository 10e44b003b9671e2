import { Cigar, referenceSpan } from './cigar'
import { Fault, refuse } from './host'
import {
  FIRST_MATE,
  FLAG,
  LAST_MATE,
  MAPQ,
  MATE_POSITION,
  PAIRED,
  POSITION,
  QC_FAILED,
  REFERENCE,
  REVERSE,
  SECONDARY,
  SEQUENCE_LENGTH,
  sizeWithoutTags,
  SUPPLEMENTARY,
  UNMAPPED,
} from './record'
import { Spans } from './spans'

/** Why a record is dropped. `DROP_REASONS` in src/counting has the same order. */
export const enum Reason {
  Unmapped,
  Secondary,
  Supplementary,
  QcFailed,
  Duplicates,
  Regions,
  PastReferenceEnd,
  MinMapq,
  Orientation,
  Strand,
  NoSequence,
  MinLength,
  MaxLength,
  MaxEdits,
  Transcripts,
  Kept,
}

export const enum Library {
  Unstranded,
  Forward,
  Reverse,
}

/** Whether a filter may drop one mate and keep the other. Flags and the strand are the same for both. */
export function partsMates(reason: Reason): bool {
  return reason >= Reason.PastReferenceEnd && reason !== Reason.Strand
}

function flagReason(refused: i32): Reason {
  if (refused & SECONDARY) return Reason.Secondary
  if (refused & SUPPLEMENTARY) return Reason.Supplementary
  return refused & QC_FAILED ? Reason.QcFailed : Reason.Duplicates
}

/** Checks a record, and applies the filters that need nothing but it. */
export class RecordFilter {
  refusedFlags: i32 = 0
  minMapq: i32 = 0
  minLength: i32 = 0
  maxLength: i32 = 0
  library: Library = Library.Unstranded
  /** 1 refuses reverse reads, or those of `-`; 0 refuses the others; -1 none. */
  refusedOrientation: i32 = -1
  refusedStrand: i32 = -1
  /** The regions of each reference. If there are any, reads elsewhere are dropped. */
  readonly regions: Map<i32, Spans> = new Map<i32, Spans>()

  /** The track of the last record that was kept: twice its reference's index in the FASTA, plus one on `-`. */
  track: i32 = 0
  /** Where the last record that `applyToSpan` kept ends. */
  spanEnd: i32 = 0

  /** `header` has two numbers for each reference of the file's header: its index in the FASTA or -1, and its length. */
  constructor(readonly header: StaticArray<i32>) {}

  /** Returns why the record is dropped, or `Kept`. The operations of a kept record are left in `cigar`. */
  apply(record: usize, cigar: Cigar): Reason {
    const headerIndex = this.checkedHeaderIndex(record)
    const flag = <i32>load<u16>(record, FLAG)
    const start = load<i32>(record, POSITION)
    if (flag & UNMAPPED || headerIndex < 0 || start < 0) return Reason.Unmapped
    const refused = flag & this.refusedFlags
    if (refused) return inline.always(flagReason(refused))
    const end = start + cigar.measure(record)
    if (end === <i64>start) return Reason.Unmapped
    const reference = this.header[2 * headerIndex]
    if (this.regions.size > 0 && !this.isInRegions(reference, start, end)) return Reason.Regions
    if (reference < 0) refuse(Fault.MissingReference, record, headerIndex)
    if (end > this.header[2 * headerIndex + 1]) return Reason.PastReferenceEnd
    if (<i32>load<u8>(record, MAPQ) < this.minMapq) return Reason.MinMapq
    if (i32((flag & REVERSE) !== 0) === this.refusedOrientation) return Reason.Orientation
    const strand = i32(this.isOnMinus(flag))
    if (strand === this.refusedStrand) return Reason.Strand
    const length = load<i32>(record, SEQUENCE_LENGTH)
    if (length === 0) return Reason.NoSequence
    if (length < this.minLength) return Reason.MinLength
    this.track = 2 * reference + strand
    return length > this.maxLength ? Reason.MaxLength : Reason.Kept
  }

  /**
   * The filter of a scan that reads no bases. It keeps what `apply` could not decode: a record without a sequence or
   * without an aligned base, and one that runs past its reference's end, where it is cut. A reference whose index in
   * `header` is -1 was not asked for.
   */
  applyToSpan(record: usize): Reason {
    const headerIndex = this.checkedHeaderIndex(record)
    const flag = <i32>load<u16>(record, FLAG)
    const start = load<i32>(record, POSITION)
    if (flag & UNMAPPED) return Reason.Unmapped
    if (flag & this.refusedFlags) return flagReason(flag & this.refusedFlags)
    if (i32((flag & REVERSE) !== 0) === this.refusedOrientation) return Reason.Orientation
    if (headerIndex < 0 || start < 0) return Reason.Unmapped
    const reference = this.header[2 * headerIndex]
    const referenceLength = this.header[2 * headerIndex + 1]
    if (reference < 0) return Reason.Transcripts
    if (start >= referenceLength) return Reason.PastReferenceEnd
    const end = <i32>min<i64>(start + referenceSpan(record), referenceLength)
    if (this.regions.size > 0 && !this.isInRegions(reference, start, end)) return Reason.Regions
    if (<i32>load<u8>(record, MAPQ) < this.minMapq) return Reason.MinMapq
    const length = load<i32>(record, SEQUENCE_LENGTH)
    const limitsLength = this.minLength > 0 || this.maxLength < i32.MAX_VALUE
    if (length === 0 && limitsLength) return Reason.NoSequence
    if (length < this.minLength) return Reason.MinLength
    this.track = 2 * reference
    this.spanEnd = end
    return length > this.maxLength ? Reason.MaxLength : Reason.Kept
  }

  /** Whether the mate of the last record that was kept may lie outside the regions. */
  @inline
  mayLoseMate(record: usize): bool {
    if (this.regions.size === 0) return false
    const position = load<i32>(record, MATE_POSITION)
    return !this.isInRegions(this.track >> 1, position, <i64>position + 1)
  }

  /** The FASTA's index for the reference of a record that `apply` has checked, or -1. */
  referenceOf(record: usize): i32 {
    const headerIndex = load<i32>(record, REFERENCE)
    return headerIndex < 0 ? -1 : this.header[2 * headerIndex]
  }

  /** Refuses a record whose fields do not fit its size, or whose reference is not in the header. */
  @inline
  private checkedHeaderIndex(record: usize): i32 {
    const headerIndex = load<i32>(record, REFERENCE)
    if (sizeWithoutTags(record) > 4 + <u64>load<u32>(record)) refuse(Fault.ShortRecord, record, 0)
    if (headerIndex < -1 || headerIndex >= this.header.length >> 1) refuse(Fault.UnknownReference, record, 0)
    return headerIndex
  }

  @inline
  private isInRegions(reference: i32, start: i32, end: i64): bool {
    const regions = this.regions
    return regions.has(reference) && regions.get(reference).overlaps(start, <i32>min(end, i32.MAX_VALUE))
  }

  @inline
  private isOnMinus(flag: i32): bool {
    if (this.library === Library.Unstranded) return false
    const isSecondMate = (flag & (PAIRED | FIRST_MATE | LAST_MATE)) === (PAIRED | LAST_MATE)
    return ((flag & REVERSE) !== 0) !== (isSecondMate !== (this.library === Library.Reverse))
  }
}

import { FIELD, FLAG, recordSize, tagsOffset } from '../../formats/bam/record.js'

const MOST_RECORDS = 60_000
const MOST_BASES = 12e6
/** Long reads may pass `MOST_BASES` to reach this number, since their ends and strands are evidence too. */
const FEWEST_RECORDS = 2000
const MOST_BASES_OF_LONG_READS = 60e6

const REFUSED_FLAGS = FLAG.unmapped | FLAG.secondary | FLAG.supplementary | FLAG.qcFailed
/** Aligners give a mapping quality of 0 or 1 to a read that fits several places equally well. */
const HIGHEST_AMBIGUOUS_MAPQ = 1
/** Its multiples spread evenly over [0, 1), in no step with the readers' own thinning. */
const RANK_STEP = Math.SQRT2 - 1

/** The part of a full sample that a record takes up. */
function loadOf(bases: number): number {
  const byBases = Math.min(bases / MOST_BASES, 1 / FEWEST_RECORDS)
  return Math.max(1 / MOST_RECORDS, byBases, bases / MOST_BASES_OF_LONG_READS)
}

/** Records in BAM's encoding, end to end. Record `i` starts at `offsets[i]`. */
export interface PooledRecords {
  bytes: Uint8Array
  offsets: number[]
  windows: number[]
}

/** Keeps copies of mapped, primary records. When it is overfull it thins them, so that each has had the same chance. */
export class RecordPool {
  /** The chance that a record has of being kept. */
  share = 1
  /** How full it is: 1 is a full sample. */
  load = 0
  private bytes = new Uint8Array(0)
  private view = new DataView(this.bytes.buffer)
  private used = 0
  private offered = 0
  private readonly offsets: number[] = []
  private readonly windows: number[] = []
  /** A record stays while its rank is below `share`. */
  private readonly ranks: number[] = []

  /** `fastaIndices` has -1 for each reference of the header that the FASTA lacks. */
  constructor(private readonly fastaIndices: Int32Array) {}

  /** `share` is the chance that these records had of being offered. */
  add(records: Uint8Array, window: number, share = 1): void {
    const view = new DataView(records.buffer, records.byteOffset, records.length)
    for (let at = 0; at < records.length; at += recordSize(view, at)) {
      if (!this.isUsable(view, at)) continue
      const rank = ((this.offered++ * RANK_STEP) % 1) * share
      if (rank >= this.share) continue
      // Tags can be far longer than the read. Only a CIGAR of two operations may stand for one in a tag.
      const needsTags = view.getUint16(at + FIELD.cigarLength, true) === 2
      this.append(records.subarray(at, needsTags ? at + recordSize(view, at) : tagsOffset(view, at)))
      this.windows.push(window)
      this.ranks.push(rank)
      this.load += loadOf(view.getInt32(at + FIELD.sequenceLength, true))
      if (this.load > 2) this.thin()
    }
  }

  finish(): PooledRecords {
    const isAmbiguous = (offset: number): boolean =>
      this.bytes[offset + FIELD.mapq]! <= HIGHEST_AMBIGUOUS_MAPQ
    const ambiguous = this.offsets.filter(isAmbiguous).length
    // Where most are ambiguous, as among the copies of an rRNA gene, they are the experiment.
    if (ambiguous > 0 && 2 * ambiguous < this.offsets.length) this.keep((i) => !isAmbiguous(this.offsets[i]!))
    if (this.load > 1.1) this.thin()
    return { bytes: this.bytes.subarray(0, this.used), offsets: this.offsets, windows: this.windows }
  }

  private isUsable(view: DataView, at: number): boolean {
    const bases = view.getInt32(at + FIELD.sequenceLength, true)
    return (
      (view.getUint16(at + FIELD.flag, true) & REFUSED_FLAGS) === 0 &&
      (this.fastaIndices[view.getInt32(at + FIELD.reference, true)] ?? -1) >= 0 &&
      bases > 0 &&
      bases < recordSize(view, at) &&
      tagsOffset(view, at) <= at + recordSize(view, at)
    )
  }

  private append(record: Uint8Array): void {
    if (this.used + record.length > this.bytes.length) {
      // Pages that are never written take no memory, so a large step is cheap.
      const larger = new Uint8Array(Math.max(2 * (this.used + record.length), 1 << 25))
      larger.set(this.bytes.subarray(0, this.used))
      this.bytes = larger
      this.view = new DataView(larger.buffer)
    }
    this.bytes.set(record, this.used)
    this.view.setInt32(this.used, record.length - 4, true)
    this.offsets.push(this.used)
    this.used += record.length
  }

  private thin(): void {
    this.share /= this.load
    this.keep((i) => this.ranks[i]! < this.share)
  }

  private keep(isKept: (index: number) => boolean): void {
    const { offsets, windows, ranks, view } = this
    let count = 0
    this.used = 0
    this.load = 0
    for (let i = 0; i < offsets.length; i++) {
      if (!isKept(i)) continue
      const offset = offsets[i]!
      const size = recordSize(view, offset)
      this.load += loadOf(view.getInt32(offset + FIELD.sequenceLength, true))
      this.bytes.copyWithin(this.used, offset, offset + size)
      offsets[count] = this.used
      windows[count] = windows[i]!
      ranks[count++] = ranks[i]!
      this.used += size
    }
    offsets.length = windows.length = ranks.length = count
  }
}

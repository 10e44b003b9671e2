// From data series to BAM's records (CRAM specification, "Record structure"). Series may share a block, so they are
// read in the specification's order.
import { ByteList, Bytes, spend } from './arena'
import { BamRecord, binOf, Flag, LONGEST_NAME, MOST_OPERATIONS, packLetters } from './bam-record'
import { MOST_DIGITS, writeDecimal } from './decimal'
import { FeatureReader, Operation } from './features'
import { Fault, refuse } from './host'
import { AttachedMates } from './mates'
import { MANY_REFERENCES, Series, Slice } from './slice'
import { TagReader } from './tags'

const enum CramFlag {
  HasQualities = 0x1,
  Detached = 0x2,
  MateFollows = 0x4,
  HasNoBases = 0x8,
}

const enum MateFlag {
  Reverse = 0x1,
  Unmapped = 0x2,
}

export class RecordReader {
  output: ByteList = new ByteList()
  private index: i32 = 0
  /** The 1-based position of the last record. */
  private position: i32
  /** Where the record that is being written starts in the output. */
  private offset: usize = 0
  private features: FeatureReader
  private tags: TagReader
  private mates: AttachedMates | null = null

  constructor(
    private slice: Slice,
    /** Records whose names were left out are named by numbers from this one on. */
    private firstNumber: u64,
  ) {
    this.position = slice.start
    this.features = new FeatureReader(slice)
    this.tags = new TagReader(slice)
    this.mates = new AttachedMates(slice.records, this.output)
  }

  /** Replaces the output with the next records: at least `bytes` of them, and on until none waits for a mate. */
  readBatch(bytes: usize): void {
    const output = this.output
    output.size = 0
    while (this.index < this.slice.records && (output.size < bytes || this.mates!.areOpenAt(this.index))) {
      this.readRecord()
      this.index++
    }
  }

  /** It moves when the output grows. */
  @inline
  private get record(): BamRecord {
    return changetype<BamRecord>(this.output.start + this.offset)
  }

  private readRecord(): void {
    const slice = this.slice
    this.offset = this.output.size
    this.output.extend(offsetof<BamRecord>())
    const record = this.record
    const flag = slice.of(Series.Flags).integer()
    const cramFlags = slice.of(Series.CramFlags).integer()
    record.flag = <u16>flag
    record.reference =
      slice.reference === MANY_REFERENCES ? slice.of(Series.Reference).integer() : slice.reference
    const readLength = slice.of(Series.ReadLength).integer()
    if (readLength < 0) refuse(Fault.ImpossibleValue)
    if (<u32>readLength > slice.mostReadLength) refuse(Fault.LongRead)
    this.position = slice.of(Series.Position).integer() + (slice.hasPositionSteps ? this.position : 0)
    const start = this.position - 1
    record.position = start
    const readGroup = slice.of(Series.ReadGroup).integer()
    this.readNameAndMate(cramFlags)
    this.tags.read(readGroup)

    const span =
      flag & Flag.Unmapped ? this.readUnmapped(cramFlags, readLength) : this.readMapped(cramFlags, readLength)
    if (this.tags.bytes.size > 0) this.output.append(this.tags.bytes.start, this.tags.bytes.size)
    const size = this.output.size - this.offset
    // The output counts against the limit as it grows. This bounds the work too, since batches reuse it.
    spend(max<usize>(size, readLength) >> 1)
    this.record.size = <u32>size - 4
    this.record.bin = binOf(start, start + max(span, 1))
    this.mates!.add(this.index, this.offset, start + span)
  }

  private readNameAndMate(cramFlags: i32): void {
    const slice = this.slice
    if (slice.hasNames) this.readName()
    if (cramFlags & CramFlag.Detached) {
      const mateFlags = slice.of(Series.MateFlags).integer()
      if (!slice.hasNames) this.readName()
      const record = this.record
      if (mateFlags & MateFlag.Reverse) record.flag |= <u16>Flag.MateReverse
      if (mateFlags & MateFlag.Unmapped) record.flag |= <u16>Flag.MateUnmapped
      record.mateReference = slice.of(Series.MateReference).integer()
      record.matePosition = slice.of(Series.MatePosition).integer() - 1
      record.templateLength = slice.of(Series.TemplateLength).integer()
      return
    }
    if (!slice.hasNames) this.inventName()
    const record = this.record
    record.mateReference = -1
    record.matePosition = -1
    record.templateLength = 0
    if (cramFlags & CramFlag.MateFollows)
      this.mates!.attach(this.index, slice.of(Series.RecordsToMate).integer())
  }

  private readName(): void {
    const names = this.slice.of(Series.Name)
    const name = names.array()
    let size = names.arraySize
    if (size > 0 && load<u8>(name + size - 1) === 0) size--
    if (size > LONGEST_NAME) refuse(Fault.LongName)
    if (size === 0) return this.inventName()
    this.output.append(name, size)
    this.closeName(size)
  }

  private inventName(): void {
    const name = this.output.extend(MOST_DIGITS)
    const size = writeDecimal<u64>(name, this.firstNumber + this.mates!.firstOf(this.index), 0) - name
    this.output.size -= MOST_DIGITS - size
    this.closeName(size)
  }

  @inline
  private closeName(size: usize): void {
    store<u8>(this.output.extend(1), 0)
    this.record.nameLength = <u8>(size + 1)
  }

  /** Returns how many positions of the reference the read spans. */
  private readMapped(cramFlags: i32, readLength: i32): i32 {
    const features = this.features
    const record = this.record
    const hasBases = (cramFlags & CramFlag.HasNoBases) === 0
    features.read(record.reference, record.position, readLength, hasBases)
    record.mappingQuality = <u8>this.slice.of(Series.MappingQuality).integer()
    const span = features.end - record.position
    const length = hasBases ? readLength : 0
    this.writeCigar(length, span)
    this.writeLetters(features.letters.start, length)
    this.readQualities(cramFlags, readLength, length)
    return span
  }

  private readUnmapped(cramFlags: i32, readLength: i32): i32 {
    const length = cramFlags & CramFlag.HasNoBases ? 0 : readLength
    this.record.mappingQuality = 0
    this.record.cigarLength = 0
    this.writeLetters(this.slice.of(Series.Base).bytes(length), length)
    this.readQualities(cramFlags, length, length)
    return 0
  }

  @inline
  private writeCigar(length: i32, span: i32): void {
    const cigar = this.features.cigar
    if (cigar.size >> 2 <= MOST_OPERATIONS) {
      this.record.cigarLength = <u16>(cigar.size >> 2)
      this.output.append(cigar.start, cigar.size)
      return
    }
    this.tags.addLongCigar(cigar)
    this.record.cigarLength = 2
    store<u32>(this.output.extend(4), (length << 4) | Operation.SoftClip)
    store<u32>(this.output.extend(4), (span << 4) | Operation.Skip)
  }

  @inline
  private writeLetters(letters: usize, length: i32): void {
    this.record.sequenceLength = length
    packLetters(this.output.extend((length + 1) >> 1), letters, length)
  }

  /** A read without bases may still have qualities stored, and then keeps none. */
  @inline
  private readQualities(cramFlags: i32, stored: i32, kept: i32): void {
    const to = this.output.extend(kept)
    if (cramFlags & CramFlag.HasQualities) {
      const qualities = this.slice.of(Series.Quality).bytes(stored)
      Bytes.copy(to, qualities, kept)
    } else memory.fill(to, 0xff, kept)
  }
}

// A mapped read is stored as its differences from the reference (CRAM specification, "Mapped reads").
import { ByteList, Bytes, spend } from './arena'
import { Fault, refuse } from './host'
import { checkPlace, copyReference } from './reference'
import { Series, Slice } from './slice'

export const enum Operation {
  Match,
  Insertion,
  Deletion,
  Skip,
  SoftClip,
  HardClip,
  Padding,
}

/** The letters that stand for them. */
const enum Feature {
  BaseAndQuality = 0x42,
  Deletion = 0x44,
  HardClip = 0x48,
  Insertion = 0x49,
  Skip = 0x4e,
  Padding = 0x50,
  Quality = 0x51,
  SoftClip = 0x53,
  Substitution = 0x58,
  Bases = 0x62,
  InsertedBase = 0x69,
  Qualities = 0x71,
}

/** So many more letters of the reference are copied than are needed, since a substitution then needs no copy of its own. */
const LETTERS_AHEAD = 256
const LONGEST_OPERATION: u32 = (1 << 28) - 1

/** By a letter's lowest five bits, its row among the substitutions: A, C, G and T have their own. */
const SUBSTITUTION_ROWS = memory.data<u8>([
  4, 0, 4, 1, 4, 4, 4, 2, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 3, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4,
])

/** Rebuilds a read's letters and CIGAR from its features. */
export class FeatureReader {
  letters: ByteList = new ByteList()
  cigar: ByteList = new ByteList()
  /** The 0-based position in the reference after the read's last. */
  end: i32 = 0
  private reference: i32 = 0
  /** The read's length. A read without bases may be stored with the length 0, and its features then set no bound. */
  private mostBases: i32 = 0
  private hasBases: bool = false
  /** How many of the read's bases are done. */
  private done: i32 = 0
  /** Up to where the letters are written. Those from `done` on are the reference's, but for substitutions. */
  private copied: i32 = 0
  /** The operation that is still growing. */
  private operation: Operation = Operation.Match
  private operationLength: u32 = 0

  constructor(private slice: Slice) {}

  read(reference: i32, start: i32, readLength: i32, hasBases: bool): void {
    const slice = this.slice
    this.reference = reference
    this.end = start
    this.mostBases = readLength === 0 ? <i32>slice.mostReadLength : readLength
    this.hasBases = hasBases && readLength > 0
    this.done = 0
    this.copied = 0
    this.cigar.size = 0
    this.letters.size = 0
    this.letters.extend(readLength)

    const count = slice.of(Series.FeatureCount).integer()
    if (count < 0) refuse(Fault.ImpossibleValue)
    spend(count)
    let index = -1
    for (let i = 0; i < count; i++) {
      const feature = slice.of(Series.FeatureCode).byte()
      index += slice.of(Series.FeaturePosition).integer()
      // Qualities of single bases are passed over: a read has either all its qualities or none.
      if (feature === Feature.Quality) slice.of(Series.Quality).byte()
      else if (feature === Feature.Qualities) this.takeArray(Series.Qualities)
      else {
        if (index < this.done || index > this.mostBases) refuse(Fault.ImpossibleFeature)
        if (feature === Feature.Substitution) this.substitute(index)
        else {
          this.matchUpTo(index)
          this.apply(feature)
          this.copied = this.done
        }
      }
    }
    if (readLength > 0) this.matchUpTo(readLength)
    this.closeOperation()
    if (this.hasBases) checkPlace(slice, reference, start, this.end - start, readLength)
  }

  @inline
  private substitute(index: i32): void {
    const code = this.slice.of(Series.Substitution).byte()
    if (index === this.mostBases || code > 3) refuse(Fault.ImpossibleFeature)
    if (!this.hasBases) return this.matchUpTo(index + 1)
    if (index >= this.copied) this.copyUpTo(index + 1)
    const letter = this.letters.start + index
    const row = <u32>load<u8>(SUBSTITUTION_ROWS + (load<u8>(letter) & 31))
    store<u8>(letter, load<u8>(this.slice.substitutions + 4 * row + code))
  }

  private apply(feature: u32): void {
    const slice = this.slice
    switch (feature) {
      case Feature.Deletion:
        return this.addOperation(Operation.Deletion, slice.of(Series.DeletionLength).integer())
      case Feature.Skip:
        return this.addOperation(Operation.Skip, slice.of(Series.SkipLength).integer())
      case Feature.HardClip:
        return this.addOperation(Operation.HardClip, slice.of(Series.HardClipLength).integer())
      case Feature.Padding:
        return this.addOperation(Operation.Padding, slice.of(Series.PaddingLength).integer())
      case Feature.Insertion:
        return this.addArray(Operation.Insertion, Series.Insertion)
      case Feature.SoftClip:
        return this.addArray(Operation.SoftClip, Series.SoftClip)
      case Feature.Bases:
        return this.addArray(Operation.Match, Series.Bases)
      case Feature.InsertedBase:
        return this.addLetters(Operation.Insertion, slice.of(Series.Base).bytes(1), 1)
      case Feature.BaseAndQuality:
        this.addLetters(Operation.Match, slice.of(Series.Base).bytes(1), 1)
        slice.of(Series.Quality).byte()
        return
      default:
        refuse(Fault.ImpossibleFeature)
    }
  }

  @inline
  private matchUpTo(index: i32): void {
    const count = index - this.done
    if (count === 0) return
    if (index > this.copied && this.hasBases) this.copyUpTo(index)
    this.done = index
    this.addOperation(Operation.Match, count)
  }

  private copyUpTo(index: i32): void {
    const first = this.copied
    this.copied = min(index + LETTERS_AHEAD, this.mostBases)
    const position = this.end + first - this.done
    copyReference(this.slice, this.letters.start + first, this.reference, position, this.copied - first)
  }

  private takeArray(series: Series): void {
    const encoding = this.slice.of(series)
    encoding.array()
    spend(encoding.arraySize)
  }

  private addArray(operation: Operation, series: Series): void {
    const encoding = this.slice.of(series)
    const letters = encoding.array()
    this.addLetters(operation, letters, encoding.arraySize)
  }

  private addLetters(operation: Operation, letters: usize, count: usize): void {
    if (count > <usize>(this.mostBases - this.done)) refuse(Fault.ImpossibleFeature)
    if (this.hasBases) Bytes.copy(this.letters.start + this.done, letters, count)
    else spend(count)
    this.done += <i32>count
    this.addOperation(operation, <u32>count)
  }

  @inline
  private addOperation(operation: Operation, length: u32): void {
    if (length === 0) return
    if (operation !== this.operation) this.closeOperation()
    if (length > LONGEST_OPERATION - this.operationLength) refuse(Fault.ImpossibleFeature)
    this.operation = operation
    this.operationLength += length
    if (operation === Operation.Match || operation === Operation.Deletion || operation === Operation.Skip) {
      if (this.end > i32.MAX_VALUE - <i32>length) refuse(Fault.OutsideReference)
      this.end += length
    }
  }

  private closeOperation(): void {
    if (this.operationLength > 0)
      store<u32>(this.cigar.extend(4), (this.operationLength << 4) | this.operation)
    this.operationLength = 0
  }
}

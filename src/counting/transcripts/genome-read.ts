import { OTHER_BASE } from '../../core/bases.js'
import {
  basesOffset,
  CIGAR,
  cigarOffset,
  FIELD,
  FLAG,
  flagOf,
  MalformedRecord,
  recordSize,
} from '../../formats/bam/record.js'
import { findTag, tagCode, tagEnd } from '../../formats/bam/tags.js'

const LONG_CIGAR_TAG = tagCode('CG')

/** The base code of each of BAM's `=ACMGRSVTWYHKDBN`. */
const CODE_OF_NIBBLE = Uint8Array.from({ length: 16 }, (_, nibble) => {
  const code = [1, 2, 4, 8].indexOf(nibble)
  return code < 0 ? OTHER_BASE : code
})

export function isAligned(operation: number): boolean {
  return operation === CIGAR.match || operation === CIGAR.equal || operation === CIGAR.different
}

/** A record on the genome. It is valid as long as the record's bytes are. */
export class GenomeRead {
  view: DataView = new DataView(new ArrayBuffer(0))
  at = 0
  flag = 0
  reference = 0
  start = 0
  /** By its CIGAR, with soft clips. */
  length = 0
  hasBases = false
  isSpliced = false
  leftHardClip = 0
  rightHardClip = 0
  /** Its longest stretch of reference without an intron. It is empty if no base is aligned. */
  coreStart = 0
  coreEnd = 0
  /** The bytes of its CIGAR in `view`. */
  cigarStart = 0
  cigarEnd = 0
  basesStart = 0

  /** Throws `MalformedRecord` for a CIGAR that cannot be right. */
  decode(view: DataView, at: number): this {
    this.view = view
    this.at = at
    this.flag = flagOf(view, at)
    this.reference = view.getInt32(at + FIELD.reference, true)
    this.start = view.getInt32(at + FIELD.position, true)
    this.basesStart = basesOffset(view, at)
    this.coreStart = 0
    this.coreEnd = 0
    this.cigarStart = 0
    this.cigarEnd = 0
    this.isSpliced = false
    if (this.flag & FLAG.unmapped || this.reference < 0 || this.start < 0) return this
    const stored = view.getInt32(at + FIELD.sequenceLength, true)
    this.hasBases = stored > 0
    this.locateCigar(stored)
    this.measure()
    if (this.isMapped && this.hasBases && stored !== this.length)
      throw new MalformedRecord(`has ${stored} bases, but its CIGAR describes ${this.length}`)
    return this
  }

  get isMapped(): boolean {
    return this.coreEnd > this.coreStart
  }

  get isPrimary(): boolean {
    return (this.flag & (FLAG.secondary | FLAG.supplementary)) === 0
  }

  /** Whether read 1 of its fragment lies on the genome's reverse strand. */
  get isFirstReverse(): boolean {
    const isSecond = (this.flag & (FLAG.paired | FLAG.first | FLAG.last)) === (FLAG.paired | FLAG.last)
    return ((this.flag & FLAG.reverse) !== 0) !== isSecond
  }

  /** The code of a base, counted from the genome's left. */
  baseAt(index: number): number {
    if (!this.hasBases) return OTHER_BASE
    const pair = this.view.getUint8(this.basesStart + (index >>> 1))
    return CODE_OF_NIBBLE[index & 1 ? pair & 15 : pair >>> 4]!
  }

  /** A CIGAR of over 65,535 operations is in the CG tag, and the field then holds `<read length>S<span>N`. */
  private locateCigar(storedLength: number): void {
    const { view, at } = this
    this.cigarStart = cigarOffset(view, at)
    this.cigarEnd = this.basesStart
    const isPlaceholder =
      this.cigarEnd - this.cigarStart === 8 &&
      view.getUint32(this.cigarStart, true) === storedLength * 16 + CIGAR.softClip &&
      (view.getUint8(this.cigarStart + 4) & 15) === CIGAR.skip
    const type = isPlaceholder ? findTag(view, at, LONG_CIGAR_TAG) : -1
    if (type < 0) return
    // The array's type, its elements' type and their number come first.
    this.cigarStart = type + 6
    this.cigarEnd = tagEnd(view, type, at + recordSize(view, at))
    if ((this.cigarEnd - this.cigarStart) % 4 !== 0) throw new MalformedRecord('has a damaged tag')
  }

  private measure(): void {
    let position = this.start
    let stretchStart = position
    this.length = 0
    this.leftHardClip = 0
    this.rightHardClip = 0
    for (let at = this.cigarStart; at < this.cigarEnd; at += 4) {
      const word = this.view.getUint32(at, true)
      const operation = word & 15
      const length = word >>> 4
      if (length === 0) continue
      if (isAligned(operation)) {
        this.length += length
        position += length
        if (position - stretchStart <= this.coreEnd - this.coreStart) continue
        this.coreStart = stretchStart
        this.coreEnd = position
      } else if (operation === CIGAR.insertion || operation === CIGAR.softClip) this.length += length
      else if (operation === CIGAR.deletion) position += length
      else if (operation === CIGAR.skip) {
        position += length
        stretchStart = position
        this.isSpliced = true
      } else if (operation === CIGAR.hardClip) {
        if (this.length === 0) this.leftHardClip += length
        else this.rightHardClip += length
      } else if (operation !== CIGAR.padding) throw new MalformedRecord('has an unknown CIGAR operation')
    }
  }
}

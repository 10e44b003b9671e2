// Turns an aligner's SAM lines into BAM records. It trusts the text and keeps some tags, which `SamParser` does not.
import type { BlockPacker } from '../bam-writer/block-packer.js'
import type { BamRecord } from '../bam-writer/encode.js'
import { blankRecord } from './batch-builder.js'
import { parseCigar } from './cigar.js'

const TAB = 0x09
const LF = 0x0a
const MINUS = 0x2d
const STAR = 0x2a
const EQUALS = 0x3d

const tagCode = (first: number, second: number): number => (first << 8) | second

/** The edit distance and the score. Other tags are the aligner's notes, or point to records that are not kept. */
const KEPT_TAGS = new Map(['NM', 'AS'].map((tag) => [tagCode(tag.charCodeAt(0), tag.charCodeAt(1)), tag]))

/** In the text, a reference's name is its number. */
export class AlignerOutput {
  private readonly record = blankRecord()
  private bytes: Buffer = Buffer.alloc(0)
  private at = 0

  constructor(
    private readonly packer: Pick<BlockPacker, 'add'>,
    private readonly visit: (record: BamRecord) => void,
  ) {}

  /** `lines` is whole lines with no header, and is changed. */
  encode(lines: Buffer): void {
    this.bytes = lines
    this.at = 0
    while (this.at < lines.length) {
      this.readRecord()
      this.packer.add(this.record)
      this.visit(this.record)
    }
  }

  private readRecord(): void {
    const { record, bytes } = this
    record.name = bytes.toString('latin1', this.at, this.skipField())
    record.flag = this.integer()
    record.reference = this.reference()
    record.position = this.integer() - 1
    record.mapq = this.integer()
    if (!parseCigar(bytes, this.at, this.skipField(), record.cigar))
      throw new Error(`The aligner wrote no valid CIGAR for ${record.name}.`)
    record.mateReference = this.reference()
    record.matePosition = this.integer() - 1
    record.templateLength = this.integer()
    const basesStart = this.at
    const basesEnd = bytes.indexOf(TAB, basesStart)
    const qualitiesEnd = 2 * basesEnd + 1 - basesStart
    if (bytes[qualitiesEnd] !== TAB && bytes[qualitiesEnd] !== LF)
      throw new Error(`The aligner wrote no quality for each base of ${record.name}.`)
    for (let at = basesEnd + 1; at < qualitiesEnd; at++) bytes[at]! -= 33
    record.sequence = new Uint8Array(bytes.buffer, bytes.byteOffset + basesStart, basesEnd - basesStart)
    record.qualities = new Uint8Array(bytes.buffer, bytes.byteOffset + basesEnd + 1, basesEnd - basesStart)
    this.at = qualitiesEnd + 1
    record.tags = this.tags()
  }

  private tags(): Record<string, number> {
    const { bytes } = this
    const tags: Record<string, number> = {}
    while (bytes[this.at - 1] === TAB) {
      const tag = KEPT_TAGS.get(tagCode(bytes[this.at]!, bytes[this.at + 1]!))
      this.at += 'NM:i:'.length
      if (tag) tags[tag] = this.integer()
      else this.skipField()
    }
    return tags
  }

  /** Returns where the field ends. */
  private skipField(): number {
    const { bytes } = this
    let { at } = this
    while (bytes[at]! > LF) at++
    this.at = at + 1
    return at
  }

  private integer(): number {
    const { bytes } = this
    const isNegative = bytes[this.at] === MINUS
    let at = isNegative ? this.at + 1 : this.at
    let value = 0
    while (bytes[at]! > LF) value = 10 * value + bytes[at++]! - 0x30
    this.at = at + 1
    return isNegative ? -value : value
  }

  private reference(): number {
    const first = this.bytes[this.at]
    if (first !== STAR && first !== EQUALS) return this.integer()
    this.at += 2
    return first === STAR ? -1 : this.record.reference
  }
}

// Turns an aligner's SAM lines into BAM records. It trusts the text and writes straight into the block, with no string or
// array for a record, since `SamParser` and `encodeRecord` took a tenth as long as the aligning itself.
import { CIGAR, FIELD } from '../bam/record.js'
import type { BlockPacker } from '../bam-writer/block-packer.js'
import { binOf, MOST_CIGAR_OPERATIONS, NIBBLES, referenceSpan } from '../bam-writer/encode.js'
import { parseCigar } from './cigar.js'

const TAB = 0x09
const LF = 0x0a
const MINUS = 0x2d
const STAR = 0x2a
const EQUALS = 0x3d
const INTEGER_TYPE = 0x69

const KEPT_TAGS = ['AS', 'NM', 'ts'].map((tag) => Buffer.from(tag).readUInt16BE())

/** In the text, a reference's name is its number. The public fields are those of the record that is being visited. */
export class AlignerOutput {
  flag = 0
  reference = -1
  mateReference = -1
  private text: Buffer = Buffer.alloc(0)
  private at = 0
  private lineStart = 0
  private readonly cigar: number[] = []

  constructor(
    private readonly packer: BlockPacker,
    private readonly visit: (record: AlignerOutput) => void,
  ) {}

  /** `lines` is whole lines with no header. */
  encode(lines: Buffer): void {
    this.text = lines
    for (this.at = 0; this.at < lines.length;) {
      this.lineStart = this.at
      // No field takes more than twice its text, as a CIGAR of short operations does.
      const start = this.packer.reserve(2 * FIELD.name + 2 * (lines.indexOf(LF, this.at) - this.at))
      const end = this.writeRecord(start)
      this.packer.view.setInt32(start, end - start - 4, true)
      this.packer.commit(end)
      this.visit(this)
    }
  }

  /** It is slow, and meant for messages. */
  describe(): { name: string; bases: string } {
    const fields = this.text.toString('latin1', this.lineStart, this.at).split('\t')
    return { name: fields[0]!, bases: fields[9]! }
  }

  /** Returns where the record ends. */
  private writeRecord(start: number): number {
    const { text, cigar } = this
    const { bytes, view } = this.packer
    let to = start + FIELD.name
    while (text[this.at] !== TAB) bytes[to++] = text[this.at++]!
    this.at++
    bytes[to++] = 0
    bytes[start + FIELD.nameLength] = to - start - FIELD.name
    view.setUint16(start + FIELD.flag, (this.flag = this.integer()), true)
    view.setInt32(start + FIELD.reference, (this.reference = this.referenceNumber()), true)
    const position = this.integer() - 1
    view.setInt32(start + FIELD.position, position, true)
    bytes[start + FIELD.mapq] = this.integer()
    if (!parseCigar(text, this.at, this.skipField(), cigar))
      throw new Error('The aligner wrote an invalid CIGAR.')
    view.setInt32(start + FIELD.mateReference, (this.mateReference = this.referenceNumber()), true)
    view.setInt32(start + FIELD.matePosition, this.integer() - 1, true)
    view.setInt32(start + FIELD.templateLength, this.integer(), true)

    const length = text.indexOf(TAB, this.at) - this.at
    const span = referenceSpan(cigar)
    const isLong = cigar.length > MOST_CIGAR_OPERATIONS
    const stored = isLong ? [length * 16 + CIGAR.softClip, span * 16 + CIGAR.skip] : cigar
    view.setUint16(start + FIELD.bin, binOf(position, position + Math.max(span, 1)), true)
    view.setUint16(start + FIELD.cigarLength, stored.length, true)
    view.setInt32(start + FIELD.sequenceLength, length, true)
    to = this.writeTags(this.writeBases(this.writeWords(to, stored), length))
    return isLong ? this.writeWords(to + bytes.write('CGBI', to), [cigar.length, ...cigar]) : to
  }

  private writeWords(start: number, words: readonly number[]): number {
    for (let i = 0; i < words.length; i++) this.packer.view.setUint32(start + 4 * i, words[i]!, true)
    return start + 4 * words.length
  }

  private writeBases(start: number, length: number): number {
    const { text, at } = this
    const { bytes } = this.packer
    let to = start
    for (let i = 1; i < length; i += 2)
      bytes[to++] = (NIBBLES[text[at + i - 1]!]! << 4) | NIBBLES[text[at + i]!]!
    if (length & 1) bytes[to++] = NIBBLES[text[at + length - 1]!]! << 4
    const qualities = at + length + 1
    if (!(text[qualities + length]! <= LF)) throw new Error('The aligner wrote no quality for each base.')
    for (let i = 0; i < length; i++) bytes[to + i] = text[qualities + i]! - 33
    this.at = qualities + length + 1
    return to + length
  }

  /** Keeps the score, the edit distance and a spliced read's strand. Other tags are the aligner's notes to itself. */
  private writeTags(start: number): number {
    const { text } = this
    const { bytes, view } = this.packer
    let to = start
    while (text[this.at - 1] === TAB) {
      const { at } = this
      const tag = (text[at]! << 8) | text[at + 1]!
      this.at += 'AS:i:'.length
      if (!KEPT_TAGS.includes(tag)) {
        this.skipField()
        continue
      }
      view.setUint16(to, tag)
      bytes[to + 2] = text[at + 3]!
      if (text[at + 3] === INTEGER_TYPE) {
        view.setInt32(to + 3, this.integer(), true)
        to += 7
      } else {
        bytes[to + 3] = text[this.skipField() - 1]!
        to += 4
      }
    }
    return to
  }

  /** Returns where the field ends. */
  private skipField(): number {
    const { text } = this
    let { at } = this
    while (text[at]! > LF) at++
    this.at = at + 1
    return at
  }

  private integer(): number {
    const { text } = this
    const isNegative = text[this.at] === MINUS
    let at = isNegative ? this.at + 1 : this.at
    let value = 0
    while (text[at]! > LF) value = 10 * value + text[at++]! - 0x30
    this.at = at + 1
    return isNegative ? -value : value
  }

  private referenceNumber(): number {
    const first = this.text[this.at]
    if (first !== STAR && first !== EQUALS) return this.integer()
    this.at += 2
    return first === STAR ? -1 : this.reference
  }
}

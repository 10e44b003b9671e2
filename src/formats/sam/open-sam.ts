import type { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { indexByName, type ReferenceList } from '../../core/references.js'
import { formatCount, quote } from '../../core/wording.js'
import { CIGAR, FLAG } from '../bam/record.js'
import { LIMITS } from '../limits.js'
import type { AlignmentSource, RecordBatch } from '../record-batch.js'
import { isChosen } from '../record-windows.js'
import { parsePlainDecimal } from '../table/numbers.js'
import { lineBlocks, lineError } from '../text.js'
import { BatchBuilder, blankRecord, NO_BASES } from './batch-builder.js'
import { parseCigar } from './cigar.js'
import { listSamReferences } from './header.js'

// The mandatory fields of the SAM specification, section 1.4.
const FIELD_NAMES = [
  'QNAME',
  'FLAG',
  'RNAME',
  'POS',
  'MAPQ',
  'CIGAR',
  'RNEXT',
  'PNEXT',
  'TLEN',
  'SEQ',
  'QUAL',
]
const [QNAME, FLAGS, RNAME, POS, MAPQ, CIGAR_TEXT, RNEXT, PNEXT, TLEN, SEQ, QUAL] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
] as const

const TAB = 0x09
const LF = 0x0a
const STAR = 0x2a
const LONGEST_NAME = 254
/** Bits of the operations M, I, S, = and X. */
const CONSUMES_READ = 0b1_1001_0011

export class SamParser {
  private readonly record = blankRecord()
  private readonly batch = new BatchBuilder()
  private readonly indices: Map<string, number>
  /** Each tag that is kept, and the text that comes before its value. */
  private readonly tagMarks: [string, string][]
  /** Field `i` is the bytes [starts[i], starts[i + 1] - 1). */
  private readonly starts = new Int32Array(FIELD_NAMES.length + 1)
  private bytes: Buffer = Buffer.alloc(0)
  private line = 0

  constructor(
    private readonly file: NamedFile,
    references: ReferenceList,
    textTags: readonly string[] = [],
  ) {
    this.indices = indexByName(references).set('*', -1)
    this.tagMarks = textTags.map((tag) => [tag, `\t${tag}:Z:`])
  }

  /** `block` is whole lines, and is changed. All but `share` of the lines are passed over. */
  encode(block: Buffer, share = 1): Uint8Array {
    this.bytes = block
    for (let start = 0; start < block.length;) {
      const end = block.indexOf(LF, start)
      this.line++
      const isWanted = share === 1 || isChosen(this.line, share)
      // Joined files have header lines further down too, and no read name starts with @.
      if (isWanted && block[start] !== 0x40 && this.split(start, end)) this.addRecord(end)
      start = end + 1
    }
    return this.batch.take()
  }

  /** False for a blank line. */
  private split(start: number, end: number): boolean {
    const { bytes, starts } = this
    if (bytes[start]! <= 0x20 && bytes.toString('latin1', start, end).trim() === '') return false
    starts[0] = start
    let field = 0
    for (let at = start; at < end && field < FIELD_NAMES.length; at++)
      if (bytes[at] === TAB) starts[++field] = at + 1
    if (field < QUAL)
      throw this.fault(`the record has ${field + 1} of the 11 fields, which are separated by tabs`)
    if (field === QUAL) {
      let last = end
      while (bytes[last - 1] === 0x20) last--
      starts[QUAL + 1] = last + 1
    }
    return true
  }

  private addRecord(lineEnd: number): void {
    const { record, bytes, starts } = this
    if (this.size(QNAME) > LONGEST_NAME)
      throw this.fault(`the read name is longer than ${LONGEST_NAME} characters`)
    record.name = this.text(QNAME)
    record.flag = this.integer(FLAGS, 0, 0xffff)
    record.reference = this.reference(RNAME)
    record.position = this.integer(POS, 0, LIMITS.referenceBases) - 1
    record.mapq = this.integer(MAPQ, 0, 0xff)
    record.mateReference = this.is(RNEXT, 0x3d) ? record.reference : this.reference(RNEXT)
    record.matePosition = this.integer(PNEXT, 0, LIMITS.referenceBases) - 1
    record.templateLength = this.integer(TLEN, -LIMITS.referenceBases, LIMITS.referenceBases)
    if (!parseCigar(bytes, starts[CIGAR_TEXT]!, starts[CIGAR_TEXT + 1]! - 1, record.cigar))
      throw this.malformed(CIGAR_TEXT)
    record.sequence = this.is(SEQ, STAR) ? NO_BASES : this.field(SEQ)
    record.qualities = this.is(QUAL, STAR) ? null : this.qualities()
    this.restoreLongCigar(lineEnd)
    this.checkReadLength()
    if (this.tagMarks.length > 0) record.tags = this.textTags(lineEnd)
    // As samtools does, whatever the flag says.
    if (record.reference < 0 || record.position < 0 || record.cigar.length === 0) record.flag |= FLAG.unmapped
    this.batch.add(record)
  }

  private qualities(): Uint8Array {
    const qualities = this.field(QUAL)
    const bases = this.record.sequence.length
    if (qualities.length !== bases)
      throw this.fault(`there are ${formatCount(bases)} bases but ${formatCount(qualities.length)} qualities`)
    for (let i = 0; i < qualities.length; i++) {
      const quality = qualities[i]! - 33
      if (quality < 0 || quality > 93) throw this.fault('QUAL has a character that is no quality')
      qualities[i] = quality
    }
    return qualities
  }

  private textTags(lineEnd: number): Record<string, string> {
    const fields = this.bytes.toString('utf8', this.starts[QUAL + 1]! - 1, lineEnd)
    const tags: Record<string, string> = {}
    for (const [tag, mark] of this.tagMarks) {
      const start = fields.indexOf(mark)
      if (start < 0) continue
      const end = fields.indexOf('\t', start + 1)
      tags[tag] = fields.slice(start + mark.length, end < 0 ? undefined : end).trimEnd()
    }
    return tags
  }

  /** `minimap2 -L` moves a CIGAR of over 65,535 operations to the CG tag, even in SAM. */
  private restoreLongCigar(lineEnd: number): void {
    const { cigar } = this.record
    if (cigar.length !== 2 || (cigar[0]! & 15) !== CIGAR.softClip || (cigar[1]! & 15) !== CIGAR.skip) return
    const tag = /\tCG:B:I,([\d,]+)/.exec(this.bytes.toString('latin1', this.starts[QUAL + 1]! - 1, lineEnd))
    if (!tag) return
    this.record.cigar = tag[1]!.split(',').map(Number)
    if (this.record.cigar.some((operation) => operation >= 2 ** 32))
      throw this.fault('the CG tag is malformed')
  }

  private checkReadLength(): void {
    const { cigar, sequence } = this.record
    if (cigar.length === 0 || sequence.length === 0) return
    let length = 0
    for (const operation of cigar) if ((CONSUMES_READ >> (operation & 15)) & 1) length += operation >>> 4
    if (length !== sequence.length)
      throw this.fault(
        `the CIGAR spans ${formatCount(length)} bases, but the read has ${formatCount(sequence.length)}`,
      )
  }

  private reference(field: number): number {
    const index = this.is(field, STAR) ? -1 : this.indices.get(this.text(field))
    if (index === undefined) throw this.fault(`the reference ${quote(this.text(field))} is not in the header`)
    return index
  }

  private integer(field: number, least: number, most: number): number {
    const value = parsePlainDecimal(this.bytes, this.starts[field]!, this.starts[field + 1]! - 1, false)
    return value >= least && value <= most ? value : this.unusualInteger(field, least, most)
  }

  /** samtools also reads a number with a plus sign, and a FLAG in hexadecimal. */
  private unusualInteger(field: number, least: number, most: number): number {
    const text = this.text(field)
    const isNumber = /^\+\d+$/.test(text) || (field === FLAGS && /^0x[\da-f]+$/i.test(text))
    if (isNumber && Number(text) >= least && Number(text) <= most) return Number(text)
    throw this.malformed(field)
  }

  private size(field: number): number {
    return this.starts[field + 1]! - 1 - this.starts[field]!
  }

  private is(field: number, ascii: number): boolean {
    return this.size(field) === 1 && this.bytes[this.starts[field]!] === ascii
  }

  private field(field: number): Uint8Array {
    return new Uint8Array(this.bytes.buffer, this.bytes.byteOffset + this.starts[field]!, this.size(field))
  }

  private text(field: number): string {
    return this.bytes.toString('utf8', this.starts[field], this.starts[field + 1]! - 1)
  }

  private malformed(field: number): InputError {
    return this.fault(`${quote(this.text(field))} is no valid ${FIELD_NAMES[field]}`)
  }

  private fault(problem: string): InputError {
    const remedy =
      'Copy the file again, or make it anew; `samtools view -c` should read it without complaint.'
    return lineError('ALIGNMENTS_CORRUPT', this.file, this.line, `${problem}. ${remedy}`)
  }
}

/** SAM text, gzipped or not. Of the records' tags it keeps only those in `textTags` that have the type Z. */
export async function openSam(file: NamedFile, textTags?: readonly string[]): Promise<AlignmentSource> {
  const references = await listSamReferences(file)
  async function* batches(): AsyncGenerator<RecordBatch> {
    const parser = new SamParser(file, references, textTags)
    let fraction = 0
    let offset = 0
    for await (const block of lineBlocks(file, { onProgress: (share) => (fraction = share) })) {
      yield { bytes: parser.encode(block), offset, fraction }
      offset += block.length
    }
  }
  return { references, batches, close: () => Promise.resolve() }
}

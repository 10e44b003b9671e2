// FASTQ as Cock et al. (2010) describe it: a title, the bases, a line that starts with +, and a quality for each base.
import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { formatCount, quote } from '../../core/wording.js'
import { LIMITS } from '../limits.js'
import { lineBlocks, lineTooLong } from '../text.js'

const LF = 0x0a
const SPACE = 0x20
const PLUS = 0x2b
const AT = 0x40

const COPY_AGAIN = 'Copy or download the file again.'

/** Reads one record at a time, in place. The offsets are into `bytes`, and hold until the next `next` or `fill`. */
export class FastqReader {
  bytes: Buffer = Buffer.alloc(0)
  /** Of the current record, from 1. */
  record = 0
  nameStart = 0
  /** The name is the title's first word. */
  nameEnd = 0
  titleEnd = 0
  basesStart = 0
  qualitiesStart = 0
  length = 0
  private at = 0
  private readonly blocks: AsyncGenerator<Buffer>

  constructor(readonly file: NamedFile) {
    this.blocks = lineBlocks(file)
  }

  /** Moves to the next record. False if that needs a `fill` first. */
  next(): boolean {
    const { bytes } = this
    while (this.at < bytes.length && bytes[this.at]! <= SPACE) this.at++
    const start = this.at
    if (start === bytes.length) return false
    if (bytes[start] !== AT)
      throw this.faultOfNext(`${quote(this.lineAt(start))} is no title, which starts with @`)
    const titleEnd = bytes.indexOf(LF, start)
    const basesEnd = bytes.indexOf(LF, titleEnd + 1)
    if (basesEnd < 0) return false
    const length = basesEnd - titleEnd - 1
    const plusEnd = bytes[basesEnd + 2] === LF ? basesEnd + 2 : bytes.indexOf(LF, basesEnd + 1)
    const isFourLines =
      bytes[basesEnd + 1] === PLUS && bytes[plusEnd + 1 + length] === LF && bytes[basesEnd - 1] !== SPACE
    if (isFourLines) {
      this.length = length
      this.qualitiesStart = plusEnd + 1
      this.at = plusEnd + length + 2
    } else if (!this.joinLines(titleEnd + 1)) {
      return false
    }
    this.basesStart = titleEnd + 1
    this.findName(start + 1, titleEnd)
    this.record++
    return true
  }

  /** Reads on until there is a next record, and moves to it. False at the end of the file. */
  async fill(): Promise<boolean> {
    do {
      const rest = this.bytes.subarray(this.at)
      if (rest.length > 3 * LIMITS.lineBytes) throw lineTooLong(this.file)
      const block = await this.nextBlock()
      if (!block) return rest.length > 0 && this.endWith(rest)
      this.bytes = rest.length > 0 ? Buffer.concat([rest, block]) : block
      this.at = 0
    } while (!this.next())
    return true
  }

  async close(): Promise<void> {
    await this.blocks.return(undefined)
  }

  name(): string {
    return this.bytes.toString('utf8', this.nameStart, this.nameEnd)
  }

  /** An error about the current record. `problem` is a clause, and `remedy` a sentence. */
  fault(problem: string, remedy = COPY_AGAIN, record = this.record): InputError {
    return new InputError('FASTQ_INVALID', {
      message: `${quote(this.file.name)}, record ${formatCount(record)}: ${problem}. ${remedy}`,
      details: { file: this.file.name, record },
    })
  }

  private faultOfNext(problem: string): InputError {
    return this.fault(problem, COPY_AGAIN, this.record + 1)
  }

  private async nextBlock(): Promise<Buffer | undefined> {
    try {
      return (await this.blocks.next()).value
    } catch (error) {
      if (!(error instanceof InputError) || error.code !== 'FILE_CORRUPT' || this.record === 0) throw error
      throw new InputError(error.code, {
        message: `${error.message} It could be read up to record ${formatCount(this.record)}.`,
        details: { ...error.details, record: this.record },
        cause: error,
      })
    }
  }

  /** A last read that is empty has an empty line of qualities, which is lost with the file's last newline. */
  private endWith(rest: Buffer): true {
    this.bytes = Buffer.concat([rest, Buffer.of(LF)])
    this.at = 0
    if (/\n\n\+[^\n]*\n$/.test(rest.toString('latin1')) && this.next()) return true
    throw this.faultOfNext('the file ends inside this record')
  }

  private findName(start: number, titleEnd: number): void {
    const { bytes } = this
    let at = start
    while (at < titleEnd && bytes[at]! <= SPACE) at++
    this.nameStart = at
    while (bytes[at]! > SPACE) at++
    this.nameEnd = at
    this.titleEnd = titleEnd
  }

  private lineAt(start: number): string {
    return this.bytes.toString('latin1', start, this.bytes.indexOf(LF, start))
  }

  /** Rewrites in place a record whose lines are wrapped or padded. False if it is not all there yet. */
  private joinLines(start: number): boolean {
    const { bytes } = this
    let at = start
    const takeLine = (): string => {
      const line = this.lineAt(at)
      at += line.length + 1
      return line.trim()
    }
    let bases = ''
    let lines = 0
    for (; at < bytes.length && bytes[at] !== PLUS; lines++) {
      const line = takeLine()
      if (/[^A-Za-z.]/.test(line))
        throw this.faultOfNext(`${quote(line)} stands where bases or the line with + should be`)
      bases += line
    }
    if (at === bytes.length) return false
    takeLine()
    let qualities = ''
    do {
      if (at === bytes.length) return false
      qualities += takeLine()
    } while (lines > 1 && qualities.length < bases.length)
    if (qualities.length !== bases.length) {
      throw this.faultOfNext(
        `there are ${formatCount(bases.length)} bases but ${formatCount(qualities.length)} qualities`,
      )
    }
    bytes.write(bases + qualities, start, 'latin1')
    this.length = bases.length
    this.qualitiesStart = start + bases.length
    this.at = at
    return true
  }
}

import { quote } from '../../core/wording.js'
import type { FastqDialect } from './head.js'
import type { FastqReader } from './reader.js'

const LF = 0x0a
const AT = 0x40
const UNDERSCORE = 0x5f
const LEAST_QUALITY = 0x21
const MOST_QUALITY = 0x7e

/** BAM allows 254 bytes, and UMIs are added to the name. */
const LONGEST_READ_NAME = 190

/** Upper case, with T for U and N for any other letter or a dot. Zero for what is no base. */
const PLAIN_BASES = Uint8Array.from({ length: 256 }, (_, ascii) => {
  const letter = String.fromCharCode(ascii)
  if (!/[A-Za-z.]/.test(letter)) return 0
  return letter
    .toUpperCase()
    .replace('U', 'T')
    .replace(/[^ACGT]/, 'N')
    .charCodeAt(0)
})

/** Gathers reads as every program takes them: four lines each, Phred+33, and a name with no comment or mate's number. */
export class PlainReads {
  private bytes = Buffer.allocUnsafe(1 << 16)
  /** How many bytes and reads wait to be taken. */
  size = 0
  count = 0
  private lastStart = 0
  private lastNameEnd = 0

  /** Checks and adds the reader's current record. */
  add(reader: FastqReader, { mateSeparator, qualityOffset }: FastqDialect): void {
    const needed = this.size + LONGEST_READ_NAME + 2 * reader.length + 6
    if (needed > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * needed)
    this.lastStart = this.size
    this.count++
    this.addName(reader, mateSeparator)
    this.addBases(reader)
    this.addQualities(reader, qualityOffset)
  }

  dropLast(): void {
    this.size = this.lastStart
    this.count--
  }

  lastName(): string {
    return this.bytes.toString('utf8', this.lastStart + 1, this.lastNameEnd)
  }

  /** Whether the last read has the name of the other's last. */
  endsWithNameOf(other: PlainReads): boolean {
    const shift = other.lastStart - this.lastStart
    for (let at = this.lastStart; at <= this.lastNameEnd; at++)
      if (this.bytes[at] !== other.bytes[at + shift]) return false
    return true
  }

  /** The reads since the last call. They are valid until the next `add`. */
  take(): Buffer {
    const taken = this.bytes.subarray(0, this.size)
    this.size = 0
    this.count = 0
    return taken
  }

  private addName(reader: FastqReader, mateSeparator: string | null): void {
    const { bytes: source, nameStart } = reader
    const { bytes } = this
    let end = reader.nameEnd
    const digit = source[end - 1]! - 0x30
    if (source[end - 2] === mateSeparator?.charCodeAt(0) && digit >= 1 && digit <= 4) end -= 2
    if (end <= nameStart) throw reader.fault('the read has no name', 'Give each read a name after its @.')
    if (end - nameStart > LONGEST_READ_NAME)
      throw reader.fault(`the name is longer than ${LONGEST_READ_NAME} characters`, 'Shorten the names.')
    let at = this.size
    bytes[at++] = AT
    for (let from = nameStart; from < end; from++) {
      const byte = source[from]!
      // SAM allows no other characters in a name.
      bytes[at++] = byte === AT || byte > 0x7e ? UNDERSCORE : byte
    }
    bytes[at] = LF
    this.lastNameEnd = at
    this.size = at + 1
  }

  private addBases(reader: FastqReader): void {
    const { bytes: source, basesStart, length } = reader
    const { bytes, size } = this
    for (let i = 0; i < length; i++) {
      const base = PLAIN_BASES[source[basesStart + i]!]!
      if (base === 0) throw reader.fault(`${quote(String.fromCharCode(source[basesStart + i]!))} is no base`)
      bytes[size + i] = base
    }
    bytes[size + length] = LF
    bytes[size + length + 1] = 0x2b
    bytes[size + length + 2] = LF
    this.size += length + 3
  }

  private addQualities(reader: FastqReader, offset: number): void {
    const { bytes: source, qualitiesStart, length } = reader
    const { bytes, size } = this
    const excess = offset - LEAST_QUALITY
    for (let i = 0; i < length; i++) {
      const quality = source[qualitiesStart + i]! - excess
      if (quality < LEAST_QUALITY || quality > MOST_QUALITY)
        throw badQuality(reader, quality + excess, offset)
      bytes[size + i] = quality
    }
    bytes[size + length] = LF
    this.size += length + 1
  }
}

function badQuality(reader: FastqReader, ascii: number, offset: number): Error {
  if (ascii === LF) return reader.fault('there are fewer qualities than bases')
  const problem = `${quote(String.fromCharCode(ascii))} is no quality`
  if (offset === LEAST_QUALITY) return reader.fault(problem)
  const remedy =
    'Give reads of different encodings in different files, or convert them with `seqtk seq -Q64 -V`.'
  return reader.fault(`${problem} in Phred+64, which the first records are in`, remedy)
}

import type { ReferenceList } from '../../core/references.js'

// The layouts are those of the SAM specification, section 4.2.

export interface HeaderToWrite {
  references: ReferenceList
  sortOrder: 'unsorted' | 'queryname' | 'coordinate'
  /** Further header lines, such as `@PG`. */
  lines?: readonly string[]
}

/** A string is written as type Z, a whole number in the smallest type that holds it, any other number as f. */
export type TagValue = string | number

/** Positions are 0-based. A missing reference or position is -1. */
export interface BamRecord {
  name: string
  flag: number
  reference: number
  position: number
  mapq: number
  /** Each is length × 16 + the operation's index in `MIDNSHP=X`. */
  cigar: ArrayLike<number>
  /** ASCII letters. */
  sequence: Uint8Array
  /** Phred values, as many as there are letters. Null if the record has none. */
  qualities: Uint8Array | null
  mateReference: number
  matePosition: number
  templateLength: number
  tags: Readonly<Record<string, TagValue>>
}

const FIXED_BYTES = 36
export const MOST_CIGAR_OPERATIONS = 0xffff
const LONGEST_NAME = 254
const SKIP = 3
const SOFT_CLIP = 4
/** Bits of the operations M, D, N, = and X. */
const CONSUMES_REFERENCE = 0b1_1000_1101

export const NIBBLES: Uint8Array = Uint8Array.from({ length: 256 }, (_, ascii) => {
  const nibble = '=ACMGRSVTWYHKDBN'.indexOf(String.fromCharCode(ascii).toUpperCase().replace('U', 'T'))
  return nibble < 0 ? 15 : nibble
})

function int32(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4)
  bytes.writeInt32LE(value)
  return bytes
}

export function encodeHeader({
  references: { names, lengths },
  sortOrder,
  lines = [],
}: HeaderToWrite): Buffer {
  const sequenceLines = names.map((name, i) => `@SQ\tSN:${name}\tLN:${lengths[i]}`)
  const text = Buffer.from([`@HD\tVN:1.6\tSO:${sortOrder}`, ...sequenceLines, ...lines, ''].join('\n'))
  const entries = names.flatMap((name, i) => {
    const terminated = Buffer.from(`${name}\0`)
    return [int32(terminated.length), terminated, int32(lengths[i]!)]
  })
  return Buffer.concat([Buffer.from('BAM\x01'), int32(text.length), text, int32(names.length), ...entries])
}

export function referenceSpan(cigar: ArrayLike<number>): number {
  let span = 0
  for (let i = 0; i < cigar.length; i++) {
    if ((CONSUMES_REFERENCE >> (cigar[i]! & 15)) & 1) span += cigar[i]! >>> 4
  }
  return span
}

/** The smallest index bin that holds [start, end). */
export function binOf(start: number, end: number): number {
  for (let shift = 14, first = 4681; first > 0; shift += 3, first >>= 3) {
    if (start >> shift === (end - 1) >> shift) return (first + (start >> shift)) & 0xffff
  }
  return 0
}

function writeTag(out: Buffer, at: number, key: string, value: TagValue): number {
  out[at] = key.charCodeAt(0)
  out[at + 1] = key.charCodeAt(1)
  if (typeof value === 'string') {
    out[at + 2] = 0x5a
    return out.writeUInt8(0, at + 3 + out.write(value, at + 3))
  }
  if (!Number.isInteger(value)) {
    out[at + 2] = 0x66
    return out.writeFloatLE(value, at + 3)
  }
  const size = value >= -0x80 && value <= 0xff ? 1 : value >= -0x8000 && value <= 0xffff ? 2 : 4
  out[at + 2] = (value < 0 ? 'csi' : 'CSI').charCodeAt(size >> 1)
  return value < 0 ? out.writeIntLE(value, at + 3, size) : out.writeUIntLE(value, at + 3, size)
}

function writeCigar(out: Buffer, start: number, cigar: ArrayLike<number>): number {
  let at = start
  for (let i = 0; i < cigar.length; i++) at = out.writeUInt32LE(cigar[i]!, at)
  return at
}

function writeBases(out: Buffer, start: number, { sequence, qualities }: BamRecord): number {
  const { length } = sequence
  let at = start
  for (let i = 1; i < length; i += 2) out[at++] = (NIBBLES[sequence[i - 1]!]! << 4) | NIBBLES[sequence[i]!]!
  if (length & 1) out[at++] = NIBBLES[sequence[length - 1]!]! << 4
  if (!qualities) out.fill(0xff, at, at + length)
  else if (qualities.length === length) out.set(qualities, at)
  else throw new RangeError(`A record has ${length} bases but ${qualities.length} qualities.`)
  return at + length
}

/** No record takes more bytes than this. */
export function mostBytesOf({ cigar, sequence, tags }: BamRecord): number {
  let bytes = FIXED_BYTES + 3 * LONGEST_NAME + 1 + 4 * cigar.length + 16 + 2 * sequence.length
  for (const key in tags) {
    const value = tags[key]
    bytes += 7 + (typeof value === 'string' ? 3 * value.length : 0)
  }
  return bytes
}

/** Writes a record at `start`, where `mostBytesOf` it must be free, and returns where it ends. */
export function encodeRecord(record: BamRecord, out: Buffer, start: number): number {
  const { cigar, position, sequence, tags } = record
  const span = referenceSpan(cigar)
  const isLong = cigar.length > MOST_CIGAR_OPERATIONS
  const storedCigar = isLong ? [sequence.length * 16 + SOFT_CLIP, span * 16 + SKIP] : cigar
  const nameBytes = out.write(record.name, start + FIXED_BYTES)
  if (nameBytes > LONGEST_NAME) throw new RangeError(`A read name has more than ${LONGEST_NAME} bytes.`)

  out.writeInt32LE(record.reference, start + 4)
  out.writeInt32LE(position, start + 8)
  out[start + 12] = nameBytes + 1
  out[start + 13] = record.mapq
  out.writeUInt16LE(binOf(position, position + Math.max(span, 1)), start + 14)
  out.writeUInt16LE(storedCigar.length, start + 16)
  out.writeUInt16LE(record.flag, start + 18)
  out.writeInt32LE(sequence.length, start + 20)
  out.writeInt32LE(record.mateReference, start + 24)
  out.writeInt32LE(record.matePosition, start + 28)
  out.writeInt32LE(record.templateLength, start + 32)
  let at = out.writeUInt8(0, start + FIXED_BYTES + nameBytes)
  at = writeBases(out, writeCigar(out, at, storedCigar), record)
  for (const key in tags) at = writeTag(out, at, key, tags[key]!)
  if (isLong) at = writeCigar(out, out.writeUInt32LE(cigar.length, at + out.write('CGBI', at)), cigar)
  out.writeInt32LE(at - start - 4, start)
  return at
}

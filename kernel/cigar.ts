import { Fault, refuse } from './host'
import {
  basesAddress,
  CIGAR_LENGTH,
  cigarAddress,
  recordEnd,
  SEQUENCE_LENGTH,
  sizeWithoutTags,
} from './record'

export const CIGAR_INSERTION = 1
export const CIGAR_DELETION = 2
export const CIGAR_SKIP = 3
export const CIGAR_SOFT_CLIP = 4
export const CIGAR_HARD_CLIP = 5
const OPERATIONS = 9
/** `M`, `=` and `X`. */
export const ALIGNED_OPERATIONS = (1 << 0) | (1 << 7) | (1 << 8)
const READ_OPERATIONS = ALIGNED_OPERATIONS | (1 << CIGAR_INSERTION) | (1 << CIGAR_SOFT_CLIP)
const REFERENCE_OPERATIONS = ALIGNED_OPERATIONS | (1 << CIGAR_DELETION) | (1 << CIGAR_SKIP)

function isOneOf(address: usize, letters: string): bool {
  for (let i = 0; i < letters.length; i++) if (letters.charCodeAt(i) === <i32>load<u8>(address)) return true
  return false
}

/** The size of a tag's value. An unknown type gets a size that no record can hold. */
function valueBytes(type: usize): u64 {
  if (isOneOf(type, 'AcC')) return 1
  if (isOneOf(type, 'sS')) return 2
  if (isOneOf(type, 'iIf')) return 4
  return isOneOf(type, 'd') ? 8 : u32.MAX_VALUE
}

/** The size of a text includes its closing zero, if that comes before `end`. */
function textBytes(start: usize, end: usize): usize {
  let at = start
  while (at < end && load<u8>(at++) !== 0);
  return at - start
}

/** The address of the CG tag's count of operations, which they follow; 0 if there is no such tag. */
function findLongCigar(record: usize): usize {
  const end = recordEnd(record)
  for (let tag = record + <usize>sizeWithoutTags(record); tag + 8 <= end;) {
    const isArray = isOneOf(tag + 2, 'B')
    let size: u64 = 3
    if (isOneOf(tag + 2, 'ZH')) size += textBytes(tag + 3, end)
    else size += isArray ? 5 + load<u32>(tag, 4) * valueBytes(tag + 3) : valueBytes(tag + 2)
    if (size > end - tag) refuse(Fault.DamagedTag, record, 0)
    if (isArray && isOneOf(tag, 'C') && isOneOf(tag + 1, 'G') && valueBytes(tag + 3) === 4) return tag + 4
    tag += <usize>size
  }
  return 0
}

/** A CIGAR of over 65,535 operations is in the CG tag, and the field then holds two: `<read length>S<span>N`. */
function isPlaceholder(record: usize, cigar: usize): bool {
  const wholeReadClipped = (load<u32>(record, SEQUENCE_LENGTH) << 4) | CIGAR_SOFT_CLIP
  return load<u32>(cigar) === wholeReadClipped && (load<i32>(cigar, 4) & 15) === CIGAR_SKIP
}

/**
 * The length of reference under a record's CIGAR, which is not checked. The placeholder for a CIGAR that is too long
 * for its field has the same span, so the CG tag need not be read.
 */
export function referenceSpan(record: usize): i64 {
  let span: i64 = 0
  for (let at = cigarAddress(record), end = basesAddress(record); at < end; at += 4) {
    const word = load<i32>(at)
    span += select<i32>(word >>> 4, 0, (1 << (word & 15)) & REFERENCE_OPERATIONS)
  }
  return span
}

/** Where a record's operations are, in its CIGAR field or its CG tag. */
export class Cigar {
  start: usize = 0
  end: usize = 0

  /** Finds and checks the operations. Returns the length of reference under them, or 0 if no base is aligned. */
  @inline
  measure(record: usize): i64 {
    this.locate(record)
    let span: i64 = 0
    let readLength: i64 = 0
    let seen = 0
    for (let at = this.start, end = this.end; at < end; at += 4) {
      const word = load<i32>(at)
      const operation = 1 << (word & 15)
      const length = word >>> 4
      span += select<i32>(length, 0, operation & REFERENCE_OPERATIONS)
      readLength += select<i32>(length, 0, operation & READ_OPERATIONS)
      seen |= select<i32>(operation, 0, length)
    }
    if (seen >>> OPERATIONS) refuse(Fault.UnknownOperation, record, 0)
    if (!(seen & ALIGNED_OPERATIONS)) return 0
    const stored = load<i32>(record, SEQUENCE_LENGTH)
    if (stored !== 0 && <i64>stored !== readLength) refuse(Fault.WrongLength, record, <f64>readLength)
    return span
  }

  @inline
  private locate(record: usize): void {
    const field = cigarAddress(record)
    const count = <usize>load<u16>(record, CIGAR_LENGTH)
    const tag = count === 2 && isPlaceholder(record, field) ? findLongCigar(record) : 0
    this.start = tag === 0 ? field : tag + 4
    this.end = this.start + 4 * (tag === 0 ? count : load<u32>(tag))
  }
}

// A module of its own, for src/formats/bam/inflater.ts. It inflates one BGZF block (RFC 1951) at a time. All its
// addresses are constants, which leaves the processor's registers to the inner loop.
import { crc32, CRC_ROOM } from './crc32'
import {
  Code,
  DISTANCE_BASE,
  DISTANCE_BITS,
  DISTANCE_CODE_BITS,
  DISTANCE_EXTRA_MASK,
  DISTANCE_SYMBOLS,
  DISTANCE_TABLE,
  DISTANCE_USED,
  distanceBase,
  distanceExtraBits,
  END_OF_BLOCK,
  ENTRY_LENGTH,
  ENTRY_LITERAL,
  fillDistanceTable,
  fillLiteralTable,
  IS_LITERAL,
  IS_RARE,
  lengthBase,
  lengthExtraBits,
  LITERAL_BITS,
  LITERAL_SYMBOLS,
  LITERAL_TABLE,
  LONGEST_SHORT_MATCH,
  NO_SYMBOL,
} from './inflate-codes'

const LARGEST_BLOCK = 1 << 16
/** Bounds are tested once a step, so a header may be read, or a match written, this far past the end. */
const MARGIN = 1024

// Damaged data can make 64 KiB of output from fewer than 16 bits a byte, so reading needs no test of its own.
export const INPUT = memory.data(3 * LARGEST_BLOCK + MARGIN, 64)
const OUTPUT_ROOM = memory.data(<i32>CRC_ROOM + LARGEST_BLOCK + MARGIN, 64)
export const OUTPUT = OUTPUT_ROOM + CRC_ROOM

const STORED = 0
const FIXED = 1
const DYNAMIC = 2

const LENGTH_SYMBOLS = 19
const LENGTH_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15])
const LENGTH_BITS = 7
const LENGTH_TABLE = memory.data(2 << LENGTH_BITS, 2)
/** The lengths of both codes, and room for a run that is too long. */
const LENGTHS = memory.data(512)

const lengthCode = new Code()
const literalCode = new Code()
const distanceCode = new Code()

/** The bits of the input that have been used, and the bytes of the output that are written. */
let position: u32 = 0
let written: u32 = 0

/** At least 57 bits, from bit `at` of the input on. */
function bitsAt(at: u32): u64 {
  return load<u64>(at >> 3, INPUT) >> (at & 7)
}

function take(count: i32): i32 {
  const bits = <i32>inline.always(bitsAt(position))
  position += count
  return bits & ((1 << count) - 1)
}

function copyStored(size: u32): bool {
  position = (position + 7) & ~7
  const length = <u32>take(16)
  if (take(16) !== (length ^ 0xffff) || written + length > size) return false
  memory.copy(OUTPUT + written, INPUT + (position >> 3), length)
  written += length
  position += 8 * length
  return true
}

function setCodes(literals: i32, distances: i32): bool {
  if (!literalCode.setLengths(LENGTHS, literals)) return false
  if (!distanceCode.setLengths(LENGTHS + literals, distances)) return false
  fillLiteralTable(literalCode)
  fillDistanceTable(distanceCode)
  return true
}

/** Section 3.2.6. */
function setFixedCodes(): bool {
  memory.fill(LENGTHS, 8, 288)
  memory.fill(LENGTHS + 144, 9, 112)
  memory.fill(LENGTHS + 256, 7, 24)
  memory.fill(LENGTHS + 288, 5, 32)
  return setCodes(288, 32)
}

/** Reads the code in which the lengths of the other two are written. */
function readLengthCode(): bool {
  const count = take(4) + 4
  for (let i = 0; i < LENGTH_SYMBOLS; i++)
    store<u8>(LENGTHS + load<u8>(LENGTH_ORDER + i), i < count ? take(3) : 0)
  if (!lengthCode.setLengths(LENGTHS, LENGTH_SYMBOLS) || lengthCode.firstRanks[LENGTH_BITS + 1] < 2)
    return false
  for (let length = 1; length <= LENGTH_BITS; length++) {
    for (let rank = lengthCode.firstRanks[length]; rank < lengthCode.firstRanks[length + 1]; rank++) {
      for (let at = lengthCode.indexOf(rank, length); at < 1 << LENGTH_BITS; at += 1 << length)
        store<u16>(2 * at, ((<i32>lengthCode.symbols[rank]) << 4) | length, LENGTH_TABLE)
    }
  }
  return true
}

/** Section 3.2.7. */
function readCodes(): bool {
  const literals = take(5) + 257
  const distances = take(5) + 1
  if (literals > LITERAL_SYMBOLS || distances > DISTANCE_SYMBOLS || !readLengthCode()) return false
  let count = 0
  while (count < literals + distances) {
    const entry = <i32>load<u16>(2 * ((<u32>bitsAt(position)) & ((1 << LENGTH_BITS) - 1)), LENGTH_TABLE)
    const symbol = entry >> 4
    position += entry & 15
    if (symbol < 16) {
      store<u8>(count++, symbol, LENGTHS)
      continue
    }
    if (symbol === 16 && count === 0) return false
    const run = symbol === 18 ? 11 + take(7) : 3 + take(symbol - 14)
    const length = i8x16.splat(symbol === 16 ? load<i8>(count - 1, LENGTHS) : 0)
    for (let i = 0; i < run; i += 16) v128.store(count + i, length, LENGTHS)
    count += run
  }
  return (
    count === literals + distances && load<u8>(LENGTHS + END_OF_BLOCK) > 0 && setCodes(literals, distances)
  )
}

/** Row `distance` picks the bytes that repeat a vector's first `distance`. */
const REPEATS = memory.data(256, 16)
/** The largest multiple of each distance that fits in a vector. */
const REPEAT_STEPS = memory.data(16)
for (let distance = 1; distance < 16; distance++) {
  for (let i = 0; i < 16; i++) store<u8>(REPEATS + 16 * distance + i, i % distance)
  store<u8>(REPEAT_STEPS + distance, 16 - (16 % distance))
}

function copyMatch(to: u32, distance: u32, length: u32): void {
  const end = to + length
  let from = to - distance
  if (distance < 16) {
    const pattern = i8x16.swizzle(v128.load(from, OUTPUT), v128.load(16 * distance, REPEATS))
    const step = <u32>load<u8>(distance, REPEAT_STEPS)
    for (; to < end; to += step) v128.store(to, pattern, OUTPUT)
    return
  }
  do {
    v128.store(to, v128.load(from, OUTPUT), OUTPUT)
    v128.store(to, v128.load(from, OUTPUT + 16), OUTPUT + 16)
    v128.store(to, v128.load(from, OUTPUT + 32), OUTPUT + 32)
    v128.store(to, v128.load(from, OUTPUT + 48), OUTPUT + 48)
    v128.store(to, v128.load(from, OUTPUT + 64), OUTPUT + 64)
    v128.store(to, v128.load(from, OUTPUT + 80), OUTPUT + 80)
    from += 96
    to += 96
  } while (to < end)
}

function literalEntry(bits: u64): u32 {
  return load<u32>(((<u32>bits) & ((1 << LITERAL_BITS) - 1)) << 2, LITERAL_TABLE)
}

/**
 * Decodes up to the end of a block. An entry is looked up with the bits that are left, while more are being loaded. One
 * load is enough for three literals, or for a match.
 */
function decodeSymbols(): bool {
  let at = position
  let out = written
  let bits = inline.always(bitsAt(at))
  while (out <= <u32>LARGEST_BLOCK) {
    let entry = inline.always(literalEntry(bits))
    if (entry & IS_LITERAL) {
      bits = inline.always(bitsAt(at)) >> entry
      at += entry & 0xff
      store<u8>(out++, entry >> (8 * ENTRY_LITERAL), OUTPUT)
      entry = inline.always(literalEntry(bits))
      if (entry & IS_LITERAL) {
        bits >>= entry
        at += entry & 0xff
        store<u8>(out++, entry >> (8 * ENTRY_LITERAL), OUTPUT)
        entry = inline.always(literalEntry(bits))
        if (entry & IS_LITERAL) {
          bits >>= entry
          at += entry & 0xff
          store<u8>(out++, entry >> (8 * ENTRY_LITERAL), OUTPUT)
          continue
        }
      }
    }
    bits = inline.always(bitsAt(at)) >> entry
    at += entry & 0xff
    let length = entry >> (8 * ENTRY_LENGTH)
    if (entry & IS_RARE) {
      let symbol = <i32>(entry >> 16)
      if (symbol === NO_SYMBOL) {
        const found = literalCode.search(<u32>bits, LITERAL_BITS + 1)
        symbol = found >> 4
        bits >>= found & 15
        at += found & 15
      }
      if (symbol < END_OF_BLOCK) {
        store<u8>(out++, symbol, OUTPUT)
        continue
      }
      if (symbol === END_OF_BLOCK || symbol >= LITERAL_SYMBOLS) {
        position = at
        written = out
        return symbol === END_OF_BLOCK
      }
      const extraBits = inline.always(lengthExtraBits(symbol))
      length = inline.always(lengthBase(symbol)) + ((<u32>bits) & ((1 << extraBits) - 1))
      bits >>= extraBits
      at += extraBits
    }
    const distanceEntry = ((<u32>bits) & ((1 << DISTANCE_BITS) - 1)) << 3
    const extra = (<u32>bits) >> load<u8>(distanceEntry, DISTANCE_TABLE + DISTANCE_CODE_BITS)
    let distance =
      <u32>load<u16>(distanceEntry, DISTANCE_TABLE + DISTANCE_BASE) +
      (extra & load<u16>(distanceEntry, DISTANCE_TABLE + DISTANCE_EXTRA_MASK))
    const used = <u32>load<u8>(distanceEntry, DISTANCE_TABLE + DISTANCE_USED)
    at += used
    const from = <i32>(out - distance)
    // None is negative: the bytes exist, a vector of them does not overlap its copy, and two vectors are enough.
    if ((from | (<i32>distance - 16) | (LONGEST_SHORT_MATCH - <i32>length)) >= 0) {
      v128.store(out, v128.load(from, OUTPUT), OUTPUT)
      v128.store(out, v128.load(from, OUTPUT + 16), OUTPUT + 16)
      out += length
      bits >>= used
      continue
    }
    if (distance === 0) {
      const found = distanceCode.search(<u32>bits, 1)
      if (found >> 4 >= DISTANCE_SYMBOLS) return false
      const extraBits = distanceExtraBits(found >> 4)
      distance = distanceBase(found >> 4) + ((<u32>(bits >> (found & 15))) & ((1 << extraBits) - 1))
      at += (found & 15) + extraBits
    }
    if (distance > out) return false
    bits = inline.always(bitsAt(at))
    inline.always(copyMatch(out, distance, length))
    out += length
  }
  return false
}

/** Whether the `length` bytes at `INPUT` are one whole stream that gives `size` bytes, which are then at `OUTPUT`. */
export function inflate(length: u32, size: u32): bool {
  position = written = 0
  for (let isLast = false; !isLast;) {
    isLast = take(1) === 1
    const type = take(2)
    const isValid =
      type === STORED
        ? copyStored(size)
        : (type === FIXED ? setFixedCodes() : type === DYNAMIC && readCodes()) && decodeSymbols()
    if (!isValid || position > 8 * length) return false
  }
  return written === size && (position + 7) >> 3 === length
}

/** The CRC of the first `size` bytes of the output, which this overwrites. */
export function checksum(size: u32): u32 {
  return crc32(OUTPUT, OUTPUT + size)
}

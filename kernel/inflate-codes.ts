// The Huffman codes of a DEFLATE block (RFC 1951, section 3.2), and the tables that kernel/inflate.ts decodes with.

const LONGEST_CODE = 15
export const END_OF_BLOCK = 256
export const LITERAL_SYMBOLS = 286
export const DISTANCE_SYMBOLS = 30
export const NO_SYMBOL = 511

// The literal table decodes a literal or a match's length. An entry's lowest byte has the bits of the code and of a
// length's extra bits. Flags follow, and then these two bytes.
export const LITERAL_BITS = 11
export const LITERAL_TABLE = memory.data(4 << LITERAL_BITS, 64)
export const ENTRY_LITERAL = 2
export const ENTRY_LENGTH = 3

// The distance table has entries of eight bytes, with these fields.
export const DISTANCE_BITS = 9
export const DISTANCE_TABLE = memory.data(8 << DISTANCE_BITS, 64)
/** The bits of the code and its extra bits, and those of the code alone. */
export const DISTANCE_USED = 0
export const DISTANCE_CODE_BITS = 1
/** Two bytes each. A base of 0 marks a code that the table does not hold. */
export const DISTANCE_BASE = 4
export const DISTANCE_EXTRA_MASK = 6

export const IS_LITERAL: u32 = 1 << 14
/** Set in the entry of anything but a literal or a short match. The upper two bytes then hold the symbol. */
export const IS_RARE: u32 = 1 << 15
export const LONGEST_SHORT_MATCH = 32

const REVERSED_BYTES = memory.data(256)
for (let byte = 1; byte < 256; byte++)
  store<u8>(REVERSED_BYTES + byte, (load<u8>(REVERSED_BYTES + (byte >> 1)) >> 1) | ((byte & 1) << 7))

/** Codes enter the stream with their highest bit first. */
function reversed(bits: u32, count: i32): u32 {
  const low = <u32>load<u8>(REVERSED_BYTES + (bits & 0xff))
  const high = <u32>load<u8>(REVERSED_BYTES + ((bits >> 8) & 0xff))
  return ((low << 8) | high) >> (16 - count)
}

// Section 3.2.5.

export function lengthExtraBits(symbol: i32): i32 {
  return symbol === 285 ? 0 : max(0, (symbol - 261) >> 2)
}

export function lengthBase(symbol: i32): i32 {
  if (symbol < 261) return symbol - 254
  return symbol === 285 ? 258 : 3 + ((4 + ((symbol - 261) & 3)) << ((symbol - 261) >> 2))
}

export function distanceExtraBits(symbol: i32): i32 {
  return max(0, (symbol >> 1) - 1)
}

export function distanceBase(symbol: i32): i32 {
  return 1 + (symbol < 2 ? symbol : (2 + (symbol & 1)) << ((symbol >> 1) - 1))
}

/** A canonical code. Its symbols are ranked by the length of their codes, and then by value. */
export class Code {
  readonly symbols: StaticArray<u16> = new StaticArray<u16>(288)
  /** By length: the first rank, and what turns a rank into its code. */
  readonly firstRanks: StaticArray<i32> = new StaticArray<i32>(LONGEST_CODE + 2)
  readonly rankToCode: StaticArray<i32> = new StaticArray<i32>(LONGEST_CODE + 1)
  private readonly counts: StaticArray<i32> = new StaticArray<i32>(LONGEST_CODE + 1)

  /** Takes a byte for each symbol. As in zlib, a code must be complete unless it has at most one symbol, of one bit. */
  setLengths(lengths: usize, count: i32): bool {
    const counts = this.counts
    const symbols = this.symbols
    for (let length = 0; length <= LONGEST_CODE; length++) counts[length] = 0
    for (let symbol = 0; symbol < count; symbol++) counts[load<u8>(lengths + symbol)] += 1
    let rank = 0
    let code = 0
    for (let length = 1; length <= LONGEST_CODE; length++) {
      const codes = counts[length]
      this.firstRanks[length] = rank
      this.rankToCode[length] = 2 * code - rank
      counts[length] = rank
      code = 2 * code + codes
      rank += codes
    }
    this.firstRanks[LONGEST_CODE + 1] = rank
    counts[0] = rank
    for (let symbol = 0; symbol < count; symbol++) {
      const length = load<u8>(lengths + symbol)
      symbols[counts[length]] = <u16>symbol
      counts[length] += 1
    }
    return code === 1 << LONGEST_CODE || (rank <= 1 && rank === this.firstRanks[2])
  }

  /** The index in a table of the code that has this rank and length. */
  @inline
  indexOf(rank: i32, length: i32): u32 {
    return reversed(rank + this.rankToCode[length], length)
  }

  /** Decodes without a table a code of at least `shortest` bits. Returns its symbol times 16 plus its length. */
  search(bits: u32, shortest: i32): i32 {
    const code = <i32>inline.always(reversed(bits, 16))
    for (let length = shortest; length <= LONGEST_CODE; length++) {
      const rank = (code >> (16 - length)) - this.rankToCode[length]
      if (rank < this.firstRanks[length + 1]) return ((<i32>this.symbols[rank]) << 4) | length
    }
    return NO_SYMBOL << 4
  }
}

/** Repeats a table's first `bytes`, which makes a table for one more bit. */
function double(table: usize, bytes: usize): void {
  if (bytes < 16) memory.copy(table + bytes, table, bytes)
  else for (let at = table; at < table + bytes; at += 16) v128.store(at + bytes, v128.load(at))
}

function literalEntry(symbol: i32, length: i32): u32 {
  if (symbol < END_OF_BLOCK) return length | IS_LITERAL | (symbol << (8 * ENTRY_LITERAL))
  return length | IS_RARE | (symbol << 16)
}

/** Gives each short length an entry of its own, which takes in the extra bits. */
function addShortMatches(index: u32, symbol: i32, length: i32): void {
  const base = lengthBase(symbol)
  const extraBits = lengthExtraBits(symbol)
  const used = length + extraBits
  if (used > LITERAL_BITS) return
  for (let extra = 0; extra < 1 << extraBits && base + extra <= LONGEST_SHORT_MATCH; extra++) {
    for (let at = index | (extra << length); at < 1 << LITERAL_BITS; at += 1 << used)
      store<u32>(LITERAL_TABLE + 4 * at, used | ((base + extra) << (8 * ENTRY_LENGTH)))
  }
}

export function fillLiteralTable(code: Code): void {
  store<u32>(LITERAL_TABLE, literalEntry(NO_SYMBOL, 0))
  for (let length = 1; length <= LITERAL_BITS; length++) {
    double(LITERAL_TABLE, 2 << length)
    for (let rank = code.firstRanks[length], end = code.firstRanks[length + 1]; rank < end; rank++) {
      const symbol = <i32>code.symbols[rank]
      const index = code.indexOf(rank, length)
      store<u32>(LITERAL_TABLE + 4 * index, inline.always(literalEntry(symbol, length)))
    }
  }
  for (let length = 1; length <= LITERAL_BITS; length++) {
    for (let rank = code.firstRanks[length + 1] - 1; rank >= code.firstRanks[length]; rank--) {
      const symbol = <i32>code.symbols[rank]
      if (symbol <= END_OF_BLOCK) break
      if (symbol < LITERAL_SYMBOLS) addShortMatches(code.indexOf(rank, length), symbol, length)
    }
  }
}

export function fillDistanceTable(code: Code): void {
  store<u64>(DISTANCE_TABLE, 0)
  for (let length = 1; length <= DISTANCE_BITS; length++) {
    double(DISTANCE_TABLE, 4 << length)
    for (let rank = code.firstRanks[length]; rank < code.firstRanks[length + 1]; rank++) {
      const symbol = <i32>code.symbols[rank]
      if (symbol >= DISTANCE_SYMBOLS) continue
      const entry = DISTANCE_TABLE + 8 * code.indexOf(rank, length)
      store<u8>(entry, length + distanceExtraBits(symbol), DISTANCE_USED)
      store<u8>(entry, length, DISTANCE_CODE_BITS)
      store<u16>(entry, distanceBase(symbol), DISTANCE_BASE)
      store<u16>(entry, ((<i32>1) << distanceExtraBits(symbol)) - 1, DISTANCE_EXTRA_MASK)
    }
  }
}

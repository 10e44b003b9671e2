// A module of its own, for src/formats/hdf5/deflate-runs.ts. It writes a zlib stream (RFC 1950) of one block with
// fixed codes (RFC 1951), whose only matches are runs.

const END_OF_BLOCK = 256
const SHORTEST_MATCH = 3
const LONGEST_MATCH = 258
const ADLER_MODULUS = 65521
/** Words tested for zero at once, so as many may be read past the last. */
const STRIDE = 64

/** A code as it enters the stream, lowest bit first, above six bits that hold its length. */
function packed(bits: u64, length: i32): u64 {
  return (bits << 6) | length
}

function joined(first: u64, second: u64): u64 {
  return first + (second & 63) + ((second >> 6) << (6 + (first & 63)))
}

function huffman(code: i32, length: i32): u64 {
  let reversed = 0
  for (let bit = 0; bit < length; bit++) reversed |= ((code >> bit) & 1) << (length - 1 - bit)
  return packed(reversed, length)
}

/** Section 3.2.6. */
function symbolCode(symbol: i32): u64 {
  if (symbol < 144) return huffman(0x30 + symbol, 8)
  if (symbol < 256) return huffman(0x190 + symbol - 144, 9)
  return symbol < 280 ? huffman(symbol - 256, 7) : huffman(0xc0 + symbol - 280, 8)
}

/** Section 3.2.5: the symbol and extra bits of a match's length. */
function lengthCode(length: i32): u64 {
  if (length === LONGEST_MATCH) return symbolCode(285)
  const excess = max(0, length - SHORTEST_MATCH)
  const extraBits = max(0, 29 - clz(excess))
  const symbol = symbolCode(257 + 4 * extraBits + (excess >> extraBits))
  return joined(symbol, packed(excess & ((1 << extraBits) - 1), extraBits))
}

/** For as many zero bytes as need at most one match. */
function zerosCode(bytes: i32): u64 {
  if (bytes > SHORTEST_MATCH) return joined(symbolCode(0), joined(lengthCode(bytes - 1), ONE_BYTE_BACK))
  return bytes === 0 ? 0 : joined(symbolCode(0), zerosCode(bytes - 1))
}

function tableOf(size: i32, code: (index: i32) => u64): StaticArray<u64> {
  const table = new StaticArray<u64>(size)
  for (let i = 0; i < size; i++) table[i] = code(i)
  return table
}

const ONE_BYTE_BACK = huffman(0, 5)
const ONE_WORD_BACK = huffman(3, 5)
const LITERALS = tableOf(256, symbolCode)
const LENGTHS = tableOf(LONGEST_MATCH + 1, lengthCode)
const ZEROS = tableOf(LONGEST_MATCH + 1, zerosCode)

let out: usize = 0
let bits: u64 = 0
let bitCount: u64 = 0

function put(code: u64): void {
  const all = bits | ((code >> 6) << bitCount)
  const count = bitCount + (code & 63)
  // Stored whether or not they are full, which costs less than a branch.
  store<u64>(out, all)
  out += <usize>(count >> 3)
  bits = all >> (count & 56)
  bitCount = count & 7
}

function putMatches(bytes: i32, distance: u64): void {
  for (let left = bytes; left > 0;) {
    const length = left <= LONGEST_MATCH ? left : min(LONGEST_MATCH, left - SHORTEST_MATCH)
    put(joined(LENGTHS[length], distance))
    left -= length
  }
}

function putZeros(bytes: i32): void {
  const isLong = bytes > LONGEST_MATCH
  inline.always(put(ZEROS[isLong ? 1 : bytes]))
  if (isLong) putMatches(bytes - 1, ONE_BYTE_BACK)
}

function twoLiterals(bytes: u32): u64 {
  return inline.always(joined(LITERALS[bytes & 0xff], LITERALS[(bytes >> 8) & 0xff]))
}

/** A bit for each of the first `count` words, up to `STRIDE`, that is not zero. */
function nonZeroWords(address: usize, count: i32): u64 {
  let zeros: u64 = 0
  for (let i = 0; i < STRIDE; i += 16, address += 64) {
    // Narrowing saturates, so only zero stays zero.
    const low = i16x8.narrow_i32x4_s(v128.load(address), v128.load(address, 16))
    const high = i16x8.narrow_i32x4_s(v128.load(address, 32), v128.load(address, 48))
    zeros |= (<u64>i8x16.bitmask(i8x16.eq(i8x16.narrow_i16x8_s(low, high), i8x16.splat(0)))) << i
  }
  return ~zeros & (u64.MAX_VALUE >> max(0, STRIDE - count))
}

/** Memory for the host to fill or read. It is never freed. */
export function allocate(bytes: usize): usize {
  return heap.alloc(bytes + 4 * STRIDE)
}

/** Deflates `count` words to `stream`, and returns the number of bytes written. */
export function deflate(words: usize, count: i32, stream: usize): usize {
  out = stream
  bits = bitCount = 0
  put(joined(packed(0x0178, 16), packed(0b011, 3)))
  // The Adler-32 sums: of the bytes, and of each byte times its distance from the end. Zeros add to neither.
  let sum: u64 = 1
  let weighted: u64 = 4 * count
  let next = 0
  for (let start = 0; start < count; start = max(start + STRIDE, next)) {
    for (let mask = nonZeroWords(words + 4 * start, count - start); mask !== 0; mask &= mask - 1) {
      const first = start + <i32>ctz(mask)
      if (first < next) continue
      const word = load<u32>(words + 4 * first)
      // A small whole number as a float starts with two more zero bytes.
      const isShort = (word & 0xffff) === 0
      inline.always(putZeros(4 * (first - next) + 2 * i32(isShort)))
      let code = inline.always(twoLiterals(word >> 16))
      if (!isShort) code = inline.always(joined(twoLiterals(word), code))
      inline.always(put(code))
      next = first + 1
      while (next < count && load<u32>(words + 4 * next) === word) next++
      const copies = next - first
      if (copies > 1) putMatches(4 * (copies - 1), ONE_WORD_BACK)

      const second = (word >> 8) & 0xff
      const third = (word >> 16) & 0xff
      const byteSum = <u64>((word & 0xff) + second + third + (word >> 24))
      const meanDistance = 4 * (count - first) - 2 * (copies - 1)
      sum += byteSum * copies
      weighted += (byteSum * meanDistance - (second + 2 * third + 3 * (word >> 24))) * copies
    }
  }
  putZeros(4 * (count - next))
  put(symbolCode(END_OF_BLOCK))
  if (bitCount > 0) out++
  store<u32>(out, bswap(<u32>(((weighted % ADLER_MODULUS) << 16) | (sum % ADLER_MODULUS))))
  return out + 4 - stream
}

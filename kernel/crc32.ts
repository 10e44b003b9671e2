// The CRC-32 of gzip (RFC 1952, section 8). WebAssembly has no carry-less multiplication, so the data is shortened
// with XOR alone: x^300 + x^155 + x^117 + x^89 + 1 is a multiple of the CRC's polynomial, and so are its repeated
// squares. Adding a multiple leaves the CRC as it is, and clears one byte by adding it to four later ones.

const POLYNOMIAL: u32 = 0xedb88320
const DEGREE: usize = 300
const LARGEST_SCALE: usize = 16
/** As many bytes before the data must be free for `crc32` to use. */
export const CRC_ROOM: usize = DEGREE * LARGEST_SCALE + 64

const REMAINDERS = memory.data(4 * 256, 4)
for (let byte: u32 = 0; byte < 256; byte++) {
  let remainder = byte
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >> 1) ^ (remainder & 1 ? POLYNOMIAL : 0)
  store<u32>(REMAINDERS + 4 * byte, remainder)
}

/** Adds to the vector `DEGREE * scale` bytes after `earliest` the four that are carried to it. */
function addCarried(earliest: usize, scale: usize): void {
  const first = v128.xor(v128.load(earliest), v128.load(earliest + 89 * scale))
  const second = v128.xor(v128.load(earliest + 117 * scale), v128.load(earliest + 155 * scale))
  const at = earliest + DEGREE * scale
  v128.store(at, v128.xor(v128.load(at), v128.xor(first, second)))
}

/** The same at the largest scale, for the vector `ahead` bytes on. Constant offsets take no instructions. */
function addCarriedFar(earliest: usize, ahead: usize): void {
  const at = earliest + ahead
  const first = v128.xor(v128.load(at), v128.load(at, 89 * LARGEST_SCALE))
  const second = v128.xor(v128.load(at, 117 * LARGEST_SCALE), v128.load(at, 155 * LARGEST_SCALE))
  const sum = v128.xor(v128.load(at, DEGREE * LARGEST_SCALE), v128.xor(first, second))
  v128.store(at, sum, DEGREE * LARGEST_SCALE)
}

/** Adds the `length` bytes at `from` to those at `to`. */
function addBytes(to: usize, from: usize, length: usize): void {
  let i: usize = 0
  for (; i + 16 <= length; i += 16) v128.store(to + i, v128.xor(v128.load(to + i), v128.load(from + i)))
  for (; i < length; i++) store<u8>(to + i, load<u8>(to + i) ^ load<u8>(from + i))
}

/** Leaves data of the same CRC in the last `DEGREE * scale` bytes before `end`, and returns where it starts. */
function shorten(start: usize, end: usize, scale: usize): usize {
  const reach = DEGREE * scale
  if (end - start <= reach) return start
  const rest = end - reach
  memory.fill(start - reach - 64, 0, reach + 64)
  for (let at = start - ((start - rest) & 63) - reach; at < rest - reach; at += 64) {
    if (scale === LARGEST_SCALE) {
      inline.always(addCarriedFar(at, 0))
      inline.always(addCarriedFar(at, 16))
      inline.always(addCarriedFar(at, 32))
      inline.always(addCarriedFar(at, 48))
    } else for (let i: usize = 0; i < 64; i += 16) inline.always(addCarried(at + i, scale))
  }
  addBytes(rest, rest - reach, reach)
  addBytes(rest, rest - reach + 89 * scale, reach - 89 * scale)
  addBytes(rest, rest - reach + 117 * scale, reach - 117 * scale)
  addBytes(rest, rest - reach + 155 * scale, reach - 155 * scale)
  return rest
}

/** Overwrites the data, and the `CRC_ROOM` bytes before it. */
export function crc32(start: usize, end: usize): u32 {
  let crc = u32.MAX_VALUE
  if (end - start > DEGREE) {
    // Starting from all ones is the same as inverting the first four bytes.
    store<u32>(start, ~load<u32>(start))
    crc = 0
    start = inline.always(shorten(start, end, LARGEST_SCALE))
    start = inline.always(shorten(start, end, 1))
  }
  for (let at = start; at < end; at++)
    crc = (crc >> 8) ^ load<u32>(REMAINDERS + 4 * ((crc ^ load<u8>(at)) & 0xff))
  return ~crc
}

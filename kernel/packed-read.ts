// Packs a decoded read while it waits for its mate. A read of 150 bases takes about 45 bytes.
import { AlignedRead, BLOCK_LENGTH, BLOCK_POSITION, BLOCK_READ_INDEX, BLOCK_WORDS } from './aligned-read'
import { STRIDE } from './reference'

export const EXACT_QUALITIES = -1
const LONGEST_NUMBER = 5

/** Writes seven bits to a byte, the low ones first. */
function writeNumber(at: usize, value: u32): usize {
  for (; value > 127; value >>= 7) store<u8>(at++, value | 128)
  store<u8>(at, value)
  return at + 1
}

function writeSigned(at: usize, value: i32): usize {
  return writeNumber(at, (value << 1) ^ (value >> 31))
}

let cursor: usize = 0

function readNumber(): i32 {
  let value = 0
  let shift = 0
  let byte: i32
  do {
    byte = load<u8>(cursor++)
    value |= (byte & 127) << shift
    shift += 7
  } while (byte > 127)
  return value
}

function readSigned(): i32 {
  const value = readNumber()
  return (value >>> 1) ^ -(value & 1)
}

export function mostPackedBytes(read: AlignedRead): u64 {
  return LONGEST_NUMBER * (8 + <u64>read.blocks.size + 4 * <u64>read.changes.size) + 2 * <u64>read.length + 2
}

/** A bit for each quality: whether it is below `floor`, or else whether it is unusual, in which case it follows. */
function writeQualities(at: usize, read: AlignedRead, floor: i32): usize {
  const qualities = read.qualities
  const length = <usize>read.length
  const bits = at
  at += (length + 7) >> 3
  if (floor !== EXACT_QUALITIES) {
    for (let i: usize = 0; i < length; i += 16)
      store<u16>(bits + (i >> 3), i8x16.bitmask(i8x16.lt_u(v128.load(qualities + i), i8x16.splat(<i8>floor))))
    return at
  }
  const usual = load<u8>(qualities + (length >> 1))
  for (let i: usize = 0; i < length; i += 16)
    store<u16>(bits + (i >> 3), i8x16.bitmask(i8x16.ne(v128.load(qualities + i), i8x16.splat(usual))))
  store<u8>(at++, usual)
  for (let i: usize = 0; i < length; i += 64) {
    for (let mask = bitsFrom(bits, i, length); mask !== 0; mask &= mask - 1)
      store<u8>(at++, load<u8>(qualities + i + <usize>ctz(mask)))
  }
  return at
}

/** Up to 64 bits from `first` on, and none from `length` on. */
function bitsFrom(bits: usize, first: usize, length: usize): u64 {
  return load<u64>(bits + (first >> 3)) & (u64.MAX_VALUE >> max(0, <i32>(first + 64 - length)))
}

/** Unless exact qualities were kept, those below `floor` come back as 0 and the others as 255. */
function readQualities(read: AlignedRead, floor: i32): void {
  const length = <usize>read.length
  const bits = cursor
  cursor += (length + 7) >> 3
  read.ownQualities.size = 0
  read.ownQualities.extend((read.length + STRIDE + 3) >> 2)
  const qualities = (read.qualities = changetype<usize>(read.ownQualities.words))
  const usual = i8x16.splat(floor === EXACT_QUALITIES ? load<i8>(cursor++) : -1)
  const byteOfLane = i8x16(0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1)
  const bitOfLane = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128)
  for (let i: usize = 0; i < length; i += 16) {
    const spread = v128.and(i8x16.swizzle(v128.load16_splat(bits + (i >> 3)), byteOfLane), bitOfLane)
    v128.store(qualities + i, v128.andnot(usual, i8x16.eq(spread, bitOfLane)))
  }
  if (floor !== EXACT_QUALITIES) return
  for (let i: usize = 0; i < length; i += 64) {
    for (let mask = bitsFrom(bits, i, length); mask !== 0; mask &= mask - 1)
      store<u8>(qualities + i + <usize>ctz(mask), load<u8>(cursor++))
  }
}

/** Returns where it ends. Of each quality, only whether it reaches `floor` is kept, unless that is `EXACT_QUALITIES`. */
export function pack(at: usize, read: AlignedRead, floor: i32): usize {
  const blocks = read.blocks.words
  const changes = read.changes
  at = writeNumber(at, read.flag)
  at = writeNumber(at, read.track)
  at = writeNumber(at, read.length)
  at = writeNumber(at, read.edits)
  at = writeNumber(at, read.contentHash)
  at = writeNumber(at, read.blocks.size)
  for (
    let i = 0, position = 0;
    i < read.blocks.size;
    position = blocks[i + BLOCK_POSITION], i += BLOCK_WORDS
  ) {
    at = writeNumber(at, blocks[i + BLOCK_POSITION] - position)
    at = writeNumber(at, blocks[i + BLOCK_READ_INDEX] + 1)
    at = writeSigned(at, blocks[i + BLOCK_LENGTH])
  }
  at = writeNumber(at, changes.size)
  for (let i = 0, position = read.start, index = 0; i < changes.size; i++) {
    const change = changes.at(i)
    // Position and index move in step, but for indels.
    const step = change.position - position
    at = writeNumber(at, step)
    at = writeSigned(at, change.readIndex - index - step)
    store<u8>(at++, change.kind | (change.base << 2) | (min(change.length, 7) << 5))
    if (change.length >= 7) at = writeNumber(at, change.length)
    position = change.position
    index = change.readIndex
  }
  return writeQualities(at, read, floor)
}

export function unpack(at: usize, read: AlignedRead, floor: i32): void {
  cursor = at
  read.flag = readNumber()
  read.track = readNumber()
  read.length = readNumber()
  read.edits = readNumber()
  read.contentHash = readNumber()
  read.blocks.size = read.covered.size = read.changes.size = 0
  for (let left = readNumber(), position = 0; left > 0; left -= BLOCK_WORDS) {
    position += readNumber()
    const index = readNumber() - 1
    read.addBlock(position, index, readSigned())
  }
  for (let left = readNumber(), position = read.start, index = 0; left > 0; left--) {
    const step = readNumber()
    position += step
    index += step + readSigned()
    const byte = <i32>load<u8>(cursor++)
    const length = byte >> 5 < 7 ? byte >> 5 : readNumber()
    read.changes.push(byte & 3, position, length, (byte >> 2) & 7).readIndex = index
  }
  readQualities(read, floor)
}

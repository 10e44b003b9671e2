// The rANS of CRAM 3.1, with the transforms around it (CRAM codecs specification, "rANS Nx16").
import { allocateWithinLimit, spend } from './arena'
import { Fault, refuse } from './host'
import { decodeOrder0, decodeOrder1, fillSlots, MOST_BITS, SymbolList } from './rans'
import { Stream } from './stream'

const ORDER_1 = 1
const HAS_32_STATES = 4
const STRIPED = 8
const HAS_NO_SIZE = 16
const UNCOMPRESSED = 32
const RUN_LENGTHS = 64
const PACKED = 128

const ALPHABET = memory.data(256)
const FREQUENCIES = memory.data(4 * 256, 4)
const HAS_RUNS = memory.data(256)
/** For each packed byte, its symbols. */
const UNPACKED = memory.data(8 * 256, 8)

/** Returns the number of symbols. */
function readAlphabet(input: Stream): usize {
  const symbols = new SymbolList(input)
  let count: usize = 0
  for (let symbol = symbols.next(); symbol >= 0; symbol = symbols.next())
    store<u8>(ALPHABET + count++, symbol)
  return count
}

/** The stored frequencies add up to a power of two, and are doubled until they fill the table. */
function readFrequencies(input: Stream, symbols: usize, context: u32, bits: u32, hasZeroRuns: bool): void {
  let total: u32 = 0
  let zeros: u32 = 0
  for (let i: usize = 0; i < symbols; i++) {
    let frequency: u32 = 0
    if (zeros > 0) zeros--
    else {
      frequency = input.uint7()
      if (frequency === 0 && hasZeroRuns) zeros = input.byte()
    }
    if (frequency > (1 << bits) - total) refuse(Fault.DamagedBlock)
    store<u32>(FREQUENCIES + 4 * i, frequency)
    total += frequency
  }
  if (total === 0) return
  if (popcnt(total) !== 1) refuse(Fault.DamagedBlock)
  // A few bytes can ask for a whole table, again and again.
  spend(1 << (bits - 2))
  let first: u32 = 0
  for (let i: usize = 0; i < symbols; i++) {
    const frequency = load<u32>(FREQUENCIES + 4 * i) << (bits - ctz(total))
    fillSlots(context, bits, load<u8>(ALPHABET + i), first, frequency)
    first += frequency
  }
}

function readOrder0(input: Stream, out: usize, size: usize, states: usize): void {
  readFrequencies(input, readAlphabet(input), 0, MOST_BITS, false)
  decodeOrder0<u16>(input, out, size, states)
}

/** A table or a list of run lengths, which is itself compressed. */
function readNested(input: Stream, size: usize, states: usize): Stream {
  const out = allocateWithinLimit(size)
  readOrder0(input.part(input.uint7()), out, size, states)
  return Stream.over(out, size)
}

function readOrder1(input: Stream, out: usize, size: usize, states: usize): void {
  const form = input.byte()
  const bits = form >> 4
  if (bits > MOST_BITS || bits < 2) refuse(Fault.DamagedBlock)
  const table = form & 1 ? readNested(input, input.uint7(), 4) : input
  const symbols = readAlphabet(table)
  for (let i: usize = 0; i < symbols; i++) readFrequencies(table, symbols, load<u8>(ALPHABET + i), bits, true)
  decodeOrder1<u16>(input, out, size, states, bits)
}

function readSymbols(input: Stream, flags: u32, out: usize, size: usize): void {
  const states = flags & HAS_32_STATES ? 32 : 4
  if (size === 0) return
  if (flags & UNCOMPRESSED) memory.copy(out, input.take(size), size)
  else if (flags & ORDER_1) readOrder1(input, out, size, states)
  else readOrder0(input, out, size, states)
}

function readRuns(input: Stream, flags: u32, out: usize, size: usize): void {
  const form = input.uint7()
  const count = input.uint7()
  const lengths =
    form & 1 ? input.part(form >> 1) : readNested(input, form >> 1, flags & HAS_32_STATES ? 32 : 4)
  const symbols = allocateWithinLimit(count)
  readSymbols(input, flags, symbols, count)

  memory.fill(HAS_RUNS, 0, 256)
  const listed = lengths.byte()
  for (let left = listed === 0 ? 256 : listed; left > 0; left--) store<u8>(HAS_RUNS + lengths.byte(), 1)
  const end = out + size
  for (let i: usize = 0; i < count; i++) {
    const symbol = load<u8>(symbols + i)
    const repeats: usize = load<u8>(HAS_RUNS + symbol) ? <usize>lengths.uint7() : 0
    if (repeats >= end - out) refuse(Fault.DamagedBlock)
    const copies = i8x16.splat(symbol)
    for (let done: usize = 0; done <= repeats; done += 16) v128.store(out + done, copies)
    out += repeats + 1
  }
  if (out !== end) refuse(Fault.DamagedBlock)
}

function readRunsOrSymbols(input: Stream, flags: u32, out: usize, size: usize): void {
  if (flags & RUN_LENGTHS) readRuns(input, flags, out, size)
  else readSymbols(input, flags, out, size)
}

/** A byte holds 8, 4 or 2 symbols of a small alphabet, the first in its lowest bits. */
function readPacked(input: Stream, flags: u32, out: usize, size: usize): void {
  const symbols = input.byte()
  // With a larger alphabet, of which 0 stands for 256, htscodecs may keep the flag and pack nothing.
  if (symbols === 0 || symbols > 16) {
    if (input.uint7() !== <u32>size) refuse(Fault.DamagedBlock)
    return readRunsOrSymbols(input, flags, out, size)
  }
  const alphabet = input.take(symbols)
  const packedSize = input.uint7()
  if (symbols === 1) {
    memory.fill(out, load<u8>(alphabet), size)
    return
  }
  const bits: u32 = symbols <= 2 ? 1 : symbols <= 4 ? 2 : 4
  const perByte: u32 = 8 / bits
  if (<u64>packedSize * perByte < <u64>size) refuse(Fault.DamagedBlock)
  let packed = allocateWithinLimit(packedSize)
  readRunsOrSymbols(input, flags, packed, packedSize)
  for (let byte: u32 = 0; byte < 256; byte++) {
    for (let i: u32 = 0; i < perByte; i++) {
      const code = (byte >> (i * bits)) & ((1 << bits) - 1)
      store<u8>(UNPACKED + 8 * byte + i, load<u8>(alphabet + code))
    }
  }
  for (const end = out + size; out < end; out += perByte) {
    store<u64>(out, load<u64>(UNPACKED + 8 * <usize>load<u8>(packed++)))
  }
}

/** Every Nth byte is in one stripe, and each stripe is compressed alone. */
function readStripes(input: Stream, out: usize, size: usize): void {
  const count: usize = input.byte()
  if (count === 0) refuse(Fault.DamagedBlock)
  const storedSizes = allocateWithinLimit(4 * count)
  for (let i: usize = 0; i < count; i++) store<u32>(storedSizes + 4 * i, input.uint7())
  const stripe = allocateWithinLimit(size / count + 1)
  for (let i: usize = 0; i < count; i++) {
    const stored = input.part(load<u32>(storedSizes + 4 * i))
    const length = (size + count - 1 - i) / count
    if (load<u8>(stored.at) & STRIPED) refuse(Fault.DamagedBlock)
    decodeRansNx16(stored, stripe, length)
    for (let j: usize = 0; j < length; j++) store<u8>(out + j * count + i, load<u8>(stripe + j))
  }
}

export function decodeRansNx16(input: Stream, out: usize, size: usize): void {
  const flags = input.byte()
  if (!(flags & HAS_NO_SIZE) && input.uint7() !== <u32>size) refuse(Fault.DamagedBlock)
  if (size === 0) return
  if (flags & STRIPED) readStripes(input, out, size)
  else if (flags & PACKED) readPacked(input, flags, out, size)
  else readRunsOrSymbols(input, flags, out, size)
}

/** Decodes a stream whose size is stored nowhere but in itself. */
export function expandRansNx16(input: Stream): Stream {
  const start = input.at
  if (input.byte() & HAS_NO_SIZE) refuse(Fault.DamagedBlock)
  const size = input.uint7()
  const out = allocateWithinLimit(size)
  input.at = start
  decodeRansNx16(input, out, size)
  return Stream.over(out, size)
}

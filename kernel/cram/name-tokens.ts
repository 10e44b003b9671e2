// The name tokeniser of CRAM 3.1 (CRAM codecs specification, "Name tokenisation codec"), over rANS. Each name is a list
// of tokens, which may repeat those of an earlier name, or add to them.
import { allocateWithinLimit, Bytes } from './arena'
import { writeDecimal } from './decimal'
import { Fault, refuse } from './host'
import { expandRansNx16 } from './rans-nx16'
import { Stream } from './stream'

const enum Token {
  Type,
  Text,
  Character,
  PaddedNumber,
  PaddedWidth,
  Duplicate,
  Different,
  Number,
  Increase,
  PaddedIncrease,
  Match,
  Nothing,
  End,
}

const TYPES = 16
const MOST_POSITIONS = 128
const STARTS_POSITION = 0x80
const IS_COPY = 0x40
const MOST_TOKEN_BYTES = 256

/** There is a stream for each position in a name and each type of token. */
class TokenStreams {
  positions: i32 = 0
  private streams: StaticArray<Stream> = new StaticArray<Stream>(MOST_POSITIONS * TYPES)

  constructor(input: Stream, names: u32) {
    const empty = Stream.over(0, 0)
    for (let i = 0; i < MOST_POSITIONS * TYPES; i++) this.streams[i] = empty
    while (input.at < input.end) this.readStream(input, names)
  }

  @inline
  of(position: i32, type: i32): Stream {
    return this.streams[position * TYPES + type]
  }

  private readStream(input: Stream, names: u32): void {
    const form = input.byte()
    const type = form & (TYPES - 1)
    if (form & STARTS_POSITION) this.positions++
    if (this.positions === 0 || this.positions > MOST_POSITIONS) refuse(Fault.DamagedBlock)
    const first = (this.positions - 1) * TYPES
    if (form & STARTS_POSITION && type !== Token.Type) {
      // The types are left out where all names but the first match.
      const types = allocateWithinLimit(names)
      memory.fill(types, <u8>Token.Match, names)
      store<u8>(types, type)
      this.streams[first] = Stream.over(types, names)
    }
    if (form & IS_COPY) {
      const position = <i32>input.byte()
      const copiedType = <i32>input.byte()
      if (position >= this.positions || copiedType >= TYPES) refuse(Fault.DamagedBlock)
      const copied = this.of(position, copiedType)
      this.streams[first + type] = new Stream(copied.at, copied.end)
    } else this.streams[first + type] = expandRansNx16(input.part(input.uint7()))
  }
}

/** A name's tokens, for later names to refer to: for each position, where its text starts and the number that it holds. */
@unmanaged
class TokenRow {
  static readonly POSITION_BYTES: usize = 8

  /** The position of its `End`. The first position holds no token, so these fields take its place. */
  endPosition: i32 = 0
  size: u32 = 0

  @inline
  start(position: i32): usize {
    return load<u32>(changetype<usize>(this) + 8 * position)
  }

  @inline
  value(position: i32): u32 {
    return load<u32>(changetype<usize>(this) + 8 * position, 4)
  }

  @inline
  set(position: i32, start: usize, value: u32): void {
    store<u32>(changetype<usize>(this) + 8 * position, start)
    store<u32>(changetype<usize>(this) + 8 * position, value, 4)
  }
}

/** Writes a name and its closing 0 at `out`, and returns where they end. */
function writeName(streams: TokenStreams, earlier: TokenRow, row: TokenRow, out: usize, end: usize): usize {
  for (let position = 1; position < streams.positions && out < end; position++) {
    const type = streams.of(position, Token.Type).byte()
    const start = out
    let value: u32 = 0
    if (type >= <u32>Token.Increase && type <= <u32>Token.Match) {
      if (position >= earlier.endPosition) refuse(Fault.DamagedBlock)
      const size = earlier.start(position + 1) - earlier.start(position)
      value = earlier.value(position)
      if (type === Token.Match) {
        if (size > end - out) refuse(Fault.DamagedBlock)
        Bytes.copy(out, earlier.start(position), size)
        out += size
      } else {
        value += streams.of(position, type).byte()
        out = writeDecimal<u32>(out, value, type === Token.Increase ? 0 : min<usize>(size, MOST_TOKEN_BYTES))
      }
    } else if (type === Token.Number || type === Token.PaddedNumber) {
      value = streams.of(position, type).uint32()
      out = writeDecimal<u32>(
        out,
        value,
        type === Token.Number ? 0 : streams.of(position, Token.PaddedWidth).byte(),
      )
    } else if (type === Token.Character) {
      store<u8>(out++, streams.of(position, type).byte())
    } else if (type === Token.Text) {
      const texts = streams.of(position, type)
      const text = texts.at
      const size = texts.takeUntil(0)
      if (size > end - out) refuse(Fault.DamagedBlock)
      Bytes.copy(out, text, size)
      out += size
    } else if (type === Token.End) {
      row.set(position, start, 0)
      row.endPosition = position
      row.size = <u32>(out + 1 - row.start(1))
      store<u8>(out, 0)
      return out + 1
    } else if (type !== Token.Nothing) break
    row.set(position, start, value)
  }
  refuse(Fault.DamagedBlock)
  return 0
}

/** Returns the address of the names, which have `size` bytes with their closing zeros. */
export function decodeNames(input: Stream, size: usize): usize {
  const storedSize = input.uint32()
  const names = input.uint32()
  if (storedSize !== <u32>size || names > <u32>size || input.byte() !== 0) refuse(Fault.DamagedBlock)
  const streams = new TokenStreams(input, names)
  const rowBytes = <u32>(TokenRow.POSITION_BYTES * streams.positions)
  const rows = allocateWithinLimit(<u64>rowBytes * names)
  // A number is written before its size is checked.
  const start = allocateWithinLimit(size + MOST_TOKEN_BYTES)
  const end = start + size
  let out = start
  for (let name: u32 = 0; name < names; name++) {
    const type = streams.of(0, Token.Type).byte()
    if (type !== Token.Duplicate && type !== Token.Different) refuse(Fault.DamagedBlock)
    const distance = streams.of(0, type).uint32()
    if (distance > name) refuse(Fault.DamagedBlock)
    const row = changetype<TokenRow>(rows + name * rowBytes)
    const earlier = changetype<TokenRow>(rows + (name - distance) * rowBytes)
    // The first name refers to itself, and so must have no token to give.
    row.endPosition = 0
    if (type === Token.Different) {
      out = writeName(streams, earlier, row, out, end)
      continue
    }
    if (distance === 0 || <usize>earlier.size > end - out) refuse(Fault.DamagedBlock)
    memory.copy(changetype<usize>(row), changetype<usize>(earlier), rowBytes)
    Bytes.copy(out, earlier.start(1), earlier.size)
    out += earlier.size
  }
  if (out !== end) refuse(Fault.DamagedBlock)
  return start
}

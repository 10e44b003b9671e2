import { Fault, refuse } from './host'

/** Bytes that are read in order. Reading past their end is refused. */
export class Stream {
  /** How many bits of the byte at `at` have been read. Only the core block is read by the bit. */
  private usedBits: u32 = 0

  constructor(
    public at: usize,
    public end: usize,
  ) {}

  static over(start: usize, size: usize): Stream {
    return new Stream(start, start + size)
  }

  /** Returns the address of the next `count` bytes, and passes them. */
  @inline
  take(count: usize): usize {
    const at = this.at
    if (count > this.end - at) refuse(Fault.ShortBlock)
    this.at = at + count
    return at
  }

  /** The next `count` bytes, as a stream of their own. */
  part(count: usize): Stream {
    return Stream.over(this.take(count), count)
  }

  /** Returns the number of bytes before the next `stop`, and passes them and it. */
  takeUntil(stop: u8): usize {
    const stops = i8x16.splat(stop)
    for (let at = this.at; at < this.end; at += 16) {
      const found = i8x16.bitmask(i8x16.eq(v128.load(at), stops))
      if (found === 0) continue
      const count = at + ctz(found) - this.at
      this.take(count + 1)
      return count
    }
    refuse(Fault.ShortBlock)
    return 0
  }

  @inline
  byte(): u32 {
    return load<u8>(this.take(1))
  }

  @inline
  uint32(): u32 {
    return load<u32>(this.take(4))
  }

  /** The first byte has a leading 1 for each byte that follows it (CRAM specification, "Writing bytes to a byte stream"). */
  @inline
  itf8(): i32 {
    const first = this.byte()
    return first < 0x80 ? first : this.restOfItf8(first)
  }

  /** Seven bits a byte, the highest first. The eighth says that more follow. */
  uint7(): u32 {
    let value: u32 = 0
    let byte: u32
    do {
      byte = this.byte()
      value = (value << 7) | (byte & 0x7f)
    } while (byte >= 0x80)
    return value
  }

  /** Up to 32 bits, the highest first. */
  bits(count: u32): u32 {
    if (count === 0) return 0
    const used = this.usedBits + count
    if (count > 32 || <usize>((used + 7) >> 3) > this.end - this.at) refuse(Fault.ShortBlock)
    const value = (bswap(load<u64>(this.at)) << this.usedBits) >> (64 - count)
    this.at += used >> 3
    this.usedBits = used & 7
    return <u32>value
  }

  private restOfItf8(first: u32): i32 {
    if (first < 0xc0) return ((first & 0x3f) << 8) | this.byte()
    if (first < 0xe0) return ((first & 0x1f) << 16) | (bswap(load<u32>(this.take(2))) >> 16)
    if (first < 0xf0) return ((first & 0x0f) << 24) | (bswap(load<u32>(this.take(3))) >> 8)
    const rest = bswap(this.uint32())
    return (first << 28) | ((rest >> 8) << 4) | (rest & 0x0f)
  }
}

// How the values of a data series are stored (CRAM specification, "Encodings").
import { ByteList } from './arena'
import { Fault, refuse } from './host'
import { Stream } from './stream'

/** The specification's numbers. */
export const enum Kind {
  None = 0,
  External = 1,
  Huffman = 3,
  ByteArrayLength = 4,
  ByteArrayStop = 5,
  Beta = 6,
  Subexponential = 7,
  Gamma = 9,
  /** A Huffman code of one symbol, which takes no bits. */
  Constant = -1,
}

const MOST_CODE_BITS: u32 = 31

export class Encoding {
  /** The size of what `array` last returned. */
  arraySize: usize = 0
  /** For `ByteArrayLength`. */
  sizes: Encoding | null = null
  values: Encoding | null = null
  /** For `Huffman`: how many codes have each length from 0 to 31, and then the symbols in the order of their codes. */
  codes: usize = 0
  private gathered: ByteList | null = null

  constructor(
    private kind: Kind,
    /** An external block, or the core block. */
    private stream: Stream,
    /** What is subtracted from a stored number. */
    private offset: i32,
    /** The constant, the stop byte or the number of bits. */
    private parameter: i32,
  ) {}

  @inline
  integer(): i32 {
    if (this.kind === Kind.External) return this.stream.itf8()
    return this.kind === Kind.Constant ? this.parameter : this.fromBits()
  }

  @inline
  byte(): u32 {
    return this.kind === Kind.External ? this.stream.byte() : this.otherByte()
  }

  /** The address of the next `count` bytes. They are valid until the next call. */
  @inline
  bytes(count: usize): usize {
    return this.kind === Kind.External ? this.stream.take(count) : this.gather(count)
  }

  /** The address of the next array. */
  array(): usize {
    if (this.kind === Kind.ByteArrayStop) {
      const start = this.stream.at
      this.arraySize = this.stream.takeUntil(<u8>this.parameter)
      return start
    }
    if (this.kind !== Kind.ByteArrayLength) refuse(Fault.UnusableEncoding)
    const size = this.sizes!.integer()
    if (size < 0) refuse(Fault.ImpossibleValue)
    this.arraySize = size
    return this.values!.bytes(size)
  }

  private otherByte(): u32 {
    return this.integer() & 0xff
  }

  private gather(count: usize): usize {
    if (this.gathered === null) this.gathered = new ByteList()
    const gathered = this.gathered!
    gathered.size = 0
    const start = gathered.extend(count)
    if (this.kind === Kind.Constant) memory.fill(start, <u8>this.parameter, count)
    else for (let i: usize = 0; i < count; i++) store<u8>(start + i, this.fromBits())
    return start
  }

  private fromBits(): i32 {
    const stream = this.stream
    if (this.kind === Kind.Beta) return stream.bits(this.parameter) - this.offset
    if (this.kind === Kind.Huffman) return this.huffmanSymbol()
    if (this.kind === Kind.Gamma) {
      const zeros = this.countBits(0)
      return ((1 << zeros) | stream.bits(zeros)) - this.offset
    }
    if (this.kind !== Kind.Subexponential) refuse(Fault.UnusableEncoding)
    const ones = this.countBits(1)
    if (ones === 0) return stream.bits(this.parameter) - this.offset
    const bits = ones + this.parameter - 1
    return ((1 << bits) | stream.bits(bits)) - this.offset
  }

  /** Reads up to the first other bit, and that too. */
  private countBits(bit: u32): u32 {
    let count: u32 = 0
    while (this.stream.bits(1) === bit) if (++count > 32) refuse(Fault.ImpossibleValue)
    return count
  }

  /** The codes of one length are consecutive numbers, which go on from twice the end of those one bit shorter. */
  private huffmanSymbol(): i32 {
    let symbols = this.codes + 4 * (MOST_CODE_BITS + 1)
    let rank: u32 = 0
    for (let length: u32 = 1; length <= MOST_CODE_BITS; length++) {
      rank = (rank << 1) | this.stream.bits(1)
      const count = load<u32>(this.codes + 4 * length)
      if (rank < count) return load<i32>(symbols + 4 * rank)
      rank -= count
      symbols += 4 * count
    }
    refuse(Fault.ImpossibleValue)
    return 0
  }
}

// The loops that rANS 4x8 and rANS Nx16 share (CRAM codecs specification). `Unit` is what a state is refilled with:
// u8 for the first, and u16 for the second.
import { RANS_TABLE } from './arena'
import { Fault, refuse } from './host'
import { Stream } from './stream'

export const MOST_BITS: u32 = 12
const MOST_STATES = 32

const STATES = memory.data(4 * MOST_STATES, 16)
const CONTEXTS = memory.data(4 * MOST_STATES, 16)

/** The symbols of a table, in order. After two neighbours comes the number of further neighbours, and 0 ends the list. */
export class SymbolList {
  private last: i32 = -2
  private run: u32 = 0

  constructor(private input: Stream) {}

  /** -1 at the end. */
  next(): i32 {
    let symbol = this.last + 1
    if (this.run > 0) this.run--
    else {
      symbol = this.input.byte()
      if (symbol === 0 && this.last >= 0) return -1
      if (symbol === this.last + 1) this.run = this.input.byte()
    }
    if (symbol <= this.last || symbol > 255) refuse(Fault.DamagedBlock)
    this.last = symbol
    return symbol
  }
}

/**
 * Gives a symbol the `frequency` slots from `first` on, among the 2^`bits` of its context. An entry holds all that a step
 * needs: the frequency less one in its top 12 bits, the slot's distance from `first` in the next 12, and the symbol.
 */
export function fillSlots(context: u32, bits: u32, symbol: u32, first: u32, frequency: u32): void {
  if (frequency > (1 << bits) - first) refuse(Fault.DamagedBlock)
  const slots = RANS_TABLE + (((context << bits) + first) << 2)
  const entry = ((frequency - 1) << 20) | symbol
  let entries = v128.or(i32x4.splat(entry), i32x4(0 << 8, 1 << 8, 2 << 8, 3 << 8))
  let i: u32 = 0
  for (; i + 4 <= frequency; i += 4) {
    v128.store(slots + (i << 2), entries)
    entries = i32x4.add(entries, i32x4.splat(4 << 8))
  }
  for (; i < frequency; i++) store<u32>(slots + (i << 2), entry | (i << 8))
}

/** Where the loops read. It may pass the input's end, which is checked afterwards. */
let next: usize = 0

class Step {
  @inline
  static entry(state: u32, context: u32, bits: u32): u32 {
    return load<u32>(RANS_TABLE + (((context << bits) | (state & ((1 << bits) - 1))) << 2))
  }

  @inline
  static advance(state: u32, entry: u32, bits: u32): u32 {
    return ((entry >> 20) + 1) * (state >> bits) + ((entry >> 8) & 0xfff)
  }

  @inline
  static lowest<Unit>(): u32 {
    return sizeof<Unit>() === 1 ? 1 << 23 : 1 << 15
  }

  /** How many bytes a state lacks. */
  @inline
  static lacking<Unit>(state: u32): u32 {
    const isVeryLow = <u32>(state < 1 << 15)
    return sizeof<Unit>() === 1 ? <u32>(state < 1 << 23) + isVeryLow : isVeryLow << 1
  }

  @inline
  static refilled<Unit>(state: u32, bytes: u32, at: usize): u32 {
    const shift = bytes << 3
    if (sizeof<Unit>() === 2) return select((state << 16) | load<u16>(at), state, bytes !== 0)
    return (state << shift) | ((((<u32>load<u8>(at)) << 8) | load<u8>(at, 1)) >> (16 - shift))
  }

  /** Decodes a symbol with the state at an index of `STATES`. */
  @inline
  static symbol<Unit>(index: usize, context: u32, bits: u32): u32 {
    const before = load<u32>(STATES + (index << 2))
    const entry = Step.entry(before, context, bits)
    const state = Step.advance(before, entry, bits)
    const bytes = Step.lacking<Unit>(state)
    store<u32>(STATES + (index << 2), Step.refilled<Unit>(state, bytes, next))
    next += bytes
    return entry & 0xff
  }
}

/**
 * Decodes rounds of four symbols of order 0, with the states in registers. It branches on each refill, which is
 * quicker where they are rare, as in the binned qualities that most of a file's symbols are.
 */
function decodeSparseRounds<Unit>(out: usize, end: usize): void {
  let at = next
  let a = load<u32>(STATES)
  let b = load<u32>(STATES, 4)
  let c = load<u32>(STATES, 8)
  let d = load<u32>(STATES, 12)
  for (; out < end; out += 4) {
    let entry = Step.entry(a, 0, MOST_BITS)
    a = Step.advance(a, entry, MOST_BITS)
    store<u8>(out, entry)
    entry = Step.entry(b, 0, MOST_BITS)
    b = Step.advance(b, entry, MOST_BITS)
    store<u8>(out, entry, 1)
    entry = Step.entry(c, 0, MOST_BITS)
    c = Step.advance(c, entry, MOST_BITS)
    store<u8>(out, entry, 2)
    entry = Step.entry(d, 0, MOST_BITS)
    d = Step.advance(d, entry, MOST_BITS)
    store<u8>(out, entry, 3)
    if (a < Step.lowest<Unit>()) {
      const bytes = Step.lacking<Unit>(a)
      a = Step.refilled<Unit>(a, bytes, at)
      at += bytes
    }
    if (b < Step.lowest<Unit>()) {
      const bytes = Step.lacking<Unit>(b)
      b = Step.refilled<Unit>(b, bytes, at)
      at += bytes
    }
    if (c < Step.lowest<Unit>()) {
      const bytes = Step.lacking<Unit>(c)
      c = Step.refilled<Unit>(c, bytes, at)
      at += bytes
    }
    if (d < Step.lowest<Unit>()) {
      const bytes = Step.lacking<Unit>(d)
      d = Step.refilled<Unit>(d, bytes, at)
      at += bytes
    }
  }
  store<u32>(STATES, a)
  store<u32>(STATES, b, 4)
  store<u32>(STATES, c, 8)
  store<u32>(STATES, d, 12)
  next = at
}

/** Decodes four stretches of order 1 with the states in registers, which takes a third less time than `decodeStretches`. */
function decodeFourStretches<Unit>(out: usize, stretch: usize, bits: u32): void {
  let at = next
  let a = load<u32>(STATES)
  let b = load<u32>(STATES, 4)
  let c = load<u32>(STATES, 8)
  let d = load<u32>(STATES, 12)
  let entryA: u32 = 0
  let entryB: u32 = 0
  let entryC: u32 = 0
  let entryD: u32 = 0
  for (const end = out + stretch; out < end; out++) {
    entryA = Step.entry(a, entryA & 0xff, bits)
    a = Step.advance(a, entryA, bits)
    entryB = Step.entry(b, entryB & 0xff, bits)
    b = Step.advance(b, entryB, bits)
    entryC = Step.entry(c, entryC & 0xff, bits)
    c = Step.advance(c, entryC, bits)
    entryD = Step.entry(d, entryD & 0xff, bits)
    d = Step.advance(d, entryD, bits)
    store<u8>(out, entryA)
    store<u8>(out + stretch, entryB)
    store<u8>(out + 2 * stretch, entryC)
    store<u8>(out + 3 * stretch, entryD)
    let bytes = Step.lacking<Unit>(a)
    a = Step.refilled<Unit>(a, bytes, at)
    at += bytes
    bytes = Step.lacking<Unit>(b)
    b = Step.refilled<Unit>(b, bytes, at)
    at += bytes
    bytes = Step.lacking<Unit>(c)
    c = Step.refilled<Unit>(c, bytes, at)
    at += bytes
    bytes = Step.lacking<Unit>(d)
    d = Step.refilled<Unit>(d, bytes, at)
    at += bytes
  }
  store<u32>(STATES, d, 12)
  next = at
}

function decodeStretches<Unit>(out: usize, stretch: usize, states: usize, bits: u32): void {
  memory.fill(CONTEXTS, 0, 4 * states)
  for (const end = out + stretch; out < end; out++) {
    let to = out
    for (let index: usize = 0; index < states; index++) {
      const symbol = Step.symbol<Unit>(index, load<u32>(CONTEXTS + (index << 2)), bits)
      store<u32>(CONTEXTS + (index << 2), symbol)
      store<u8>(to, symbol)
      to += stretch
    }
  }
}

function readStates(input: Stream, states: usize): void {
  memory.copy(STATES, input.take(4 * states), 4 * states)
  next = input.at
}

/** The states take turns, symbol by symbol. `states` is 4 or 32. */
export function decodeOrder0<Unit>(input: Stream, out: usize, size: usize, states: usize): void {
  readStates(input, states)
  const isSparse = states === 4 && input.end - input.at < (size / 8) * sizeof<Unit>()
  const done = isSparse ? size & ~3 : 0
  decodeSparseRounds<Unit>(out, out + done)
  for (let i = done; i < size; i++) store<u8>(out + i, Step.symbol<Unit>(i & (states - 1), 0, MOST_BITS))
  input.take(next - input.at)
}

/** Each state has a stretch of its own, in which a symbol is the next one's context. The last stretch takes the remainder. */
export function decodeOrder1<Unit>(input: Stream, out: usize, size: usize, states: usize, bits: u32): void {
  readStates(input, states)
  const stretch = size / states
  if (states === 4) decodeFourStretches<Unit>(out, stretch, bits)
  else decodeStretches<Unit>(out, stretch, states, bits)
  for (let i = stretch * states; i < size; i++) {
    const context = i === 0 ? 0 : <u32>load<u8>(out + i - 1)
    store<u8>(out + i, Step.symbol<Unit>(states - 1, context, bits))
  }
  input.take(next - input.at)
}

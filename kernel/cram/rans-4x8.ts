// The rANS of CRAM 3.0 (CRAM codecs specification, "rANS 4x8").
import { Fault, refuse } from './host'
import { decodeOrder0, decodeOrder1, fillSlots, MOST_BITS, SymbolList } from './rans'
import { Stream } from './stream'

function readFrequencies(input: Stream, context: u32): void {
  const symbols = new SymbolList(input)
  let total: u32 = 0
  for (let symbol = symbols.next(); symbol >= 0; symbol = symbols.next()) {
    const frequency = input.itf8()
    fillSlots(context, MOST_BITS, symbol, total, frequency)
    total += frequency
  }
}

export function decodeRans4x8(block: Stream, out: usize, size: usize): void {
  const order = block.byte()
  const storedSize = block.uint32()
  if (block.uint32() !== <u32>size || order > 1) refuse(Fault.DamagedBlock)
  const input = block.part(storedSize)
  if (order === 0) {
    readFrequencies(input, 0)
    decodeOrder0<u8>(input, out, size, 4)
    return
  }
  const contexts = new SymbolList(input)
  for (let context = contexts.next(); context >= 0; context = contexts.next()) readFrequencies(input, context)
  decodeOrder1<u8>(input, out, size, 4, MOST_BITS)
}

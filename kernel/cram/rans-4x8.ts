// The rANS of CRAM 3.0 (CRAM codecs specification, "rANS 4x8").
import { Fault, refuse } from './host'
import { decodeOrder0, decodeOrder1, fillSlots, MOST_BITS, SymbolList } from './rans'
import { Stream } from './stream'

/** In a table of order 1, htscodecs takes the frequency 0 for all of the slots. */
function readFrequencies(input: Stream, context: u32, zeroIsAll: bool): void {
  const symbols = new SymbolList(input)
  let total: u32 = 0
  for (let symbol = symbols.next(); symbol >= 0; symbol = symbols.next()) {
    const stored = input.itf8()
    const frequency = stored === 0 && zeroIsAll ? 1 << MOST_BITS : stored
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
    readFrequencies(input, 0, false)
    decodeOrder0<u8>(input, out, size, 4)
    return
  }
  const contexts = new SymbolList(input)
  for (let context = contexts.next(); context >= 0; context = contexts.next())
    readFrequencies(input, context, true)
  decodeOrder1<u8>(input, out, size, 4, MOST_BITS)
}

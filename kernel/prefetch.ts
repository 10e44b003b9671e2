// On a large FASTA, each unsorted read needs several words that are not in the processor's cache. Loaded one after
// another they take 15 times as long as in a tight loop, so each loop here loads one kind for a whole round.
import { AlignedRead } from './aligned-read'
import { FIT_FIELDS } from './layout'
import { POSITION, recordEnd, REFERENCE } from './record'
import { Reference } from './reference'

/** What was loaded is summed here, because the compiler removes a load whose value is not used. */
const SUM = memory.data(4)

/** `header` is the filter's. The records are not checked yet. */
export function prefetchHeader(header: StaticArray<i32>, at: usize, end: usize, count: i32): void {
  const references = (<u32>header.length) >> 1
  let sum = 0
  for (; at < end && count > 0; at = recordEnd(at), count--) {
    const index = load<u32>(at, REFERENCE)
    if (index < references) sum += header[2 * index]
  }
  store<i32>(SUM, sum)
}

/** `scratch` has a word for each read. */
export function prefetchBases(
  fasta: Reference,
  fitSums: StaticArray<f64>,
  reads: StaticArray<AlignedRead>,
  count: i32,
  scratch: StaticArray<i32>,
): void {
  let sum = 0
  for (let i = 0; i < count; i++) {
    const reference = reads[i].track >> 1
    scratch[i] = fasta.pieceOf(reference, load<i32>(reads[i].record, POSITION))
    sum += load<i32>(changetype<usize>(fitSums) + 8 * FIT_FIELDS * reference)
  }
  for (let i = 0; i < count; i++)
    scratch[i] = <i32>fasta.addressIn(scratch[i], load<i32>(reads[i].record, POSITION))
  // A piece that is not loaded yet has the address 0, which can be read too.
  for (let i = 0; i < count; i++) {
    const bases = <usize>scratch[i]
    sum += <i32>(load<u8>(bases) | load<u8>(bases, 64) | load<u8>(bases, 128) | load<u8>(bases, 150))
  }
  store<i32>(SUM, sum)
}

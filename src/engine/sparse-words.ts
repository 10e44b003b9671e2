// Packs an array that is mostly zeros, as 32-bit words, so that every type and every NaN comes back bit for bit. A slab
// is a mask with a bit for each word that is not zero, and then those words. Brotli alone would be quick enough to
// write, but would make the reader touch all the memory that the zeros stand for.
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib'

const WORD_BYTES = 4
const WORDS_PER_MASK = 32
const WORDS_PER_SLAB = 1 << 20
const SAMPLED_WORDS = 1024
/** With more words set than this, writing an array as it is takes less time. */
const MOST_SHARE_SET = 0.05
/** For an array so large, space matters more: packing takes up to four times as long, and leaves about a tenth. */
const LARGE_BYTES = 256e6
const MOST_SHARE_SET_IF_LARGE = 0.25
/** Its multiples spread evenly, and fall in step with no row of a table. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2
const QUICKEST = { params: { [constants.BROTLI_PARAM_QUALITY]: 0 }, chunkSize: 1 << 18 }

function wordsOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Int32Array {
  return new Int32Array(buffer, byteOffset, byteLength / WORD_BYTES)
}

/** Judges by a sample, so a dense array costs nothing. A wrong guess costs only time or space. */
export function isSparse(array: ArrayBufferView): boolean {
  if (array.byteOffset % WORD_BYTES !== 0 || array.byteLength % WORD_BYTES !== 0) return false
  const words = wordsOf(array)
  let set = 0
  for (let i = 1; i <= SAMPLED_WORDS; i++) {
    if (words[Math.floor(((i * GOLDEN_RATIO) % 1) * words.length)] !== 0) set++
  }
  return set / SAMPLED_WORDS <= (array.byteLength < LARGE_BYTES ? MOST_SHARE_SET : MOST_SHARE_SET_IF_LARGE)
}

/** Views of the array, each of which is packed by itself. */
export function* slabsOf(array: ArrayBufferView): Generator<Int32Array> {
  const words = wordsOf(array)
  for (let start = 0; start < words.length; start += WORDS_PER_SLAB)
    yield words.subarray(start, start + WORDS_PER_SLAB)
}

function masksFor(slab: Int32Array): number {
  return Math.ceil(slab.length / WORDS_PER_MASK)
}

/** Returns a function that packs a slab. */
export function slabPacker(): (slab: Int32Array) => Buffer {
  const packed = new Int32Array(WORDS_PER_SLAB + WORDS_PER_SLAB / WORDS_PER_MASK)
  return (slab) => brotliCompressSync(packed.subarray(0, gatherWords(slab, packed)), QUICKEST)
}

/** Returns how much of `packed` it has filled. */
function gatherWords(slab: Int32Array, packed: Int32Array): number {
  const masks = masksFor(slab)
  let end = masks
  for (let group = 0; group < masks; group++) {
    const first = group * WORDS_PER_MASK
    const count = Math.min(WORDS_PER_MASK, slab.length - first)
    let mask = 0
    for (let bit = 0; bit < count; bit++) {
      const word = slab[first + bit]!
      if (word === 0) continue
      mask |= 1 << bit
      packed[end++] = word
    }
    packed[group] = mask
  }
  return end
}

/** `slab` must be all zeros. */
export function unpackSlab(bytes: Uint8Array, slab: Int32Array): void {
  // The copy begins on a word's boundary, which a small Buffer need not.
  const packed = wordsOf(new Uint8Array(brotliDecompressSync(bytes, { chunkSize: QUICKEST.chunkSize })))
  const masks = masksFor(slab)
  let next = masks
  for (let group = 0; group < masks; group++) {
    for (let mask = packed[group]!; mask !== 0; mask &= mask - 1) {
      const lowestBit = 31 - Math.clz32(mask & -mask)
      slab[group * WORDS_PER_MASK + lowestBit] = packed[next++]!
    }
  }
}

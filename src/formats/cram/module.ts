// The WebAssembly module that decodes slices, from kernel/cram.
//
// These are CPU times for 2 million reads, as multiples of `samtools view -c` on the same reads as BAM. A count through
// @gmod/cram's records took 32, which threads would only have spread. Decoding alone takes 4 to 5 in samtools, which
// need not be installed, and about 2 here. The module's codecs take 0.5 to 0.9 times as long as the library's.
import type { NamedFile } from '../../core/files.js'
import { instantiate } from '../../core/wasm.js'
import { LIMITS, pastLimit } from '../limits.js'
import type { Block } from './blocks.js'
import { largeSlice } from './faults.js'

export const MOST_READ_LENGTH = LIMITS.alignmentRecordBytes / 2

const damaged = (what: string) => (): Error => new RangeError(what)

/** In the order of `Fault` in kernel/cram/host.ts. */
const FAULTS: ((file: NamedFile) => Error)[] = [
  largeSlice,
  (file) => pastLimit(file, 'has a read that is too long', MOST_READ_LENGTH, 'bases', 'Filter it out.'),
  damaged('a block ends before its data does'),
  damaged('a block cannot be decompressed'),
  damaged('a field of the records has no usable encoding'),
  damaged('a field of a record has an impossible value'),
  damaged('a record has an impossible CIGAR'),
  damaged('a record lies outside its reference'),
  damaged("a record's mate is missing from its slice"),
  damaged('a read name has more than 254 bytes'),
]

/** Where something is in the module's memory. It is valid until `resetArena`. */
export type Address = number

/** Each takes a block's stored bytes and the size that they should give, and returns the decompressed bytes. */
type Codecs = Record<
  'rans4x8' | 'ransNx16' | 'nameTokens',
  (stored: Address, storedSize: number, size: number) => Address
>

interface Exports extends Codecs {
  memory: { buffer: ArrayBuffer }
  setPageSlots(count: number): void
  /** Starts a slice. Beyond its blocks, it may take `mostBytes`. */
  resetArena(mostBytes: number): void
  allocate(bytes: number): Address
  newStream(start: Address, size: number): Address
  newEncoding(kind: number, stream: Address, offset: number, parameter: number): Address
  newConstant(stream: Address, value: number): Address
  newHuffman(stream: Address, codes: Address): Address
  newSizedArray(stream: Address, sizes: Address, values: Address): Address
  newRecordReader(slice: Address, firstNumber: number): Address
  /** Decodes the next records, at least `bytes` of them if there are so many, and returns their size. */
  readBatch(reader: Address, bytes: number): number
  batchAddress(reader: Address): Address
}

/** The byte of a block of name tokens that is 1 if they are in the arithmetic coder, and not in rANS. */
const TOKEN_CODER_BYTE = 8

/** The module has the codecs that samtools uses unless it is told to make a file small. */
export function moduleCodec({ method, stored, size }: Block): keyof Codecs | undefined {
  if (size === 0) return undefined
  if (method === 'rans') return 'rans4x8'
  if (method === 'rans4x16') return 'ransNx16'
  return method === 'tok3' && stored[TOKEN_CODER_BYTE] === 0 ? 'nameTokens' : undefined
}

/** As in kernel/cram/reference.ts. */
const PAGE_LETTERS = 256
const FEWEST_PAGE_SLOTS = 1 << 12
const MOST_PAGE_SLOTS = 1 << 17

/** The module caches pages of the references. With four slots for each page, few pages share one. */
function pageSlotsFor(lengths: number[]): number {
  const pages = lengths.reduce((sum, length) => sum + Math.ceil(length / PAGE_LETTERS), 0)
  return Math.min(MOST_PAGE_SLOTS, Math.max(FEWEST_PAGE_SLOTS, 2 ** Math.ceil(Math.log2(4 * pages))))
}

/** Fills `letters` from a reference's 0-based `start` on, and returns the reference's length. */
type LetterSource = (reference: number, start: number, letters: Uint8Array) => number

export class CramModule {
  readonly exports: Exports

  constructor(file: NamedFile, referenceLengths: number[], loadLetters: LetterSource) {
    this.exports = instantiate('cram', {
      loadLetters: (reference: number, start: number, count: number, address: Address) =>
        loadLetters(reference, start, this.bytes(address, count)),
      refuse: (fault: number) => {
        throw FAULTS[fault]!(file)
      },
    }) as Exports
    this.exports.setPageSlots(pageSlotsFor(referenceLengths))
  }

  /** The view is valid until the module next allocates. */
  bytes(address: Address, size: number): Uint8Array {
    return new Uint8Array(this.exports.memory.buffer, address >>> 0, size)
  }

  put(values: Uint8Array | Int32Array): Address {
    const { buffer, byteOffset, byteLength } = values
    const address = this.exports.allocate(byteLength)
    this.bytes(address, byteLength).set(new Uint8Array(buffer, byteOffset, byteLength))
    return address
  }

  /** Takes a block that is raw or has a `moduleCodec`, and returns where its content is. */
  putBlock(block: Block): Address {
    const stored = this.put(block.stored)
    const codec = moduleCodec(block)
    return codec ? this.exports[codec](stored, block.stored.length, block.size) : stored
  }
}

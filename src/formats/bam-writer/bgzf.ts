import { promisify } from 'node:util'
import { crc32, deflateRaw, deflateRawSync } from 'node:zlib'

/** The most data in one block: even if it does not compress, the block then fits its 16-bit size field. */
export const BLOCK_DATA_BYTES = 0xff00

/** A gzip header with the BC extra field, up to the block's size (SAM specification, section 4.1). */
const BLOCK_PREFIX = Buffer.from('1f8b08040000000000ff060042430200', 'hex')
const HEADER_BYTES = BLOCK_PREFIX.length + 2
const FOOTER_BYTES = 8

/** The level of compression that samtools and the aligners write. */
export const USUAL_LEVEL = 6
/** The level for a file that only later tasks read. */
export const QUICK_LEVEL = 1

/** One output chunk holds a whole block. */
const chunkSize = 1 << 16

const deflateInPool = promisify(deflateRaw)

function frame(data: Uint8Array, deflated: Uint8Array): Buffer {
  const block = Buffer.allocUnsafe(HEADER_BYTES + deflated.length + FOOTER_BYTES)
  block.set(BLOCK_PREFIX)
  block.writeUInt16LE(block.length - 1, BLOCK_PREFIX.length)
  block.set(deflated, HEADER_BYTES)
  block.writeUInt32LE(crc32(data), block.length - FOOTER_BYTES)
  block.writeUInt32LE(data.length, block.length - FOOTER_BYTES / 2)
  return block
}

/** The empty block that ends a BGZF file. */
export const END_OF_FILE: Buffer = frame(new Uint8Array(0), Uint8Array.of(3, 0))

export function* splitIntoBlocks(data: Uint8Array, blockBytes = BLOCK_DATA_BYTES): Generator<Uint8Array> {
  for (let start = 0; start < data.length; start += blockBytes) yield data.subarray(start, start + blockBytes)
}

/** Compresses on the thread pool. `data` must not change until the result arrives. */
export async function compressBlock(data: Uint8Array, level: number): Promise<Buffer> {
  return frame(data, await deflateInPool(data, { level, chunkSize }))
}

export function compressBlockSync(data: Uint8Array): Buffer {
  return frame(data, deflateRawSync(data, { level: USUAL_LEVEL, chunkSize }))
}

// Blocks and their compression (CRAM specification, "Block structure").
import { promisify } from 'node:util'
import { crc32, gunzip, gunzipSync } from 'node:zlib'
import type { CramFile } from '@gmod/cram'
import type { Cursor } from './cursor.js'

export const CONTENT = { fileHeader: 0, compressionHeader: 1, sliceHeader: 2, external: 4, core: 5 } as const

/** By their numbers, under the names that @gmod/cram has for them. */
const METHODS = ['raw', 'gzip', 'bzip2', 'lzma', 'rans', 'rans4x16', 'arith', 'fqzcomp', 'tok3'] as const

export const MOST_BLOCK_HEADER_BYTES = 17
export const CHECKSUM_BYTES = 4
/** A smaller block is inflated sooner than it is handed to the thread pool. */
const LEAST_POOLED_BYTES = 1 << 15

interface BlockHeader {
  method: (typeof METHODS)[number]
  content: number
  id: number
  storedSize: number
  /** Once decompressed. */
  size: number
}

export interface Block extends BlockHeader {
  stored: Buffer
}

export function readBlockHeader(cursor: Cursor): BlockHeader {
  const method = METHODS[cursor.byte()]
  const content = cursor.byte()
  const id = cursor.itf8()
  const storedSize = cursor.itf8()
  const size = cursor.itf8()
  if (!method) throw new RangeError('a block is compressed by an unknown method')
  if (storedSize < 0 || size < 0) throw new RangeError('a block has a negative size')
  return { method, content, id, storedSize, size }
}

/** Reads the CRC of the bytes from `start` up to the cursor. */
export function checkChecksum(cursor: Cursor, start: number, owner: string): void {
  const found = crc32(cursor.bytes.subarray(start, cursor.at))
  if (found !== cursor.int32() >>> 0) throw new RangeError(`the checksum of ${owner} is wrong`)
}

export function readBlock(cursor: Cursor, hasChecksum: boolean): Block {
  const start = cursor.at
  const { method, content, id, storedSize, size } = readBlockHeader(cursor)
  const stored = cursor.take(storedSize)
  if (hasChecksum) checkChecksum(cursor, start, 'a block')
  return { method, content, id, storedSize, size, stored }
}

let library: Promise<CramFile> | undefined

/** The library exports its codecs only as a method of a file, which is never read. */
async function loadLibrary(): Promise<CramFile> {
  const { CramFile } = await import('@gmod/cram')
  return new CramFile({ filehandle: {} as ConstructorParameters<typeof CramFile>[0]['filehandle'] })
}

async function decompressed({ method, stored, size }: Block): Promise<Uint8Array> {
  // Some writers name a method for an empty block, and store nothing that it could read.
  if (size === 0) return new Uint8Array(0)
  if (method === 'raw') return stored
  if (method !== 'gzip') return (await (library ??= loadLibrary()))._uncompress(method, stored, size)
  const options = { maxOutputLength: size, chunkSize: size + 64 }
  return size < LEAST_POOLED_BYTES ? gunzipSync(stored, options) : promisify(gunzip)(stored, options)
}

/** Takes any method. The caller has checked `size` against a limit. */
export async function decompress(block: Block): Promise<Buffer> {
  const { buffer, byteOffset, length } = await decompressed(block)
  if (length !== block.size) throw new RangeError('a block is not of the size that it states')
  return Buffer.from(buffer, byteOffset, length)
}

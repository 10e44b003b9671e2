import { open } from 'node:fs/promises'
import { createGunzip } from 'node:zlib'
import type { NamedFile } from '../../core/files.js'
import { type Chunk, inflateBlocks, type InflateOptions, type OpenFile, readRange } from './bgzf.js'
import { blockSize } from './block.js'
import { corrupt, truncated } from './faults.js'

const CHUNK_BYTES = 1 << 20

export interface BamFile extends OpenFile {
  compression: 'bgzf' | 'gzip' | 'none'
}

export async function openBamFile({ name, path }: NamedFile): Promise<BamFile> {
  const handle = await open(path)
  const file = { name, path, handle, size: (await handle.stat()).size }
  const head = await readRange(file, 0, 1 << 16)
  if (head[0] !== 0x1f) return { ...file, compression: 'none' }
  return { ...file, compression: blockSize(head, 0) > 0 ? 'bgzf' : 'gzip' }
}

async function* plainChunks(file: OpenFile): AsyncGenerator<Chunk> {
  for (let offset = 0; offset < file.size; offset += CHUNK_BYTES) {
    const bytes = await readRange(file, offset, CHUNK_BYTES)
    yield { bytes, offset, end: offset + bytes.length }
  }
}

async function* gzipChunks(file: OpenFile): AsyncGenerator<Chunk> {
  const inflater = createGunzip({ chunkSize: CHUNK_BYTES })
  const source = file.handle.createReadStream({ start: 0, autoClose: false })
  source.on('error', (error) => inflater.destroy(error)).pipe(inflater)
  let offset = 0
  try {
    for await (const bytes of inflater as AsyncIterable<Buffer>) {
      yield { bytes, offset, end: (offset = inflater.bytesWritten) }
    }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    if (code === 'Z_BUF_ERROR') throw truncated(file, file.size, 'the compressed data stops early')
    throw code?.startsWith('Z_') ? corrupt(file, offset, 'the data after it does not inflate', error) : error
  } finally {
    source.unpipe().pause()
  }
}

/** The whole file, inflated. */
export function chunksOf(file: BamFile, options?: InflateOptions): AsyncGenerator<Chunk> {
  if (file.compression === 'bgzf') return inflateBlocks(file, options)
  return file.compression === 'gzip' ? gzipChunks(file) : plainChunks(file)
}

// BGZF (SAM specification, section 4.1). @gmod/bgzf-filehandle is not used here because it checks no CRC.
import type { FileHandle } from 'node:fs/promises'
import { gunzipSync } from 'node:zlib'
import type { NamedFile } from '../../core/files.js'
import { corrupt, truncated } from './faults.js'
import { Inflater } from './inflater.js'

const END_MARKER = Buffer.from('1f8b08040000000000ff0600424302001b0003000000000000000000', 'hex')
export const LARGEST_BLOCK = 1 << 16
const SHORTEST_HEADER = 18
export const FOOTER_BYTES = 8

/** Inflated bytes, which came from the file's bytes [offset, end). */
export interface Chunk {
  bytes: Buffer
  offset: number
  end: number
}

export interface OpenFile extends NamedFile {
  handle: FileHandle
  size: number
}

/** Whole blocks, still compressed. */
interface BlockGroup {
  bytes: Buffer
  offset: number
  inflatedSize: number
}

export async function readRange(
  { handle }: OpenFile,
  offset: number,
  length: number,
  buffer: Buffer = Buffer.allocUnsafe(length),
): Promise<Buffer> {
  let filled = 0
  while (filled < length) {
    const { bytesRead } = await handle.read(buffer, filled, length - filled, offset + filled)
    if (bytesRead === 0) break
    filled += bytesRead
  }
  return buffer.subarray(0, filled)
}

/** The size of the block at `at`: 0 if it is no BGZF block, Infinity if its header is not all there. */
export function blockSize(bytes: Buffer, at: number): number {
  if (at + SHORTEST_HEADER > bytes.length) return Infinity
  if (bytes.readUInt32BE(at) !== 0x1f8b0804) return 0
  const extraEnd = at + 12 + bytes.readUInt16LE(at + 10)
  if (extraEnd > bytes.length) return Infinity
  for (let field = at + 12; field + 6 <= extraEnd; field += 4 + bytes.readUInt16LE(field + 2)) {
    if (bytes.readUInt32BE(field) !== 0x42430200) continue
    const size = bytes.readUInt16LE(field + 4) + 1
    return at + size >= extraEnd + FOOTER_BYTES ? size : 0
  }
  return 0
}

/** A file cut between two blocks inflates without complaint, so only this marker shows that it is whole. */
export async function checkEndMarker(file: OpenFile): Promise<void> {
  const tail = await readRange(file, Math.max(0, file.size - END_MARKER.length), END_MARKER.length)
  if (!tail.equals(END_MARKER)) throw truncated(file, file.size, 'the end-of-file marker is missing')
}

async function* blockGroups(
  file: OpenFile,
  from: number,
  to: number,
  groupBytes: number,
  ahead: number,
): AsyncGenerator<BlockGroup> {
  // Each read gives at least one group, so a buffer is free again after `ahead` more.
  const buffers: Buffer[] = []
  for (let offset = from, reads = 0; offset < to; reads++) {
    const length = Math.min(groupBytes, to - offset) + 2 * LARGEST_BLOCK
    const bytes = await readRange(
      file,
      offset,
      length,
      (buffers[reads % (ahead + 1)] ??= Buffer.allocUnsafe(length)),
    )
    let start = 0
    let at = 0
    let inflatedSize = 0
    while (offset + at < to) {
      const size = blockSize(bytes, at)
      if (size === 0 || at + size > bytes.length) break
      const inflated = bytes.readUInt32LE(at + size - 4)
      if (inflated > LARGEST_BLOCK) break
      at += size
      inflatedSize += inflated
      if (inflatedSize < groupBytes) continue
      yield { bytes: bytes.subarray(start, at), offset: offset + start, inflatedSize }
      start = at
      inflatedSize = 0
    }
    if (at > start) yield { bytes: bytes.subarray(start, at), offset: offset + start, inflatedSize }
    if (at === 0) {
      throw blockSize(bytes, 0) > bytes.length && offset + bytes.length >= file.size
        ? truncated(file, file.size, `it ends inside the block that starts at ${offset}`)
        : corrupt(file, offset, 'no valid BGZF block starts there')
    }
    offset += at
  }
}

function findDamage(file: NamedFile, { bytes, offset }: BlockGroup): Error {
  for (let at = 0; at < bytes.length; at += blockSize(bytes, at)) {
    const block = bytes.subarray(at, at + blockSize(bytes, at))
    try {
      const { length } = gunzipSync(block, { maxOutputLength: LARGEST_BLOCK })
      if (length !== block.readUInt32LE(block.length - 4)) throw new Error('wrong inflated size')
    } catch (cause) {
      return corrupt(file, offset + at, 'the block there does not inflate or fails its checksum', cause)
    }
  }
  return corrupt(file, offset, 'the blocks there do not inflate')
}

export interface InflateOptions {
  /** The blocks that start in [from, to) are read. */
  from?: number
  to?: number
  /** About this many inflated bytes make a chunk; 1 gives a block each. */
  groupBytes?: number
  /** Chunks being inflated on the thread pool while the caller works. */
  ahead?: number
}

/** A chunk's bytes are overwritten once the next is asked for. */
export async function* inflateBlocks(
  file: OpenFile,
  { from = 0, to = file.size, groupBytes = 1 << 19, ahead = 6 }: InflateOptions = {},
): AsyncGenerator<Chunk> {
  const inflaters: Inflater[] = []
  const pending: { group: BlockGroup; inflated: Promise<Buffer | null> }[] = []
  const next = async (): Promise<Chunk> => {
    const { group, inflated } = pending.shift()!
    const bytes = await inflated
    if (!bytes) throw findDamage(file, group)
    return { bytes, offset: group.offset, end: group.offset + group.bytes.length }
  }
  try {
    let started = 0
    for await (const group of blockGroups(file, from, to, groupBytes, ahead)) {
      const inflater = (inflaters[started++ % (ahead + 1)] ??= new Inflater(groupBytes + LARGEST_BLOCK))
      if (pending.push({ group, inflated: inflater.inflate(group.bytes, group.inflatedSize) }) > ahead)
        yield await next()
    }
    while (pending.length > 0) yield await next()
  } finally {
    for (const inflater of inflaters) inflater.close()
  }
}

// BGZF (SAM specification, section 4.1). @gmod/bgzf-filehandle is not used here because it checks no CRC.
import type { FileHandle } from 'node:fs/promises'
import { availableParallelism } from 'node:os'
import { gunzipSync } from 'node:zlib'
import type { NamedFile } from '../../core/files.js'
import { blockSize, LARGEST_BLOCK } from './block.js'
import { corrupt, truncated } from './faults.js'
import { GROUP_BYTES } from './inflate-queue.js'
import { InflateThread } from './inflate-thread.js'
import { inflateGroup } from './inflater.js'

const END_MARKER = Buffer.from('1f8b08040000000000ff0600424302001b0003000000000000000000', 'hex')
const READ_BYTES = 1 << 20
/** In a shorter stretch of a file, a thread would save less time than it takes to start. */
const FEWEST_BYTES_FOR_THREAD = 8 << 20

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

/** A file cut between two blocks inflates without complaint, so only this marker shows that it is whole. */
export async function checkEndMarker(file: OpenFile): Promise<void> {
  const tail = await readRange(file, Math.max(0, file.size - END_MARKER.length), END_MARKER.length)
  if (!tail.equals(END_MARKER)) throw truncated(file, file.size, 'the end-of-file marker is missing')
}

/** The whole blocks at the start of `bytes`, up to `groupBytes` of them, inflated or not, and to the offset `to`. */
function firstGroup(bytes: Buffer, offset: number, to: number, groupBytes: number): BlockGroup {
  let at = 0
  let inflatedSize = 0
  while (offset + at < to && Math.max(at, inflatedSize) < groupBytes) {
    const size = blockSize(bytes, at)
    if (size === 0 || at + size > bytes.length) break
    const inflated = bytes.readUInt32LE(at + size - 4)
    if (inflated > LARGEST_BLOCK) break
    at += size
    inflatedSize += inflated
  }
  return { bytes: bytes.subarray(0, at), offset, inflatedSize }
}

/** A group is valid until the next is asked for. The file is read one step ahead. */
async function* blockGroups(
  file: OpenFile,
  from: number,
  to: number,
  groupBytes: number,
): AsyncGenerator<BlockGroup> {
  const length = Math.min(groupBytes < GROUP_BYTES ? groupBytes : READ_BYTES, to - from) + LARGEST_BLOCK
  const buffers: Buffer[] = []
  let reads = 0
  const read = (offset: number): Promise<Buffer> | null =>
    offset < to
      ? readRange(file, offset, length, (buffers[reads++ % 2] ??= Buffer.allocUnsafe(length)))
      : null
  for (let offset = from, reading = read(from); reading;) {
    const bytes = await reading
    const groups: BlockGroup[] = []
    const start = offset
    for (;;) {
      const group = firstGroup(bytes.subarray(offset - start), offset, to, groupBytes)
      if (group.bytes.length === 0) break
      groups.push(group)
      offset += group.bytes.length
    }
    if (groups.length === 0) {
      throw blockSize(bytes, 0) > bytes.length && offset + bytes.length >= file.size
        ? truncated(file, file.size, `it ends inside the block that starts at ${offset}`)
        : corrupt(file, offset, 'no valid BGZF block starts there')
    }
    reading = read(offset)
    // The caller may stop before it needs these bytes. If it does not, the failure is thrown above.
    reading?.catch(() => {})
    yield* groups
  }
}

/** zlib names the block, and says what is wrong with it. */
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

function chunkOf(file: NamedFile, group: BlockGroup, bytes: Buffer | null): Chunk {
  if (!bytes) throw findDamage(file, group)
  return { bytes, offset: group.offset, end: group.offset + group.bytes.length }
}

async function* inflateHere(file: NamedFile, groups: AsyncIterable<BlockGroup>): AsyncGenerator<Chunk> {
  let room = Buffer.alloc(0)
  for await (const group of groups) {
    if (group.inflatedSize > room.length) room = Buffer.allocUnsafe(group.inflatedSize + LARGEST_BLOCK)
    const isIntact = inflateGroup(group.bytes, room)
    yield chunkOf(file, group, isIntact ? room.subarray(0, group.inflatedSize) : null)
  }
}

async function* inflateWithThread(file: NamedFile, groups: AsyncIterable<BlockGroup>): AsyncGenerator<Chunk> {
  const thread = InflateThread.borrow()
  const pending: BlockGroup[] = []
  const next = async (): Promise<Chunk> => {
    const group = pending.shift()!
    return chunkOf(file, group, await thread.take(group.inflatedSize))
  }
  try {
    for await (const group of groups) {
      pending.push({ ...group, bytes: thread.queue.add(group.bytes) })
      if (thread.queue.isFull) yield await next()
    }
    while (pending.length > 0) yield await next()
  } finally {
    thread.giveBack()
  }
}

export interface InflateOptions {
  /** The blocks that start in [from, to) are read. */
  from?: number
  to?: number
  /** Gives each block as a chunk of its own, for a caller that needs only the first few. */
  singly?: boolean
}

/** A chunk's bytes are overwritten once the next is asked for. */
export function inflateBlocks(
  file: OpenFile,
  { from = 0, to = file.size, singly = false }: InflateOptions = {},
): AsyncGenerator<Chunk> {
  const groups = blockGroups(file, from, to, singly ? 1 : GROUP_BYTES)
  const usesThread = !singly && to - from >= FEWEST_BYTES_FOR_THREAD && availableParallelism() > 1
  return usesThread ? inflateWithThread(file, groups) : inflateHere(file, groups)
}

// The structures of the HDF5 File Format Specification that the writer needs, each in its oldest version, which
// every reader knows and which has no checksum. Section numbers are the specification's.
import { ARRAY_TYPES, type ElementType } from './datasets.js'

/** Appends bytes to the file and returns their address. */
export type Append = (bytes: Uint8Array) => number

export interface Message {
  type: number
  body: Buffer
}

export interface StoredChunk {
  origin: number[]
  address: number
  size: number
}

export const SUPERBLOCK_BYTES = 96

const UNDEFINED_ADDRESS = Buffer.alloc(8, 0xff)
const CHILDREN_PER_NODE = 64
const SMALLEST_HEAP_BYTES = 4096
const USUAL_HEAP_BYTES = 1 << 16
const HEAP_HEADER_BYTES = 16
const STRING_REFERENCE_BYTES = 16

function unsigned(width: number, values: readonly number[]): Buffer {
  const bytes = Buffer.alloc(width * values.length)
  values.forEach((value, i) => bytes.writeUIntLE(value, i * width, Math.min(width, 6)))
  return bytes
}

const u8 = (...values: number[]): Buffer => unsigned(1, values)
const u16 = (...values: number[]): Buffer => unsigned(2, values)
const u32 = (...values: number[]): Buffer => unsigned(4, values)
const u64 = (...values: number[]): Buffer => unsigned(8, values)
const join = (...parts: Uint8Array[]): Buffer => Buffer.concat(parts)
const address = (at: number | null): Buffer => (at === null ? UNDEFINED_ADDRESS : u64(at))
const roundUp = (length: number): number => Math.ceil(length / 8) * 8
const padded = (bytes: Buffer): Buffer => Buffer.concat([bytes], roundUp(bytes.length))
const terminated = (text: string): Buffer => Buffer.from(`${text}\0`)

/** II.A, with the root group's entry (III.C). */
export function superblock(rootAddress: number, fileBytes: number): Buffer {
  return join(
    Buffer.from('\x89HDF\r\n\x1a\n', 'latin1'),
    u8(0, 0, 0, 0, 0, 8, 8, 0),
    u16(4, 16, 0, 0),
    ...[0, null, fileBytes, null].map(address),
    u64(0, rootAddress, 0, 0, 0),
  )
}

/** IV.A.1.a */
export function objectHeader(messages: readonly Message[]): Buffer {
  const body = Buffer.concat(
    messages.map(({ type, body }) => join(u16(type, roundUp(body.length), 0, 0), padded(body))),
  )
  return join(u16(1, messages.length), u32(1, body.length, 0), body)
}

const integerType = (bytes: number, signed: boolean): Buffer =>
  join(u8(0x10, signed ? 8 : 0, 0, 0), u32(bytes), u16(0, 8 * bytes))

function floatType(bytes: number, exponentBits: number): Buffer {
  const mantissaBits = 8 * bytes - 1 - exponentBits
  return join(
    u8(0x11, 0x20, 8 * bytes - 1, 0),
    u32(bytes),
    u16(0, 8 * bytes),
    u8(mantissaBits, exponentBits, 0, mantissaBits),
    u32(2 ** (exponentBits - 1) - 1),
  )
}

/** IV.A.2.d. `bool` is the enumeration that h5py reads as a boolean; `string` is UTF-8 of any length. */
const DATATYPES: Record<ElementType | 'string', Buffer> = {
  int8: integerType(1, true),
  uint8: integerType(1, false),
  int32: integerType(4, true),
  uint32: integerType(4, false),
  int64: integerType(8, true),
  float32: floatType(4, 8),
  float64: floatType(8, 11),
  bool: join(
    u8(0x18, 2, 0, 0),
    u32(1),
    integerType(1, true),
    padded(terminated('FALSE')),
    padded(terminated('TRUE')),
    u8(0, 1),
  ),
  string: join(u8(0x19, 1, 1, 0), u32(STRING_REFERENCE_BYTES), integerType(1, false)),
}

/** IV.A.2.b */
const dataspace = (shape: readonly number[]): Buffer => join(u8(1, shape.length, 0, 0), u32(0), u64(...shape))

export function shapeMessages(type: ElementType | 'string', shape: readonly number[]): Message[] {
  return [
    { type: 0x01, body: dataspace(shape) },
    { type: 0x03, body: DATATYPES[type] },
  ]
}

/** The fill value (IV.A.2.f) and layout (IV.A.2.i) of data stored in one piece. */
export function contiguousMessages(data: Uint8Array, append: Append): Message[] {
  return [
    { type: 0x05, body: join(u8(2, 2, 0, 1), u32(0)) },
    { type: 0x08, body: join(u8(3, 1), address(append(data)), u64(data.length)) },
  ]
}

/** The same for a dataset without cells. It is chunked, because `h5repack` cannot add a filter to it otherwise. */
export function emptyMessages(type: ElementType | 'string', shape: readonly number[]): Message[] {
  const cellBytes = type === 'string' ? STRING_REFERENCE_BYTES : ARRAY_TYPES[type].BYTES_PER_ELEMENT
  const sizes = [...shape.map(() => 1), cellBytes]
  return [
    { type: 0x05, body: join(u8(2, 3, 0, 1), u32(0)) },
    { type: 0x08, body: join(u8(3, 2, sizes.length), UNDEFINED_ADDRESS, u32(...sizes)) },
  ]
}

/**
 * IV.A.2.l, with gzip at level 1 as the only filter. The filter's name is optional, but libhdf5 adds it when it copies
 * a dataset, without making the message longer. A copy of a message that has no name therefore cannot be read.
 */
function deflatePipeline(): Buffer {
  const name = padded(terminated('deflate'))
  const header = join(u8(1, 1, 0, 0), u32(0))
  const [filterId, isOptional, parameterCount, level] = [1, 1, 1, 1]
  return join(header, u16(filterId, name.length, isOptional, parameterCount), name, padded(u32(level)))
}

/** The fill value, filter and layout of gzipped chunks. A chunk that is not stored reads as `background`. */
export function chunkedMessages(
  { type, box, background }: { type: ElementType; box: number[]; background: Buffer },
  chunks: readonly StoredChunk[],
  append: Append,
): Message[] {
  const sizes = [...box, ARRAY_TYPES[type].BYTES_PER_ELEMENT]
  return [
    { type: 0x05, body: join(u8(2, 3, 2, 1), u32(background.length), background) },
    { type: 0x0b, body: deflatePipeline() },
    {
      type: 0x08,
      body: join(u8(3, 2, sizes.length), address(chunkTree(chunks, sizes, append)), u32(...sizes)),
    },
  ]
}

/** III.A.1, built from the leaves up. A node's last key is the first of the next node. */
function chunkTree(chunks: readonly StoredChunk[], sizes: number[], append: Append): number | null {
  if (chunks.length === 0) return null
  const key = (size: number, origin: number[]): Buffer => join(u32(size, 0), u64(...origin))
  const lastOrigin = chunks.at(-1)!.origin
  const endKey = key(
    0,
    sizes.map((size, axis) => size + (lastOrigin[axis] ?? 0)),
  )
  const nodeBytes = 24 + CHILDREN_PER_NODE * (8 + endKey.length) + endKey.length
  let entries = chunks.map((chunk) => ({ key: key(chunk.size, [...chunk.origin, 0]), at: chunk.address }))
  for (let level = 0; level === 0 || entries.length > 1; level++) {
    const parents: typeof entries = []
    let at = append(new Uint8Array(0))
    for (let first = 0; first < entries.length; first += CHILDREN_PER_NODE, at += nodeBytes) {
      const children = entries.slice(first, first + CHILDREN_PER_NODE)
      const next = entries[first + CHILDREN_PER_NODE]
      const node = [
        Buffer.from('TREE'),
        u8(1, level),
        u16(children.length),
        address(first > 0 ? at - nodeBytes : null),
        address(next ? at + nodeBytes : null),
        ...children.flatMap((child) => [child.key, u64(child.at)]),
        next?.key ?? endKey,
      ]
      parents.push({ key: children[0]!.key, at: append(Buffer.concat(node, nodeBytes)) })
    }
    entries = parents
  }
  return entries[0]!.at
}

/** Stores strings in global heaps (III.E) and returns the references to them, which are the dataset's cells. */
export function storeStrings(strings: readonly string[], append: Append): Buffer {
  const references = Buffer.alloc(strings.length * STRING_REFERENCE_BYTES)
  const referenceFields = new DataView(references.buffer)
  const lengths = strings.map((text) => Buffer.byteLength(text))
  for (let next = 0; next < strings.length;) {
    let end = next
    let used = HEAP_HEADER_BYTES
    while (end < strings.length && used < USUAL_HEAP_BYTES)
      used += HEAP_HEADER_BYTES + roundUp(lengths[end++]!)
    const heap = Buffer.alloc(Math.max(SMALLEST_HEAP_BYTES, used + HEAP_HEADER_BYTES))
    const heapFields = new DataView(heap.buffer)
    const heapAddress = append(new Uint8Array(0))
    heap.write('GCOL\x01')
    heap.writeUIntLE(heap.length, 8, 6)
    for (let index = 1, at = HEAP_HEADER_BYTES; next < end; index++, next++) {
      const reference = next * STRING_REFERENCE_BYTES
      heapFields.setUint16(at, index, true)
      heapFields.setUint32(at + 8, lengths[next]!, true)
      heap.write(strings[next]!, at + HEAP_HEADER_BYTES)
      at += HEAP_HEADER_BYTES + roundUp(lengths[next]!)
      referenceFields.setUint32(reference, lengths[next]!, true)
      referenceFields.setUint32(reference + 4, heapAddress, true)
      referenceFields.setUint32(reference + 8, heapAddress / 2 ** 32, true)
      referenceFields.setUint32(reference + 12, index, true)
    }
    // Object 0 is the free space.
    heap.writeUInt32LE(heap.length - used, used + 8)
    append(heap)
  }
  return references
}

/** IV.A.2.m, for one value. */
export function attributeMessage(name: string, type: ElementType | 'string', value: Buffer): Message {
  const parts = [terminated(name), DATATYPES[type], dataspace([])]
  return { type: 0x0c, body: join(u16(1, ...parts.map((part) => part.length)), ...parts.map(padded), value) }
}

/** A group whose links are in its own header: IV.A.2.c, IV.A.2.k and IV.A.2.g. */
export function groupMessages(members: ReadonlyMap<string, number>): Message[] {
  const links = [...members].map(([name, at]) => ({
    type: 0x06,
    body: join(u8(1, 0x11, 1), u16(Buffer.byteLength(name)), Buffer.from(name), u64(at)),
  }))
  return [
    { type: 0x02, body: join(u8(0, 0), UNDEFINED_ADDRESS, UNDEFINED_ADDRESS) },
    { type: 0x0a, body: u8(0, 0) },
    ...links,
  ]
}

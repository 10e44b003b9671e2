import { type FileHandle, open } from 'node:fs/promises'
import { deserialize, serialize } from 'node:v8'
import { isSparse, slabPacker, slabsOf, unpackSlab } from './sparse-words.js'

// A bundle is the magic, the length of the outline, the outline, then each typed array's bytes. The outline is the
// value without those arrays, in V8's serialisation, which later Node versions are promised to read. A sparse array
// is its packed slabs, each after its length.
const MAGIC = Buffer.from('PMBUNDL2')
/** Such a bundle has no sparse arrays, and is otherwise the same. */
const EARLIER_MAGIC = Buffer.from('PMBUNDL1')
const LENGTH_BYTES = 4
const PREFIX_BYTES = MAGIC.length + LENGTH_BYTES
const LARGEST_TRANSFER = 2 ** 30
/** Smaller arrays stay in the outline: a read call each would cost more than the copy. */
const SMALLEST_SEPARATE_BYTES = 1 << 16

const ARRAY_TYPES = {
  Int8Array,
  Uint8Array,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
}
type ArrayName = keyof typeof ARRAY_TYPES

interface Outline {
  value: unknown
  arrays: { type: ArrayName; length: number; isSparse?: boolean }[]
}

/** A copy of plain objects and arrays in which `replace` may swap any object for something else. */
function rebuild(value: unknown, replace: (object: object) => unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  const replacement = replace(value)
  if (replacement !== undefined) return replacement
  if (Array.isArray(value)) return value.map((item) => rebuild(item, replace))
  if (Object.getPrototypeOf(value) !== Object.prototype) return value
  const copy: Record<string, unknown> = { ...value }
  for (const key in copy) if (typeof copy[key] === 'object') copy[key] = rebuild(copy[key], replace)
  return copy
}

function* transfers(view: ArrayBufferView): Generator<Uint8Array> {
  for (let done = 0; done < view.byteLength; done += LARGEST_TRANSFER) {
    yield new Uint8Array(
      view.buffer,
      view.byteOffset + done,
      Math.min(LARGEST_TRANSFER, view.byteLength - done),
    )
  }
}

async function fill(file: FileHandle, view: ArrayBufferView): Promise<void> {
  for (const bytes of transfers(view)) {
    for (let done = 0; done < bytes.length;) {
      const { bytesRead } = await file.read(bytes, done, bytes.length - done, null)
      if (bytesRead === 0) throw new Error('A stored intermediate result is cut short.')
      done += bytesRead
    }
  }
}

async function writeSparse(
  file: FileHandle,
  array: ArrayBufferView,
  pack: (slab: Int32Array) => Buffer,
): Promise<void> {
  for (const slab of slabsOf(array)) {
    const packed = pack(slab)
    const length = Buffer.alloc(LENGTH_BYTES)
    length.writeUInt32LE(packed.length)
    await file.writeFile(Buffer.concat([length, packed]))
  }
}

async function fillSparse(file: FileHandle, array: ArrayBufferView): Promise<void> {
  const length = Buffer.alloc(LENGTH_BYTES)
  for (const slab of slabsOf(array)) {
    await fill(file, length)
    const packed = Buffer.allocUnsafe(length.readUInt32LE())
    await fill(file, packed)
    unpackSlab(packed, slab)
  }
}

/** Writes plain data with typed arrays of any size, without copying them. */
export async function writeBundle(path: string, data: unknown): Promise<void> {
  const views = new Map<ArrayBufferView, number>()
  const arrays: Outline['arrays'] = []
  const value = rebuild(data, (object) => {
    if (!ArrayBuffer.isView(object) || object.byteLength < SMALLEST_SEPARATE_BYTES) return undefined
    const array = object as Uint8Array
    if (!views.has(array))
      views.set(
        array,
        arrays.push({ type: array[Symbol.toStringTag], length: array.length, isSparse: isSparse(array) }) - 1,
      )
    return { $array: views.get(array) }
  })
  const outline = serialize({ value, arrays } satisfies Outline)
  const prefix = Buffer.alloc(PREFIX_BYTES, MAGIC)
  prefix.writeUInt32LE(outline.length, MAGIC.length)
  const file = await open(path, 'w')
  try {
    const pack = slabPacker()
    await file.writeFile(prefix)
    await file.writeFile(outline)
    for (const [view, place] of views) {
      if (arrays[place]!.isSparse) await writeSparse(file, view, pack)
      else for (const bytes of transfers(view)) await file.writeFile(bytes)
    }
  } finally {
    await file.close()
  }
}

export async function readBundle<Value>(path: string): Promise<Value> {
  const file = await open(path)
  try {
    const prefix = Buffer.alloc(PREFIX_BYTES)
    await fill(file, prefix)
    if (![MAGIC, EARLIER_MAGIC].some((magic) => prefix.subarray(0, magic.length).equals(magic)))
      throw new Error('A stored intermediate result is damaged.')
    const serialized = Buffer.alloc(prefix.readUInt32LE(MAGIC.length))
    await fill(file, serialized)
    const outline = deserialize(serialized) as Outline
    const arrays = outline.arrays.map(({ type, length }) => new ARRAY_TYPES[type](length))
    for (const [place, array] of arrays.entries())
      await (outline.arrays[place]!.isSparse ? fillSparse : fill)(file, array)
    return rebuild(outline.value, (object) =>
      '$array' in object ? arrays[object.$array as number] : undefined,
    ) as Value
  } finally {
    await file.close()
  }
}

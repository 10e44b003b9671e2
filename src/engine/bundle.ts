import { type FileHandle, open } from 'node:fs/promises'
import { deserialize, serialize } from 'node:v8'

// A bundle is the magic, the length of the outline, the outline, then each typed array's bytes. The outline is the
// value without those arrays, in V8's serialisation, which later Node versions are promised to read.
const MAGIC = Buffer.from('PMBUNDL1')
const PREFIX_BYTES = MAGIC.length + 4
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
  arrays: { type: ArrayName; length: number }[]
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

/** Writes plain data with typed arrays of any size, without copying them. */
export async function writeBundle(path: string, data: unknown): Promise<void> {
  const views = new Map<ArrayBufferView, number>()
  const arrays: Outline['arrays'] = []
  const value = rebuild(data, (object) => {
    if (!ArrayBuffer.isView(object) || object.byteLength < SMALLEST_SEPARATE_BYTES) return undefined
    const array = object as Uint8Array
    if (!views.has(array))
      views.set(array, arrays.push({ type: array[Symbol.toStringTag], length: array.length }) - 1)
    return { $array: views.get(array) }
  })
  const outline = serialize({ value, arrays } satisfies Outline)
  const prefix = Buffer.alloc(PREFIX_BYTES, MAGIC)
  prefix.writeUInt32LE(outline.length, MAGIC.length)
  const file = await open(path, 'w')
  try {
    for (const view of [prefix, outline, ...views.keys()]) {
      for (const bytes of transfers(view)) await file.writeFile(bytes)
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
    if (!prefix.subarray(0, MAGIC.length).equals(MAGIC))
      throw new Error('A stored intermediate result is damaged.')
    const serialized = Buffer.alloc(prefix.readUInt32LE(MAGIC.length))
    await fill(file, serialized)
    const outline = deserialize(serialized) as Outline
    const arrays = outline.arrays.map(({ type, length }) => new ARRAY_TYPES[type](length))
    for (const array of arrays) await fill(file, array)
    return rebuild(outline.value, (object) =>
      '$array' in object ? arrays[object.$array as number] : undefined,
    ) as Value
  } finally {
    await file.close()
  }
}

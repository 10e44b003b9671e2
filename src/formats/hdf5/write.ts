// Every file is written here, not through h5wasm, which only reads them. Measured: it takes 0.25 s to load
// and 1.6 s to gzip a library's counts, and it cannot set a fill value, so every NaN of a genome would be written.
import { closeSync, openSync, writeSync } from 'node:fs'
import { deflateSync } from 'node:zlib'
import {
  ARRAY_TYPES,
  type Attributes,
  blockShape,
  blocksOf,
  bytesOf,
  cellCount,
  type ChunkedDataset,
  type Dataset,
  type ElementType,
  type GroupWriter,
  typedValues,
} from './datasets.js'
import { deflateRuns, wordsToDeflate } from './deflate-runs.js'
import {
  type Append,
  attributeMessage,
  chunkedMessages,
  contiguousMessages,
  emptyMessages,
  groupMessages,
  type Message,
  objectHeader,
  shapeMessages,
  type StoredChunk,
  storeStrings,
  SUPERBLOCK_BYTES,
  superblock,
} from './structures.js'

function storeChunks(dataset: ChunkedDataset, append: Append): Message[] {
  const { type, shape, background } = dataset
  const box = blockShape(shape, dataset.chunkCells)
  const Cells = ARRAY_TYPES[type]
  const count = cellCount(box)
  const words = Cells.BYTES_PER_ELEMENT === 4 ? wordsToDeflate(count) : null
  const cells = (words ? new Cells(words.buffer, words.byteOffset, count) : new Cells(count)).fill(background)
  const chunks: StoredChunk[] = []
  for (const { start, length, origin } of blocksOf(shape, box, dataset.nextCell)) {
    if (!dataset.fill(cells.subarray(0, length), start)) continue
    const packed = words ? deflateRuns(words) : deflateSync(cells, { level: 1 })
    chunks.push({ origin, address: append(packed), size: packed.length })
    cells.fill(background)
  }
  return chunkedMessages({ type, box, background: bytesOf(typedValues(type, [background])) }, chunks, append)
}

function storeWhole(type: ElementType | 'string', shape: number[], data: Buffer, append: Append): Message[] {
  const storage = data.length > 0 ? contiguousMessages(data, append) : emptyMessages(type, shape)
  return [...shapeMessages(type, shape), ...storage]
}

function storeDataset(dataset: Dataset, append: Append): Message[] {
  if ('strings' in dataset)
    return storeWhole('string', [dataset.strings.length], storeStrings(dataset.strings, append), append)
  if ('fill' in dataset)
    return [...shapeMessages(dataset.type, dataset.shape), ...storeChunks(dataset, append)]
  const { type, values, shape = [values.length] } = dataset
  if (cellCount(shape) !== values.length) throw new Error('A dataset does not have the cells of its shape.')
  return storeWhole(type, shape, bytesOf(typedValues(type, values)), append)
}

class NewGroup implements GroupWriter {
  readonly #addresses = new Map<string, number>()
  readonly #groups = new Map<string, NewGroup>()
  readonly #attributes: Attributes = {}

  constructor(private readonly append: Append) {}

  add(name: string, dataset: Dataset): void {
    this.#claim(name)
    this.#addresses.set(name, this.append(objectHeader(storeDataset(dataset, this.append))))
  }

  setAttributes(attributes: Attributes): void {
    Object.assign(this.#attributes, attributes)
  }

  group(name: string): GroupWriter {
    if (!this.#groups.has(name)) {
      this.#claim(name)
      this.#groups.set(name, new NewGroup(this.append))
    }
    return this.#groups.get(name)!
  }

  /** Writes the group's header, after those of the groups inside it, and returns its address. */
  finish(): number {
    for (const [name, group] of this.#groups) this.#addresses.set(name, group.finish())
    const attributes = Object.entries(this.#attributes).map(([name, value]) =>
      typeof value === 'string'
        ? attributeMessage(name, 'string', storeStrings([value], this.append))
        : attributeMessage(name, 'float64', bytesOf(Float64Array.of(value))),
    )
    return this.append(objectHeader([...groupMessages(this.#addresses), ...attributes]))
  }

  #claim(name: string): void {
    if (/^\.?$|[/\0]/.test(name) || this.#addresses.has(name) || this.#groups.has(name)) {
      throw new Error(`${JSON.stringify(name)} cannot be a new name in an HDF5 group.`)
    }
  }
}

function writeAt(descriptor: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length;) {
    done += writeSync(descriptor, bytes, done, Math.min(bytes.length - done, 2 ** 30), position + done)
  }
}

/** Writes a new file. Each dataset goes to the disk as `write` adds it. */
export async function writeHdf5(
  path: string,
  write: (root: GroupWriter) => void | Promise<void>,
): Promise<void> {
  const descriptor = openSync(path, 'w')
  let end = SUPERBLOCK_BYTES
  const root = new NewGroup((bytes) => {
    writeAt(descriptor, bytes, end)
    end += bytes.length
    return end - bytes.length
  })
  try {
    await write(root)
    const rootAddress = root.finish()
    writeAt(descriptor, superblock(rootAddress, end), 0)
  } finally {
    closeSync(descriptor)
  }
}

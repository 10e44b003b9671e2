// The file in which the parts of a large count or profile wait. It is private to one version of Probemill.
import { closeSync, openSync, readSync, writeSync } from 'node:fs'
import { IN_MEMORY, type Picking, type Shelf } from '../core/parts.js'
import type { ReferenceList } from '../core/references.js'
import type { Column, Segment, Tracks } from '../core/tracks.js'

const COLUMN_TYPES = { Uint8Array, Int32Array, Uint32Array, Float64Array }

// Most numbers are small counts or missing, and take one byte. The others follow in full. Unlike zlib, this costs
// about as much as a copy.
const MISSING = 254
const IN_FULL = 255
const SMALL_NUMBERS = Float64Array.from({ length: IN_FULL }, (_, code) => (code === MISSING ? NaN : code))
const SEGMENT_FIELDS = 4
const LARGEST_TRANSFER = 2 ** 30

type StorableColumn = Exclude<Column, Float32Array>

/** A value with the place of each column in the column's stead. It is plain data. */
export type ShelfPlace = object

interface StoredColumn {
  $column: keyof typeof COLUMN_TYPES
  length: number
  inFull: number
  at: number
}

interface StoredTracks extends Omit<Tracks, 'references' | 'segments'> {
  $segments: Int32Array
}

const padded = (bytes: number): number => Math.ceil(bytes / 8) * 8

// Both return how many numbers they put in `inFull`.

function packCounts(column: Int32Array | Uint32Array, codes: Uint8Array, inFull: Float64Array): number {
  let count = 0
  for (let i = 0; i < column.length; i++) {
    const value = column[i]!
    if (value >= 0 && value < MISSING) codes[i] = value
    else {
      codes[i] = IN_FULL
      inFull[count++] = value
    }
  }
  return count
}

function packNumbers(column: Float64Array, codes: Uint8Array, inFull: Float64Array): number {
  // The sign bit tells −0 from 0.
  const words = new Int32Array(column.buffer, column.byteOffset, 2 * column.length)
  let count = 0
  for (let i = 0; i < column.length; i++) {
    const value = column[i]!
    if (value < MISSING && words[2 * i + 1]! >= 0 && (value | 0) === value) codes[i] = value | 0
    else if (Number.isNaN(value)) codes[i] = MISSING
    else {
      codes[i] = IN_FULL
      inFull[count++] = value
    }
  }
  return count
}

function unpackNumbers(codes: Uint8Array, inFull: Float64Array): Float64Array {
  // Every cell is set, so the memory need not be cleared first.
  const column = new Float64Array(Buffer.allocUnsafeSlow(8 * codes.length).buffer)
  for (let i = 0, next = 0; i < codes.length; i++) {
    const code = codes[i]!
    column[i] = code === IN_FULL ? inFull[next++]! : SMALL_NUMBERS[code]!
  }
  return column
}

function unpack(type: StoredColumn['$column'], codes: Uint8Array, inFull: Float64Array): Column {
  if (type === 'Float64Array') return unpackNumbers(codes, inFull)
  const column = new COLUMN_TYPES[type](codes)
  for (let i = 0, next = 0; next < inFull.length; i++) if (codes[i] === IN_FULL) column[i] = inFull[next++]!
  return column
}

function flatSegments(segments: readonly Segment[]): Int32Array {
  const flat = new Int32Array(SEGMENT_FIELDS * segments.length)
  segments.forEach(({ reference, strand, start, end }, index) =>
    flat.set([reference, Number(strand === '-'), start, end], SEGMENT_FIELDS * index),
  )
  return flat
}

function segmentsOf(flat: Int32Array): Segment[] {
  const segments: Segment[] = []
  for (let at = 0, offset = 0; at < flat.length; at += SEGMENT_FIELDS) {
    const start = flat[at + 2]!
    const end = flat[at + 3]!
    segments.push({ reference: flat[at]!, strand: flat[at + 1] ? '-' : '+', start, end, offset })
    offset += end - start
  }
  return segments
}

function mapFields(object: object, change: (value: unknown) => unknown): object {
  return Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]))
}

/** Holds plain objects of columns and tracks. Their references are not stored, so all must have `references`. */
export class ShelfFile {
  private size = 0
  private buffer = new ArrayBuffer(0)

  constructor(
    private readonly path: string,
    private references?: ReferenceList,
  ) {}

  readonly shelf: Shelf = (value) =>
    typeof value === 'object' && value !== null ? this.loaderOf(this.put(value)) : IN_MEMORY(value)

  put(value: object): ShelfPlace {
    const descriptor = openSync(this.path, 'a')
    try {
      return this.store(descriptor, value) as ShelfPlace
    } finally {
      closeSync(descriptor)
    }
  }

  loaderOf<Value>(place: ShelfPlace): Picking<Value> {
    const pick = <Piece>(choose: (value: Value) => Piece): Piece => {
      const descriptor = openSync(this.path, 'r')
      try {
        return this.restore(descriptor, choose(place as Value)) as Piece
      } finally {
        closeSync(descriptor)
      }
    }
    return Object.assign(() => pick((value) => value), { pick })
  }

  private store(descriptor: number, value: unknown): unknown {
    if (ArrayBuffer.isView(value)) return this.writeColumn(descriptor, value as StorableColumn)
    if (typeof value !== 'object' || value === null) return value
    if (!('segments' in value)) return mapFields(value, (field) => this.store(descriptor, field))
    const { references, segments, ...rest } = value as Tracks
    this.references ??= references
    return this.store(descriptor, { ...rest, $segments: flatSegments(segments) } satisfies StoredTracks)
  }

  private restore(descriptor: number, place: unknown): unknown {
    if (typeof place !== 'object' || place === null) return place
    if ('$column' in place) return this.readColumn(descriptor, place as StoredColumn)
    const value = mapFields(place, (field) => this.restore(descriptor, field))
    if (!('$segments' in value)) return value
    const { $segments, ...rest } = value as StoredTracks
    return { references: this.references!, segments: segmentsOf($segments), ...rest } satisfies Tracks
  }

  private writeColumn(descriptor: number, column: StorableColumn): StoredColumn {
    const { length } = column
    const buffer = this.room(padded(length) + 8 * length)
    const codes = new Uint8Array(buffer, 0, length)
    const numbers = new Float64Array(buffer, padded(length), length)
    let inFull = 0
    if (column instanceof Uint8Array) codes.set(column)
    else if (column instanceof Float64Array) inFull = packNumbers(column, codes, numbers)
    else inFull = packCounts(column, codes, numbers)
    const bytes = new Uint8Array(buffer, 0, padded(length) + 8 * inFull).fill(0, length, padded(length))
    for (let done = 0; done < bytes.length;)
      done += writeSync(descriptor, bytes, done, Math.min(bytes.length - done, LARGEST_TRANSFER))
    const at = this.size
    this.size += bytes.length
    return { $column: column[Symbol.toStringTag], length, inFull, at }
  }

  private readColumn(descriptor: number, { $column: type, length, inFull, at }: StoredColumn): Column {
    const size = padded(length) + 8 * inFull
    const buffer = this.room(size)
    for (let done = 0; done < size;) {
      const read = readSync(
        descriptor,
        new Uint8Array(buffer),
        done,
        Math.min(size - done, LARGEST_TRANSFER),
        at + done,
      )
      if (read === 0) throw new Error('A stored intermediate result is cut short.')
      done += read
    }
    return unpack(type, new Uint8Array(buffer, 0, length), new Float64Array(buffer, padded(length), inFull))
  }

  private room(bytes: number): ArrayBuffer {
    if (bytes > this.buffer.byteLength) this.buffer = new ArrayBuffer(bytes)
    return this.buffer
  }
}

// Rows of 32-bit words: hashing them, finding them by key, and keeping them on disk.
import { appendFileSync, closeSync, openSync, readSync, rmSync } from 'node:fs'

export const PARTS = 256
const BUFFERED_ROWS = 1024

export function mixed(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1)
  return product ^ (product >>> 15)
}

export function hashWords(words: Int32Array, at: number, count: number, seed: number): number {
  let hash = seed
  for (let i = at; i < at + count; i++) hash = mixed(hash, words[i]!)
  return mixed(hash, count)
}

/** For a few words this is several times quicker than `set` with a `subarray`. */
export function copyWords(from: Int32Array, at: number, to: Int32Array, toAt: number, count: number): void {
  for (let i = 0; i < count; i++) to[toAt + i] = from[at + i]!
}

export function powerOfTwoAbove(count: number): number {
  return 2 ** (32 - Math.clz32(count))
}

export class BitSet {
  private readonly words: Int32Array
  private readonly mask: number

  /** `size` is a power of two. A larger index wraps around, so a hash may be one. */
  constructor(size: number) {
    this.words = new Int32Array(Math.ceil(size / 32))
    this.mask = size - 1
  }

  add(index: number): void {
    this.words[(index & this.mask) >>> 5]! |= 1 << (index & this.mask)
  }

  has(index: number): boolean {
    return (this.words[(index & this.mask) >>> 5]! & (1 << (index & this.mask))) !== 0
  }
}

/** Rows that are found by their first words. Capacity that is not used takes little memory, since its pages stay untouched. */
export class RowTable {
  readonly words: Int32Array
  size = 0
  /** Each is a row's number plus one, or 0. */
  private readonly slots: Int32Array

  constructor(
    private readonly keyWords: number,
    readonly width: number,
    capacity: number,
  ) {
    this.words = new Int32Array(capacity * width)
    this.slots = new Int32Array(powerOfTwoAbove(1.5 * capacity))
  }

  /** The number of the row with this key, or -1. */
  find(key: Int32Array, at: number): number {
    return this.slots[this.slotOf(key, at)]! - 1
  }

  /** A row that is added has zeros after its key. */
  findOrAdd(key: Int32Array, at: number): number {
    const slot = this.slotOf(key, at)
    if (this.slots[slot] === 0) {
      copyWords(key, at, this.words, this.size * this.width, this.keyWords)
      this.slots[slot] = ++this.size
    }
    return this.slots[slot]! - 1
  }

  private slotOf(key: Int32Array, at: number): number {
    const { slots, words, keyWords, width } = this
    const mask = slots.length - 1
    for (let slot = hashWords(key, at, keyWords, 1) & mask; ; slot = (slot + 1) & mask) {
      const start = (slots[slot]! - 1) * width
      if (start < 0) return slot
      let same = 0
      while (same < keyWords && words[start + same] === key[at + same]) same++
      if (same === keyWords) return slot
    }
  }
}

/** Rows dealt into parts by a hash. All but the last few of each part wait in a file. */
export class Spool {
  private readonly buffers: (Int32Array | undefined)[] = Array.from({ length: PARTS })
  private readonly counts = new Int32Array(PARTS)

  constructor(
    private readonly path: string,
    private readonly width: number,
    private readonly bufferedRows = BUFFERED_ROWS,
  ) {}

  add(hash: number, row: Int32Array, at: number): void {
    const { width, bufferedRows } = this
    const part = hash & (PARTS - 1)
    const buffer = (this.buffers[part] ??= new Int32Array(bufferedRows * width))
    const index = this.counts[part]!++ % bufferedRows
    copyWords(row, at, buffer, index * width, width)
    if (index === bufferedRows - 1) appendFileSync(`${this.path}-${part}`, new Uint8Array(buffer.buffer))
  }

  sizeOf(part: number): number {
    return this.counts[part]!
  }

  /** Visits a part's rows. The array is reused. */
  forEach(part: number, visit: (rows: Int32Array, at: number) => void): void {
    const { width, bufferedRows } = this
    const visitRows = (rows: Int32Array, count: number): void => {
      for (let row = 0; row < count; row++) visit(rows, row * width)
    }
    const count = this.counts[part]!
    if (count >= bufferedRows) {
      const rows = new Int32Array(bufferedRows * width)
      const descriptor = openSync(`${this.path}-${part}`, 'r')
      try {
        for (let left = count; left >= bufferedRows; left -= bufferedRows) {
          if (readSync(descriptor, rows) < rows.byteLength) throw new Error('A scratch file has shrunk.')
          visitRows(rows, bufferedRows)
        }
      } finally {
        closeSync(descriptor)
      }
    }
    if (count > 0) visitRows(this.buffers[part]!, count % bufferedRows)
  }

  discard(part: number): void {
    if (this.counts[part]! >= this.bufferedRows) rmSync(`${this.path}-${part}`)
    this.buffers[part] = undefined
    this.counts[part] = 0
  }
}

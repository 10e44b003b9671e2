// All that a slice needs is allocated as it goes, and dropped at once when the next slice starts.
import { Fault, refuse } from './host'

/** Loops read and write whole vectors, and so may touch this many bytes after what they were asked for. */
const SLACK_BYTES: usize = 64

export const RANS_TABLE_BYTES: usize = 256 * 4096 * 4
export const PAGE_SLOT_BYTES: usize = 16 + 256

// These come first in the heap and outlast a slice.
export const RANS_TABLE: usize = (__heap_base + 127) & ~63
export const REFERENCE_PAGES: usize = RANS_TABLE + RANS_TABLE_BYTES

/** A power of two. */
export let pageSlots: usize = 1
let bytesLeft: u64 = 0

/** For before the first slice. */
export function setPageSlots(count: usize): void {
  pageSlots = count
}

export function resetArena(mostBytes: u32): void {
  heap.reset()
  heap.alloc(REFERENCE_PAGES + pageSlots * PAGE_SLOT_BYTES - __heap_base)
  bytesLeft = mostBytes
}

/** Counts against the slice's limit. An encoding may need no bits for a value, so the input's size bounds nothing. */
export function spend(bytes: u64): void {
  if (bytes > bytesLeft) refuse(Fault.LargeSlice)
  bytesLeft -= bytes
}

/** For sizes that the host has checked. */
export function allocate(bytes: usize): usize {
  return heap.alloc(bytes + SLACK_BYTES)
}

/** For sizes that come from the file. */
export function allocateWithinLimit(bytes: u64): usize {
  spend(bytes + SLACK_BYTES)
  return allocate(<usize>bytes)
}

/** Short copies. `memory.copy` leaves WebAssembly, which costs more than copying a read. */
export class Bytes {
  /** May write up to 16 bytes more than `count`. */
  @inline
  static copy(to: usize, from: usize, count: usize): void {
    let done: usize = 0
    do {
      v128.store(to + done, v128.load(from + done))
      done += 16
    } while (done < count)
  }
}

/** Bytes that are appended to. `start` changes when it grows. */
export class ByteList {
  start: usize = allocate(0)
  size: usize = 0
  private capacity: usize = 0

  /** Returns the address of the first of `count` new bytes. */
  @inline
  extend(count: usize): usize {
    const first = this.size
    if (count > this.capacity - first) this.grow(<u64>first + count)
    this.size = first + count
    return this.start + first
  }

  @inline
  append(from: usize, count: usize): void {
    const to = this.extend(count)
    Bytes.copy(to, from, count)
  }

  private grow(needed: u64): void {
    const capacity = max(needed, min(2 * needed, <u64>this.capacity + bytesLeft / 2))
    spend(capacity - this.capacity)
    const larger = allocate(<usize>capacity)
    memory.copy(larger, this.start, this.size)
    this.start = larger
    this.capacity = <usize>capacity
  }
}

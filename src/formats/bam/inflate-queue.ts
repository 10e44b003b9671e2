import { LARGEST_BLOCK } from './block.js'
import { copyBytes, inflateGroup } from './inflater.js'

/** A group of blocks ends with the one that takes it to this size. */
export const GROUP_BYTES = 1 << 19
const GROUP_ROOM = GROUP_BYTES + LARGEST_BLOCK
/** A power of two, so that the counts of groups may wrap. */
const SLOTS = 8

// The words that both threads see: two counts of groups, and then two words for each slot.
const ADDED = 0
const CLAIMED = 1
const STATES = 2
const LENGTHS = STATES + SLOTS
const WORDS = LENGTHS + SLOTS

const PENDING = 0
const INFLATED = 1
const DAMAGED = 2

/**
 * Groups of BGZF blocks in shared memory. One thread adds them and takes them in order. Any thread inflates them, so
 * the work is shared out however fast the taker is.
 */
export class InflateQueue {
  private readonly words: Int32Array
  private taken = 0
  /** One copy streams a group into the taker's cache, where stepping from record to record would wait for each. */
  private own: Buffer | undefined

  constructor(readonly memory = new SharedArrayBuffer(2 * SLOTS * GROUP_ROOM + 4 * WORDS)) {
    this.words = new Int32Array(memory, 2 * SLOTS * GROUP_ROOM)
  }

  get isFull(): boolean {
    return ((this.words[ADDED]! - this.taken) | 0) === SLOTS
  }

  get isEmpty(): boolean {
    return this.words[ADDED] === this.taken
  }

  /** Whether the oldest group can be taken. */
  get isReady(): boolean {
    return Atomics.load(this.words, STATES + (this.taken & (SLOTS - 1))) !== PENDING
  }

  /** Returns the queue's own copy of the blocks. */
  add(blocks: Buffer): Buffer {
    const { words } = this
    const slot = words[ADDED]! & (SLOTS - 1)
    words[STATES + slot] = PENDING
    words[LENGTHS + slot] = blocks.length
    const copy = copyBytes(blocks, this.blocksIn(slot))
    const added = Atomics.add(words, ADDED, 1) + 1
    // Waking a thread is costly, so it is left asleep until it has several groups to do.
    if (((added - Atomics.load(words, CLAIMED)) | 0) >= SLOTS / 2) Atomics.notify(words, ADDED)
    return copy
  }

  /** The oldest group's `size` bytes, or null if it is damaged. They are valid until the next call. */
  take(size: number): Buffer | null {
    const slot = this.taken & (SLOTS - 1)
    this.taken = (this.taken + 1) | 0
    return this.words[STATES + slot] === INFLATED
      ? copyBytes(this.roomOf(slot).subarray(0, size), (this.own ??= Buffer.allocUnsafe(GROUP_ROOM)))
      : null
  }

  /** Inflates the oldest group that no thread has claimed. Returns false if there is none. */
  inflateNext(): boolean {
    const { words } = this
    let group: number
    do {
      group = Atomics.load(words, CLAIMED)
      if (group === Atomics.load(words, ADDED)) return false
    } while (Atomics.compareExchange(words, CLAIMED, group, group + 1) !== group)
    const slot = group & (SLOTS - 1)
    const isIntact = inflateGroup(this.blocksIn(slot), this.roomOf(slot))
    Atomics.store(words, STATES + slot, isIntact ? INFLATED : DAMAGED)
    Atomics.notify(words, STATES + slot)
    return true
  }

  waitUntilAdded(): void {
    Atomics.wait(this.words, ADDED, Atomics.load(this.words, CLAIMED))
  }

  /** Returns false if the time ran out. */
  waitUntilReady(milliseconds: number): boolean {
    return (
      Atomics.wait(this.words, STATES + (this.taken & (SLOTS - 1)), PENDING, milliseconds) !== 'timed-out'
    )
  }

  private blocksIn(slot: number): Buffer {
    return Buffer.from(this.memory, slot * GROUP_ROOM, this.words[LENGTHS + slot])
  }

  private roomOf(slot: number): Buffer {
    return Buffer.from(this.memory, (SLOTS + slot) * GROUP_ROOM, GROUP_ROOM)
  }
}

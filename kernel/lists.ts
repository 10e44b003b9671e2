// Indexing is unchecked in the kernel, so every list makes room before it writes.

export function grown(values: StaticArray<i32>, length: i32): StaticArray<i32> {
  const larger = new StaticArray<i32>(max(length, 2 * values.length))
  memory.copy(changetype<usize>(larger), changetype<usize>(values), (<usize>values.length) << 2)
  return larger
}

export class WordList {
  words: StaticArray<i32> = new StaticArray<i32>(16)
  size: i32 = 0
  private capacity: i32 = 16

  /** Returns the index of the first of `count` new words. */
  @inline
  extend(count: i32): i32 {
    const first = this.size
    this.size = first + count
    if (this.size > this.capacity) this.grow()
    return first
  }

  @inline
  push(word: i32): void {
    const at = this.extend(1)
    this.words[at] = word
  }

  private grow(): void {
    this.words = grown(this.words, this.size)
    this.capacity = this.words.length
  }
}

export const MISMATCH = 0
export const DELETION = 1
export const INSERTION = 2
export const UNREFERENCED = 3
export const OTHER_BASE = 4

/** A difference from the reference. `ChangeList` in src/counting describes the fields. */
export class Change {
  kind: i32 = 0
  position: i32 = 0
  length: i32 = 0
  base: i32 = 0
  isGood: i32 = 0
  /** The read's base whose quality decides whether the change is good. For a deletion it is the next base on the 3' side. */
  readIndex: i32 = 0

  /** Rises along a list: an insertion comes before the base that follows it. */
  get order(): i64 {
    return 2 * <i64>this.position - i64(this.kind === INSERTION)
  }
}

const CHANGE_FIELDS = 6

export function nextChange(change: Change, steps: i32): Change {
  return changetype<Change>(changetype<usize>(change) + <usize>(4 * CHANGE_FIELDS * steps))
}

/** Keeps changes side by side in one block of memory. What `at` returns is valid until the next `push`. */
export class ChangeList {
  size: i32 = 0
  private words: StaticArray<i32> = new StaticArray<i32>(8 * CHANGE_FIELDS)
  private capacity: i32 = 8

  @inline
  at(i: i32): Change {
    return nextChange(changetype<Change>(this.words), i)
  }

  @inline
  push(kind: i32, position: i32, length: i32, base: i32): Change {
    this.reserve(1)
    const change = this.at(this.size++)
    change.kind = kind
    change.position = position
    change.length = length
    change.base = base
    return change
  }

  /** Makes room for `count` more, which can then be set through `at`. */
  @inline
  reserve(count: i32): void {
    if (this.size + count <= this.capacity) return
    this.capacity = max(2 * this.capacity, this.size + count)
    this.words = grown(this.words, this.capacity * CHANGE_FIELDS)
  }

  /** `change` must be another list's. */
  @inline
  pushCopy(change: Change, isGood: i32): void {
    this.push(change.kind, change.position, change.length, change.base).isGood = isGood
  }
}

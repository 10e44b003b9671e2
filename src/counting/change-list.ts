// kernel/lists.ts has the same numbers.
export const MISMATCH = 0
export const DELETION = 1
export const INSERTION = 2
/** A base read where the reference has no definite one: neither a match nor a mismatch. */
export const UNREFERENCED = 3

// The fields of the list and of each change in it. kernel/layout.ts has the same numbers.
const LIST_SIZE = 0
const LIST_ITEMS = 1
const CHANGE_KIND = 0
const CHANGE_POSITION = 1
const CHANGE_LENGTH = 2
const CHANGE_BASE = 3
const CHANGE_IS_GOOD = 4
const CHANGE_WORDS = 5

/** A reusable list of differences from the reference, in its order. Entries [0, size) are valid. */
export class ChangeList {
  size = 0
  kinds = new Int32Array(32)
  /** 0-based. A deletion has its first position here, and an insertion has the position of the base after it. */
  positions = new Int32Array(32)
  lengths = new Int32Array(32)
  /** The code of the base read, in the reference's orientation; for an insertion, of its 3'-most base. */
  bases = new Int32Array(32)
  /** 1 if its quality passes; for an insertion, that of the base before it. */
  isGood = new Int32Array(32)

  /** Takes the list that the kernel wrote at the index `list`. */
  read(words: Int32Array, list: number): void {
    const size = (this.size = words[list + LIST_SIZE]!)
    if (size > this.kinds.length) {
      for (const column of ['kinds', 'positions', 'lengths', 'bases', 'isGood'] as const)
        this[column] = new Int32Array(2 * size)
    }
    const { kinds, positions, lengths, bases, isGood } = this
    for (let i = 0, change = list + LIST_ITEMS; i < size; i++, change += CHANGE_WORDS) {
      kinds[i] = words[change + CHANGE_KIND]!
      positions[i] = words[change + CHANGE_POSITION]!
      lengths[i] = words[change + CHANGE_LENGTH]!
      bases[i] = words[change + CHANGE_BASE]!
      isGood[i] = words[change + CHANGE_IS_GOOD]!
    }
  }
}

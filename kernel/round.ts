import { AlignedRead, Fragment } from './aligned-read'
import {
  FRAGMENT_CONTENT_HASH,
  FRAGMENT_END,
  FRAGMENT_FIRST_READ,
  FRAGMENT_IS_PAIR,
  FRAGMENT_NAME_HASH,
  FRAGMENT_SECOND_READ,
  FRAGMENT_SERIAL,
  FRAGMENT_START,
  FRAGMENT_TRACK,
  FRAGMENT_WORDS,
  READ_END,
  READ_FLAG,
  READ_LENGTH,
  READ_START,
} from './layout'
import { WordList } from './lists'
import { FIRST_MATE } from './record'
import { Reason } from './record-filter'

function writeRead(read: AlignedRead, address: usize): void {
  store<i32>(address, read.flag, 4 * READ_FLAG)
  store<i32>(address, read.length, 4 * READ_LENGTH)
  store<i32>(address, read.start, 4 * READ_START)
  store<i32>(address, read.end, 4 * READ_END)
}

/** A round is the small group of fragments that the host visits next. It also counts the records that were dropped. */
export class Round {
  readonly fragments: Fragment[] = []
  count: i32 = 0
  maxEdits: i32 = 0
  /** How many records were dropped for each reason, in all rounds so far. */
  readonly dropped: StaticArray<u64> = new StaticArray<u64>(Reason.Kept)

  constructor(private readonly output: WordList) {}

  clear(): void {
    this.output.size = this.count = 0
  }

  @inline
  addSingle(read: AlignedRead, serial: u32): void {
    if (read.edits <= this.maxEdits) this.add(read, read, serial)
    else this.dropped[Reason.MaxEdits]++
  }

  addMates(one: AlignedRead, other: AlignedRead): void {
    const serial = min(one.serial, other.serial)
    // Mates that disagree on the RNA's strand cannot be one molecule.
    if (one.track === other.track && max(one.edits, other.edits) <= this.maxEdits) {
      this.add(one, other, serial)
    } else {
      this.addSingle(one, serial)
      this.addSingle(other, serial)
    }
  }

  /** A single read is passed as both `one` and `other`. */
  private add(one: AlignedRead, other: AlignedRead, serial: u32): void {
    if (this.count === this.fragments.length) this.fragments.push(new Fragment(one, other))
    const fragment = this.fragments[this.count++]
    const isInOrder = (one.flag & FIRST_MATE) !== 0
    const isPair = one !== other
    fragment.reference = one.track >> 1
    fragment.isMinus = (one.track & 1) === 1
    fragment.isPair = isPair
    const first = isInOrder ? one : other
    fragment.first = first
    fragment.second = isInOrder ? other : one
    const at = this.output.extend(FRAGMENT_WORDS)
    // Offsets that are constants of the store take no instructions.
    const address = changetype<usize>(this.output.words) + 4 * at
    store<i32>(address, serial, 4 * FRAGMENT_SERIAL)
    store<i32>(address, one.track, 4 * FRAGMENT_TRACK)
    store<i32>(address, i32(isPair), 4 * FRAGMENT_IS_PAIR)
    store<i32>(address, <i32>(one.name.low >> 32), 4 * FRAGMENT_NAME_HASH)
    store<i32>(address, one.contentHash + (isPair ? other.contentHash : 0), 4 * FRAGMENT_CONTENT_HASH)
    fragment.start = one.start
    fragment.end = one.end
    writeRead(first, address + 4 * FRAGMENT_FIRST_READ)
    if (isPair) {
      fragment.start = min(fragment.start, other.start)
      fragment.end = max(fragment.end, other.end)
      writeRead(fragment.second, address + 4 * FRAGMENT_SECOND_READ)
    }
    store<i32>(address, fragment.start, 4 * FRAGMENT_START)
    store<i32>(address, fragment.end, 4 * FRAGMENT_END)
  }
}

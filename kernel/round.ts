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

function writeRead(read: AlignedRead, words: StaticArray<i32>, at: i32): void {
  words[at + READ_FLAG] = read.flag
  words[at + READ_LENGTH] = read.length
  words[at + READ_START] = read.start
  words[at + READ_END] = read.end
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
    fragment.first = isInOrder ? one : other
    fragment.second = isInOrder ? other : one
    const at = this.output.extend(FRAGMENT_WORDS)
    const words = this.output.words
    words[at + FRAGMENT_SERIAL] = serial
    words[at + FRAGMENT_TRACK] = one.track
    words[at + FRAGMENT_START] = fragment.start
    words[at + FRAGMENT_END] = fragment.end
    words[at + FRAGMENT_IS_PAIR] = i32(isPair)
    writeRead(fragment.first, words, at + FRAGMENT_FIRST_READ)
    if (isPair) writeRead(fragment.second, words, at + FRAGMENT_SECOND_READ)
    words[at + FRAGMENT_NAME_HASH] = <i32>(one.name.low >> 32)
    words[at + FRAGMENT_CONTENT_HASH] = one.contentHash + (isPair ? other.contentHash : 0)
  }
}

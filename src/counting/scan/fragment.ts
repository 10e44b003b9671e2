import type { Kernel } from './kernel.js'

// The fields of a fragment and of its reads. kernel/layout.ts has the same numbers.
const FRAGMENT_SERIAL = 0
const FRAGMENT_TRACK = 1
const FRAGMENT_START = 2
const FRAGMENT_END = 3
const FRAGMENT_IS_PAIR = 4
const FRAGMENT_FIRST_READ = 5
const FRAGMENT_SECOND_READ = 9
const FRAGMENT_NAME_HASH = 13
const FRAGMENT_CONTENT_HASH = 14
export const FRAGMENT_WORDS = 15

const READ_FLAG = 0
const READ_LENGTH = 1
const READ_START = 2
const READ_END = 3

/** One record of a fragment. Positions are 0-based, and `end` is excluded. */
export class AlignedRead {
  constructor(
    private readonly fragment: FragmentCursor,
    private readonly firstWord: number,
  ) {}

  get flag(): number {
    return this.fragment.word(this.firstWord + READ_FLAG)
  }

  /** The length of the stored read, soft clips included. */
  get length(): number {
    return this.fragment.word(this.firstWord + READ_LENGTH)
  }

  get start(): number {
    return this.fragment.word(this.firstWord + READ_START)
  }

  get end(): number {
    return this.fragment.word(this.firstWord + READ_END)
  }
}

/** Moves over the fragments of one round of the kernel's output. */
export class FragmentCursor {
  words: Int32Array = new Int32Array(0)
  index = 0
  /** How many fragments the round has. */
  count = 0
  /** Read 1 of a pair, or the only read. */
  readonly first = new AlignedRead(this, FRAGMENT_FIRST_READ)
  private readonly mate = new AlignedRead(this, FRAGMENT_SECOND_READ)

  constructor(readonly kernel: Kernel) {}

  word(field: number): number {
    return this.words[this.index * FRAGMENT_WORDS + field]!
  }

  /** The record's number in the file. A pair has the number of its earlier record. */
  get serial(): number {
    return this.word(FRAGMENT_SERIAL) >>> 0
  }

  /** An index into the FASTA's references. */
  get reference(): number {
    return this.word(FRAGMENT_TRACK) >> 1
  }

  /** Whether the RNA lies on the `-` strand. */
  get isMinus(): boolean {
    return (this.word(FRAGMENT_TRACK) & 1) === 1
  }

  /** From the leftmost aligned position to just past the rightmost, before any trimming. */
  get start(): number {
    return this.word(FRAGMENT_START)
  }

  get end(): number {
    return this.word(FRAGMENT_END)
  }

  get records(): number {
    return 1 + this.word(FRAGMENT_IS_PAIR)
  }

  /**
   * The order in which `downsample` keeps fragments; it is set only with that option. It is a hash of the name and
   * then of the content, so that fragments of one name also rank the same in any record order.
   */
  get rank(): number {
    return (this.word(FRAGMENT_NAME_HASH) >>> 0) * 2 ** 21 + (this.word(FRAGMENT_CONTENT_HASH) >>> 11)
  }

  get second(): AlignedRead | null {
    return this.word(FRAGMENT_IS_PAIR) === 1 ? this.mate : null
  }
}

/** One molecule: a read, or two mates. It is valid only while it is visited, so a tally must copy what it keeps. */
export type Fragment = Readonly<Omit<FragmentCursor, 'words' | 'word' | 'count'>>

/** Takes each fragment once, in no promised order. It may return the reason for which it has no use for one. */
export interface FragmentVisitor {
  add(fragment: Fragment): string | void
  /** Does what `add` would for each fragment of a round, but faster. Only a visitor that has a use for all may have it. */
  addRound?(round: FragmentCursor): void
}

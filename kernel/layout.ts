// Where each field lies in the kernel's output, in 32-bit words. Each reader in src/counting repeats the numbers
// that it needs as constants of its own file, which V8 folds into the code as it does literals.

// A fragment, which `FragmentCursor` reads.
export const FRAGMENT_SERIAL = 0
export const FRAGMENT_TRACK = 1
export const FRAGMENT_START = 2
export const FRAGMENT_END = 3
export const FRAGMENT_IS_PAIR = 4
export const FRAGMENT_FIRST_READ = 5
export const FRAGMENT_SECOND_READ = 9
export const FRAGMENT_NAME_HASH = 13
export const FRAGMENT_CONTENT_HASH = 14
export const FRAGMENT_WORDS = 15

// One read of a fragment, which `AlignedRead` reads.
export const READ_FLAG = 0
export const READ_LENGTH = 1
export const READ_START = 2
export const READ_END = 3

// A list of any kind has its size, and then its items.
export const LIST_SIZE = 0
export const LIST_ITEMS = 1

// A round's events, which `EventTally` reads, are four lists: one for each kind of event, and the observed spans.
export const OBSERVED_LIST = 3
export const EVENT_LISTS = 4
/** The fragment's index in the round, which rises along a list. */
export const ITEM_FRAGMENT = 0
/** An event's position, or a span's start. */
export const ITEM_FIRST = 1
/** A deletion's length, the base that was read in any other event, or a span's end. */
export const ITEM_SECOND = 2
export const ITEM_WORDS = 3

// The planes of `EventSums`, which the class of that name in src/counting reads.
/** Differences: one more where an observed span starts, and one less where it ends. */
export const DEPTH_PLANE = 0
export const TERMINATION_PLANE = 1
/** A plane for each base that can be read. */
export const MISMATCH_PLANES = 2
export const INSERTION_PLANES = 6
/** A plane for each length, from 1 on. */
export const DELETION_PLANES = 10

// An item of a list of changes, which `ChangeList` reads.
export const CHANGE_KIND = 0
export const CHANGE_POSITION = 1
export const CHANGE_LENGTH = 2
export const CHANGE_BASE = 3
export const CHANGE_IS_GOOD = 4
export const CHANGE_WORDS = 5

// A read as it was aligned, which `SampleBuilder` reads. A list of its spans' bounds and one of differences follow.
export const CLIPPED_LEFT = 0
export const CLIPPED_RIGHT = 1
export const CLIP_WORDS = 2

// An item of a list of differences.
export const DIFFERENCE_KIND = 0
export const DIFFERENCE_POSITION = 1
export const DIFFERENCE_LENGTH = 2
export const DIFFERENCE_BASE = 3
export const DIFFERENCE_QUALITY = 4
export const DIFFERENCE_WORDS = 5

// The sums for one reference, in 64-bit floats, which `referenceFits` reads and `ReferenceFit` describes.
export const FIT_BASES = 0
export const FIT_MISMATCHES = 1
export const FIT_ONE_KIND = 2
export const FIT_FOREIGN_READS = 3
export const FIT_FOREIGN_BASES = 4
export const FIT_TRIED_READS = 5
export const FIT_SHIFT = 6
export const FIT_SHIFTED_READS = 7
export const FIT_FIELDS = 8

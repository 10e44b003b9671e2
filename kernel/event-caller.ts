import { Fragment } from './aligned-read'
import { ChangeList, DELETION, INSERTION, MISMATCH, nextChange, OTHER_BASE, WordList } from './lists'
import { Reference } from './reference'
import { Spans } from './spans'

const NO_EVENT = -1

export class EventRules {
  /** By kind of change, the longest that can be an event. */
  readonly longest: StaticArray<i32> = new StaticArray<i32>(4)
  collapse: i32 = 0
  /** Bit `code` is set for reference bases at which mismatches and deletions are not booked. */
  ignoredBases: i32 = 0
  filterMatches: bool = true
  filterInsertions: bool = true
  filterDeletions: bool = true
}

/** Decides which of a fragment's changes are events, and where each is booked. */
export class EventCaller {
  /** Rising. Their positions are where they are booked. */
  readonly events: ChangeList = new ChangeList()
  /** Places of events that are not counted, although the position would be. */
  readonly uncounted: Spans = new Spans()
  /** Places of events that are counted, although the position is poor. */
  readonly forced: Spans = new Spans()
  private readonly places: WordList = new WordList()

  constructor(
    private readonly rules: EventRules,
    private readonly fasta: Reference,
  ) {}

  // Kinds, qualities and distances follow no pattern, so the two loops below compute where they could branch.

  @inline
  call(changes: ChangeList, fragment: Fragment): void {
    const rules = this.rules
    const events = this.events
    const size = changes.size
    this.place(changes, fragment)
    events.size = this.uncounted.size = this.forced.size = 0
    events.reserve(size)
    const places = this.places.words
    const unfilteredKinds =
      (i32(!rules.filterInsertions) << INSERTION) | (i32(!rules.filterDeletions) << DELETION)
    const keepsPoorMatches = i32(!rules.filterMatches)
    const ignoresBases = rules.ignoredBases !== 1 << OTHER_BASE
    let event = events.at(0)
    for (let i = 0, change = changes.at(0); i < size; i++, change = nextChange(change, 1)) {
      const place = places[i]
      const kind = change.kind
      const isPlaced = i32(place !== NO_EVENT)
      let isCounted = isPlaced & (change.isGood | (unfilteredKinds >> kind))
      // A deletion at an ignored base is still counted, since its shares may fall elsewhere.
      if (ignoresBases && isCounted && kind === MISMATCH && this.isIgnored(fragment.reference, place))
        isCounted = 0
      const isObserved = isPlaced & (change.isGood | keepsPoorMatches)
      if (isCounted !== isObserved && kind !== INSERTION)
        (isCounted ? this.forced : this.uncounted).push(place, place + 1)
      event.kind = kind
      event.position = place
      event.length = change.length
      event.base = change.base
      event = nextChange(event, isCounted)
      events.size += isCounted
    }
  }

  isIgnored(reference: i32, position: i32): bool {
    return ((this.rules.ignoredBases >> this.fasta.baseAt(reference, position)) & 1) === 1
  }

  /** Walks from 3' to 5', and gives a place to each change that is far enough from the last one that got one. */
  @inline
  private place(changes: ChangeList, fragment: Fragment): void {
    const size = changes.size
    const isMinus = i32(fragment.isMinus)
    const step = 2 * isMinus - 1
    const longest = this.rules.longest
    const collapse = this.rules.collapse
    // Only an insertion can be booked off the reference.
    const end = longest[INSERTION] > 0 ? this.fasta.lengths[fragment.reference] : i32.MAX_VALUE
    this.places.size = 0
    this.places.extend(size)
    const places = this.places.words
    // Anchors times `step` rise along the walk on either strand.
    let nextAllowed = i64.MIN_VALUE
    let nextInRun = NO_EVENT
    for (let i = isMinus ? 0 : size - 1; <u32>i < <u32>size; i += step) {
      const change = changes.at(i)
      const kind = change.kind
      const position = change.position
      const isMismatch = i32(kind === MISMATCH)
      const isDeletion = i32(kind === DELETION)
      const isInsertion = i32(kind === INSERTION)
      // A deletion is booked at its 3' end, and an insertion at the base on its 5' side.
      const last = position + ((change.length - 1) & -(isDeletion & ~isMinus))
      const place = last - (isInsertion & ~isMinus)
      const anchor = <i64>((last - (isInsertion & isMinus)) * step)
      const isEvent =
        ~(isMismatch & i32(position === nextInRun)) &
        i32(change.length <= longest[kind]) &
        (isDeletion | i32(change.base !== OTHER_BASE)) &
        i32(<u32>place < <u32>end) &
        i32(anchor >= nextAllowed)
      nextInRun = select<i32>(position + step, NO_EVENT, isMismatch)
      nextAllowed = select<i64>(anchor + collapse, nextAllowed, isEvent)
      places[i] = select<i32>(place, NO_EVENT, isEvent)
    }
  }
}

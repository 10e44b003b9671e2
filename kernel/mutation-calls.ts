import { Fragment } from './aligned-read'
import { QualityRule } from './base-quality'
import { EventCaller, EventRules } from './event-caller'
import { EventLists } from './event-lists'
import { EventSums } from './event-sums'
import { LIST_ITEMS } from './layout'
import { ChangeList, DELETION, INSERTION, WordList } from './lists'
import { MateConsensus } from './mate-consensus'
import { Reference } from './reference'
import { Spans } from './spans'
import { Trimmer } from './trimming'

/** Which positions a fragment's vector has; `SEEN_POSITIONS` in src/counting names them. */
const COVERED = 0
const OBSERVED = 1

// Scratch sets. Each step writes to its own, so that none is read and written at once.
const firstGood = new Spans()
const secondGood = new Spans()
const joinedCovered = new Spans()
const joinedGood = new Spans()
const undisputedCovered = new Spans()
const undisputedGood = new Spans()
const counted = new Spans()
const widened = new Spans()
const hidden = new Spans()
const informative = new Spans()
const untrimmed = new ChangeList()
const consensus = new MateConsensus()

/** A fragment as mutation events and the positions that it observes. */
export class MutationCalls {
  /** Positions with a base or a deletion, of any quality, that are neither trimmed nor disputed by the mates. */
  private covered: Spans = joinedCovered
  private good: Spans = joinedGood
  /** Positions that count: a match, or the place of a mismatch or deletion among the events. */
  private observed: Spans = joinedGood
  private readonly caller: EventCaller

  constructor(
    private readonly quality: QualityRule,
    private readonly trimmer: Trimmer,
    private readonly rules: EventRules,
    fasta: Reference,
  ) {
    this.caller = new EventCaller(rules, fasta)
  }

  @inline
  addEvents(fragment: Fragment, index: i32, lists: EventLists): void {
    const events = this.call(fragment)
    lists.add(index, this.observed, events)
  }

  @inline
  sumEvents(fragment: Fragment, sums: EventSums): void {
    const events = this.call(fragment)
    sums.add(fragment, this.observed, events)
  }

  /** Writes two lists: the spans that are seen, and the positions in them that have an event, in rising order. */
  writeVector(fragment: Fragment, seenPositions: i32, output: WordList): void {
    const events = this.call(fragment)
    let seen = seenPositions === COVERED ? this.covered : this.observed
    if (seenPositions > OBSERVED)
      seen = informative.setToDifference(seen, this.hiddenBy(events, fragment.isMinus))
    seen.writeTo(output)
    const countAt = output.extend(LIST_ITEMS)
    for (let i = 0, last = -1; i < events.size; i++) {
      const position = events.at(i).position
      if (position === last || !seen.has(position)) continue
      if (events.at(i).kind !== DELETION || !this.caller.isIgnored(fragment.reference, position)) {
        output.push((last = position))
      }
    }
    output.words[countAt] = output.size - countAt - LIST_ITEMS
  }

  private call(fragment: Fragment): ChangeList {
    const caller = this.caller
    this.covered = fragment.first.covered
    this.good = this.quality.apply(fragment.first, firstGood)
    let changes = fragment.isPair ? this.merge(fragment) : fragment.first.changes
    if (this.trimmer.measure(fragment, this.covered)) changes = this.trim(changes, fragment.isMinus)
    if (fragment.isPair && consensus.disputed.size > 0) {
      this.covered = undisputedCovered.setToDifference(this.covered, consensus.disputed)
      this.good = undisputedGood.setToDifference(this.good, consensus.disputed)
    }
    this.observed = this.rules.filterMatches ? this.good : this.covered
    caller.call(changes, fragment)
    if (caller.uncounted.size + caller.forced.size > 0) {
      this.observed = widened.setToUnion(
        counted.setToDifference(this.observed, caller.uncounted),
        caller.forced,
      )
    }
    return caller.events
  }

  private merge(fragment: Fragment): ChangeList {
    const good = this.quality.apply(fragment.second, secondGood)
    consensus.merge(fragment.first, this.good, fragment.second, good)
    this.covered = joinedCovered.setToUnion(this.covered, fragment.second.covered)
    this.good = joinedGood.setToUnion(this.good, good)
    return consensus.changes
  }

  /** A deletion that reaches into the trimmed part is removed as a whole. */
  private trim(changes: ChangeList, isMinus: bool): ChangeList {
    let start = this.trimmer.start
    let end = this.trimmer.end
    untrimmed.size = 0
    for (let i = 0; i < changes.size; i++) {
      const change = changes.at(i)
      const from = change.position - i32(change.kind === INSERTION && !isMinus)
      const to = from + (change.kind === DELETION ? change.length : 1)
      if (from >= start && to <= end) untrimmed.pushCopy(change, change.isGood)
      else if (from < start && to > start) start = to
      else if (from < end && to > end) end = from
    }
    this.covered = joinedCovered.setToClipped(this.covered, start, end)
    this.good = joinedGood.setToClipped(this.good, start, end)
    return untrimmed
  }

  /** The positions just 5' of each event, where no other could have been called. */
  private hiddenBy(events: ChangeList, isMinus: bool): Spans {
    const reach = max(this.rules.collapse, 2) - 1
    hidden.size = 0
    for (let i = 0; i < events.size; i++) {
      const event = events.at(i)
      const width = event.kind === INSERTION ? reach - 1 : max(reach, event.length - 1)
      const start = isMinus ? event.position + 1 : event.position - width
      hidden.push(hidden.size > 0 ? max(start, hidden.bounds[hidden.size - 2]) : start, start + width)
    }
    return hidden
  }
}

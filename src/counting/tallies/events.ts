import { BASE_CODES, OTHER_BASE } from '../../core/bases.js'
import type { Interval, Sequences } from '../../core/references.js'
import type { KernelView } from '../calls/kernel-view.js'
import { eventCalls, ignoredBases, type MutationRules } from '../calls/mutation-calls.js'
import { DELETION, MISMATCH } from '../change-list.js'
import type { EventCounts } from '../../core/counts.js'
import type { EventRules } from '../options.js'
import type { Counters } from '../counters.js'
import { PositionSlots, type SavedPages } from '../position-slots.js'
import { ReferenceBases } from '../reference-bases.js'
import type { Fragment } from '../scan/fragment.js'
import { DeletionTally } from './deletion-tally.js'
import type { Tally } from './tally.js'

// The fields of a list in the kernel's output, and of an event. kernel/layout.ts has the same numbers.
const LIST_SIZE = 0
const LIST_ITEMS = 1
const EVENT_KIND = 0
const EVENT_POSITION = 1
const EVENT_LENGTH_OR_BASE = 2
const EVENT_WORDS = 3

function sumOfFour(values: Int32Array | Uint32Array, slot: number): number {
  return (values[4 * slot]! + values[4 * slot + 1]! + values[4 * slot + 2]! + values[4 * slot + 3]!) >>> 0
}

/** The deletions are not spread yet, since `informed` spreading needs the rates of the whole file. */
interface SavedEvents {
  hasObserved: boolean
  pages: SavedPages
  depth: Int32Array
  mismatches: Int32Array
  terminations: Int32Array
  insertions: Int32Array | null
  deletions: Int32Array
}

/** Counts the bases, deletions, insertions and terminations at every position. */
export class EventTally implements Tally<SavedEvents> {
  /** Whether any base has passed the quality filter and the trimming. */
  hasObserved = false
  private readonly calls: KernelView
  private readonly slots: PositionSlots
  /** Counts matches and mismatches together. The matches are found at the end, by taking the mismatches away. */
  private readonly depth: Counters
  private readonly mismatches: Counters
  private readonly terminations: Counters
  private insertions: Counters | null = null
  private readonly deletions: DeletionTally

  constructor(
    private readonly rules: MutationRules & EventRules,
    sequences: Sequences,
  ) {
    this.calls = eventCalls(rules, sequences)
    this.slots = new PositionSlots(sequences)
    this.depth = this.slots.newCounters()
    this.mismatches = this.slots.newCounters(4)
    this.terminations = this.slots.newCounters()
    this.deletions = new DeletionTally(this.slots, new ReferenceBases(sequences))
  }

  add(fragment: Fragment): void {
    const { slots, calls, depth } = this
    const { isMinus } = fragment
    const track = slots.track(fragment.reference, isMinus)
    const observedList = calls.locate(fragment)
    const { words } = calls
    const end5 = isMinus ? fragment.end - 1 : fragment.start
    const slot5 = slots.at(track, end5)
    this.terminations.raise(slot5)
    // Looking each slot up would take a third of the tally's time.
    const origin = slots.isContiguous ? slot5 - end5 : -1
    const boundCount = words[observedList + LIST_SIZE]!
    const firstBound = observedList + LIST_ITEMS
    const eventList = firstBound + boundCount
    if (boundCount !== 0) this.hasObserved = true
    if (origin >= 0) depth.addSpans(origin, words, firstBound, eventList)
    else {
      for (let bound = firstBound; bound < eventList; bound += 2)
        slots.addSpan(depth, track, words[bound]!, words[bound + 1]!)
    }
    this.addEvents(origin, track, words, eventList)
  }

  save(): SavedEvents {
    const { slots } = this
    return {
      hasObserved: this.hasObserved,
      pages: slots.savePages(),
      depth: slots.saveCounters(this.depth),
      mismatches: slots.saveCounters(this.mismatches),
      terminations: slots.saveCounters(this.terminations),
      insertions: this.insertions && slots.saveCounters(this.insertions),
      deletions: this.deletions.save(),
    }
  }

  merge(saved: SavedEvents): void {
    const { slots } = this
    const map = slots.mergePages(saved.pages)
    this.hasObserved ||= saved.hasObserved
    slots.mergeCounters(this.depth, saved.depth, map)
    slots.mergeCounters(this.mismatches, saved.mismatches, map)
    slots.mergeCounters(this.terminations, saved.terminations, map)
    if (saved.insertions)
      slots.mergeCounters((this.insertions ??= slots.newCounters(4)), saved.insertions, map)
    this.deletions.merge(saved.deletions, map)
  }

  finish(regions: readonly Interval[]): EventCounts {
    const { slots, rules } = this
    slots.accumulate(this.depth)
    const tracks = slots.layOut(regions)
    const mismatchRate = (slot: number): number =>
      sumOfFour(this.mismatches.values, slot) / (this.depth.values[slot]! >>> 0 || 1)
    const deletions = this.deletions.spread(tracks, {
      mode: rules.deletionSpread,
      ignoredBases: ignoredBases(rules),
      mismatchRate,
    })
    const depth = slots.columnOf(this.depth, tracks)
    const bases = slots.columnOf(this.mismatches, tracks)
    const { letters } = tracks
    for (let slot = 0; slot < letters.length; slot++) {
      const own = BASE_CODES[letters[slot]!]!
      if (own !== OTHER_BASE) bases[4 * slot + own] = depth[slot]! - sumOfFour(bases, slot)
    }
    const insertions = this.insertions ? slots.columnOf(this.insertions, tracks) : new Uint32Array(0)
    return { tracks, bases, deletions, insertions, terminations: slots.columnOf(this.terminations, tracks) }
  }

  /** `origin` is the slot of the track's position 0, or -1 if its slots do not follow one another. */
  private addEvents(origin: number, track: number, words: Int32Array, list: number): void {
    const { slots } = this
    let event = list + LIST_ITEMS
    for (let left = words[list + LIST_SIZE]!; left > 0; left--, event += EVENT_WORDS) {
      const kind = words[event + EVENT_KIND]!
      const position = words[event + EVENT_POSITION]!
      const lengthOrBase = words[event + EVENT_LENGTH_OR_BASE]!
      // An indel adds no depth, so only the lookup marks its page as touched.
      const slot = origin >= 0 && kind === MISMATCH ? origin + position : slots.at(track, position)
      if (kind === MISMATCH) this.mismatches.raise(4 * slot + lengthOrBase)
      else if (kind === DELETION) {
        this.depth.lower(slot)
        this.depth.raise(origin >= 0 ? slot + 1 : slots.at(track, position + 1))
        this.deletions.add(slot, lengthOrBase)
      } else (this.insertions ??= slots.newCounters(4)).raise(4 * slot + lengthOrBase)
    }
  }
}

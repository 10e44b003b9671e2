import { BASE_CODES, OTHER_BASE } from '../../core/bases.js'
import type { Interval, Sequences } from '../../core/references.js'
import type { KernelView } from '../calls/kernel-view.js'
import { eventCalls, ignoredBases, type MutationRules } from '../calls/mutation-calls.js'
import { DELETION, INSERTION, MISMATCH } from '../change-list.js'
import type { EventCounts } from '../../core/counts.js'
import type { EventRules } from '../options.js'
import type { Counters } from '../counters.js'
import { grown } from '../interval-list.js'
import { PositionSlots, type SavedCounters, type SavedPages, type SlotUse } from '../position-slots.js'
import type { Fragment, FragmentCursor } from '../scan/fragment.js'
import { DeletionTally } from './deletion-tally.js'
import {
  DELETION_PLANES,
  DEPTH_PLANE,
  EventSums,
  INSERTION_PLANES,
  MISMATCH_PLANES,
  TERMINATION_PLANE,
  type TrackSums,
} from './event-sums.js'
import type { Tally } from './tally.js'

// The kernel's lists of a round's events, and the fields of an item. kernel/layout.ts has the same numbers.
const OBSERVED_LIST = 3
const ITEM_FRAGMENT = 0
const ITEM_FIRST = 1
const ITEM_SECOND = 2
const ITEM_WORDS = 3

/** Where the items of a list start that belong to `fragment` or a later one. */
function firstItem(words: Int32Array, list: number, fragment: number): number {
  const start = words[list]!
  let low = 0
  for (let high = (words[list + 1]! - start) / ITEM_WORDS; low < high;) {
    const middle = (low + high) >>> 1
    if (words[start + middle * ITEM_WORDS + ITEM_FRAGMENT]! < fragment) low = middle + 1
    else high = middle
  }
  return start + low * ITEM_WORDS
}

function sumOfFour(values: Int32Array, slot: number): number {
  return (values[4 * slot]! + values[4 * slot + 1]! + values[4 * slot + 2]! + values[4 * slot + 3]!) >>> 0
}

/** Sets the count of each position's own base to the depth less the mismatches. */
function addMatches(bases: Uint32Array, depth: Uint32Array, letters: Uint8Array): void {
  const signed = new Int32Array(bases.buffer, bases.byteOffset, bases.length)
  for (let slot = 0; slot < letters.length; slot++) {
    const own = BASE_CODES[letters[slot]!]!
    if (own !== OTHER_BASE) signed[4 * slot + own] = depth[slot]! - sumOfFour(signed, slot)
  }
}

/** The deletions are not spread yet, since `informed` spreading needs the rates of the whole file. */
interface SavedEvents {
  hasObserved: boolean
  pages: SavedPages
  depth: SavedCounters
  mismatches: SavedCounters
  terminations: SavedCounters
  insertions: SavedCounters | null
  deletions: Int32Array
}

/** Counts the bases, deletions, insertions and terminations at every position. */
export class EventTally implements Tally<SavedEvents> {
  private hasSpans = false
  private readonly calls: KernelView
  private readonly sums: EventSums | null
  private readonly slots: PositionSlots
  /** Counts matches and mismatches together. The matches are found at the end, by taking the mismatches away. */
  private readonly depth: Counters
  private readonly mismatches: Counters
  private readonly terminations: Counters
  private insertions: Counters | null = null
  private readonly deletions: DeletionTally
  /** Where slots follow one another, each track's origin plus one, by twice its reference plus one on `-`. 0 until it is met. */
  private readonly knownOrigins: Int32Array
  /** The track of each fragment of the round, where slots do not follow one another. */
  private tracks: Int32Array = new Int32Array(0)
  /** The position of its 5' end. */
  private ends: Int32Array = new Int32Array(0)
  /** The slot of position 0 of that track, or 0 if its slots do not follow one another. */
  private origins: Int32Array = new Int32Array(0)

  constructor(
    private readonly rules: MutationRules & EventRules,
    sequences: Sequences,
    use?: SlotUse,
  ) {
    this.calls = eventCalls(rules, sequences)
    this.slots = new PositionSlots(sequences, use)
    this.sums = this.slots.isContiguous ? EventSums.of(rules, sequences) : null
    this.knownOrigins = new Int32Array(this.slots.isContiguous ? 2 * sequences.lengths.length : 0)
    this.depth = this.slots.newCounters()
    this.mismatches = this.slots.newCounters(4)
    this.terminations = this.slots.newCounters()
    this.deletions = new DeletionTally(this.slots, sequences)
  }

  /** Whether any base has passed the quality filter and the trimming. */
  get hasObserved(): boolean {
    this.takeSums()
    return this.hasSpans
  }

  add(fragment: Fragment): void {
    this.makeRoom(fragment.index + 1)
    this.noteEnd(fragment)
    this.addTerminations(fragment.index, fragment.index + 1)
    this.addLists(this.calls.outputOf(fragment.kernel), fragment.index, fragment.index + 1)
  }

  addRound(round: FragmentCursor): void {
    if (this.sums?.addRound(round.kernel)) return
    this.makeRoom(round.count)
    for (round.index = 0; round.index < round.count; round.index++) this.noteEnd(round)
    this.addTerminations(0, round.count)
    this.addLists(this.calls.outputOf(round.kernel), 0, round.count)
  }

  save(): SavedEvents {
    this.takeSums()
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
    this.hasSpans ||= saved.hasObserved
    slots.mergeCounters(this.depth, saved.depth, map)
    slots.mergeCounters(this.mismatches, saved.mismatches, map)
    slots.mergeCounters(this.terminations, saved.terminations, map)
    if (saved.insertions)
      slots.mergeCounters((this.insertions ??= slots.newCounters(4)), saved.insertions, map)
    this.deletions.merge(saved.deletions, map)
  }

  finish(regions: readonly Interval[]): EventCounts {
    this.takeSums()
    const { slots, rules } = this
    slots.accumulate(this.depth)
    slots.markCounted(this.terminations)
    if (this.insertions) slots.markCounted(this.insertions)
    this.deletions.markCounted()
    const tracks = slots.layOut(regions)
    const mismatches = this.mismatches.values
    const depths = this.depth.values
    const mismatchRate = (slot: number): number => sumOfFour(mismatches, slot) / (depths[slot]! >>> 0 || 1)
    const deletions = this.deletions.spread(tracks, {
      mode: rules.deletionSpread,
      ignoredBases: ignoredBases(rules),
      mismatchRate,
    })
    const depth = slots.columnOf(this.depth, tracks)
    const bases = slots.columnOf(this.mismatches, tracks)
    addMatches(bases, depth, tracks.letters)
    const insertions = this.insertions ? slots.columnOf(this.insertions, tracks) : new Uint32Array(0)
    return { tracks, bases, deletions, insertions, terminations: slots.columnOf(this.terminations, tracks) }
  }

  private takeSums(): void {
    for (const sums of this.sums?.take() ?? []) this.addSums(sums)
  }

  private addSums({ reference, isMinus, planes }: TrackSums): void {
    const { slots } = this
    const track = slots.track(reference, isMinus)
    const visit = (plane: number, add: (position: number, count: number) => void): void => {
      const counts = planes[plane]!
      for (let position = 0; position < counts.length; position++)
        if (counts[position] !== 0) add(position, counts[position]!)
    }
    let origin = 0
    visit(TERMINATION_PLANE, (position, count) => {
      origin = slots.at(track, position) - position
      this.terminations.values[origin + position]! += count
    })
    visit(DEPTH_PLANE, (position, count) => {
      this.depth.values[origin + position]! += count
      this.hasSpans = true
    })
    for (let base = 0; base < 4; base++) {
      visit(MISMATCH_PLANES + base, (position, count) => {
        this.mismatches.values[4 * (origin + position) + base]! += count
      })
      visit(INSERTION_PLANES + base, (position, count) => {
        const slot = slots.at(track, position)
        this.insertions ??= slots.newCounters(4)
        this.insertions.values[4 * slot + base]! += count
      })
    }
    for (let plane = DELETION_PLANES; plane < planes.length; plane++) {
      visit(plane, (position, count) => {
        const slot = slots.at(track, position)
        this.depth.values[slot]! -= count
        this.depth.values[slot + 1]! += count
        this.deletions.addMany(slot, plane - DELETION_PLANES + 1, count)
      })
    }
  }

  private makeRoom(fragments: number): void {
    if (fragments <= this.tracks.length) return
    this.tracks = grown(this.tracks, fragments)
    this.ends = grown(this.ends, fragments)
    this.origins = grown(this.origins, fragments)
  }

  private noteEnd({ index, reference, isMinus, start, end }: Fragment): void {
    this.tracks[index] = 2 * reference + Number(isMinus)
    this.ends[index] = isMinus ? end - 1 : start
  }

  /** Also finds the tracks or the origins, in a tight loop, in which the cache misses of unsorted reads overlap. */
  private addTerminations(first: number, end: number): void {
    const { slots, tracks, ends, origins, knownOrigins, terminations } = this
    if (slots.isContiguous) {
      for (let i = first; i < end; i++)
        origins[i] = (knownOrigins[tracks[i]!]! || this.findOrigin(tracks[i]!, ends[i]!)) - 1
    } else {
      for (let i = first; i < end; i++) tracks[i] = slots.track(tracks[i]! >> 1, (tracks[i]! & 1) === 1)
    }
    for (let i = first; i < end; i++) terminations.raise(this.slotOf(i, ends[i]!))
  }

  private findOrigin(track: number, position: number): number {
    const { slots } = this
    const slot = slots.at(slots.track(track >> 1, (track & 1) === 1), position)
    return (this.knownOrigins[track] = slot - position + 1)
  }

  private slotOf(fragment: number, position: number): number {
    const { slots } = this
    return slots.isContiguous
      ? this.origins[fragment]! + position
      : slots.at(this.tracks[fragment]!, position)
  }

  /** Adds the items of the fragments in [first, end). */
  private addLists(words: Int32Array, first: number, end: number): void {
    for (let list = 0; list <= OBSERVED_LIST; list++) {
      const from = firstItem(words, list, first)
      const to = firstItem(words, list, end)
      if (from === to) continue
      if (list === MISMATCH) this.addMismatches(words, from, to)
      else if (list === DELETION) this.addDeletions(words, from, to)
      else if (list === INSERTION) this.addInsertions(words, from, to)
      else this.addObserved(words, from, to)
    }
  }

  private addObserved(words: Int32Array, from: number, to: number): void {
    this.turnToSlots(words, from, to, ITEM_FIRST)
    this.turnToSlots(words, from, to, ITEM_SECOND)
    this.depth.addSpans(this.origins, words, from, to)
    this.hasSpans = true
  }

  private addMismatches(words: Int32Array, from: number, to: number): void {
    this.turnToSlots(words, from, to, ITEM_FIRST)
    this.mismatches.addPoints(this.origins, words, from, to)
  }

  /** Where a track has no origin, replaces the position in one field of each item by its slot. */
  private turnToSlots(words: Int32Array, from: number, to: number, field: number): void {
    const { slots, tracks } = this
    if (slots.isContiguous) return
    for (let at = from; at < to; at += ITEM_WORDS)
      words[at + field] = slots.at(tracks[words[at + ITEM_FRAGMENT]!]!, words[at + field]!)
  }

  private addInsertions(words: Int32Array, from: number, to: number): void {
    this.turnToSlots(words, from, to, ITEM_FIRST)
    this.insertions ??= this.slots.newCounters(4)
    this.insertions.addPoints(this.origins, words, from, to)
  }

  private addDeletions(words: Int32Array, from: number, to: number): void {
    const { depth, deletions } = this
    for (let at = from; at < to; at += ITEM_WORDS) {
      const fragment = words[at + ITEM_FRAGMENT]!
      const position = words[at + ITEM_FIRST]!
      const slot = this.slotOf(fragment, position)
      depth.lower(slot)
      depth.raise(this.slotOf(fragment, position + 1))
      deletions.add(slot, words[at + ITEM_SECOND]!)
    }
  }
}

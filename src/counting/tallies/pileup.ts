import { BASE_CODES, OTHER_BASE } from '../../core/bases.js'
import type { Interval, Sequences } from '../../core/references.js'
import { BaseCalls } from '../calls/base-calls.js'
import { DELETION, INSERTION, MISMATCH } from '../change-list.js'
import type { PileupCounts } from '../../core/counts.js'
import type { IntervalList } from '../interval-list.js'
import type { BaseFilters, MutationKinds } from '../options.js'
import type { Counters } from '../counters.js'
import { PositionSlots, type SavedCounters, type SavedPages, type SlotUse } from '../position-slots.js'
import type { Fragment, FragmentCursor } from '../scan/fragment.js'
import type { Tally } from './tally.js'

const SPANS = ['depth', 'effectiveDepth', 'deletions'] as const
const POINTS = ['stops', 'ends5', 'ends3', 'mutations', 'insertions', 'unreadable'] as const

interface SavedPileup {
  pages: SavedPages
  counters: SavedCounters[]
}

/** Bases, indels, stops and fragment ends at every position of each strand. */
export class PileupTally implements Tally<SavedPileup> {
  private readonly calls: BaseCalls
  private readonly slots: PositionSlots
  private readonly counts: Record<(typeof SPANS | typeof POINTS)[number], Counters>
  /** Counts only the bases that differ from the reference. The matches are what is left of the depth. */
  private readonly bases: Counters

  constructor(
    private readonly rules: BaseFilters & MutationKinds,
    sequences: Sequences,
    use?: SlotUse,
  ) {
    this.calls = new BaseCalls(rules, sequences)
    this.slots = new PositionSlots(sequences, use)
    this.counts = Object.fromEntries(
      [...SPANS, ...POINTS].map((name) => [name, this.slots.newCounters()]),
    ) as typeof this.counts
    this.bases = this.slots.newCounters(4)
  }

  add(fragment: Fragment): void {
    const { slots, counts, calls } = this
    const { reference, isMinus, start, end } = fragment
    const track = slots.track(reference, isMinus)
    calls.call(fragment)
    this.addSpans(counts.depth, track, calls.covered)
    if (this.rules.minBaseQuality > 0) this.addSpans(counts.effectiveDepth, track, calls.good)
    slots.increment(isMinus ? counts.ends3 : counts.ends5, track, start)
    slots.increment(isMinus ? counts.ends5 : counts.ends3, track, end - 1)
    const stop = calls.stopOf(fragment)
    if (stop >= 0) slots.increment(counts.stops, track, stop)
    this.addChanges(track, isMinus)
  }

  addRound(round: FragmentCursor): void {
    for (round.index = 0; round.index < round.count; round.index++) this.add(round)
  }

  save(): SavedPileup {
    const { slots } = this
    return { pages: slots.savePages(), counters: this.allCounters().map((one) => slots.saveCounters(one)) }
  }

  merge({ pages, counters }: SavedPileup): void {
    const map = this.slots.mergePages(pages)
    this.allCounters().forEach((one, i) => this.slots.mergeCounters(one, counters[i]!, map))
  }

  finish(regions: readonly Interval[]): PileupCounts {
    const { slots, counts } = this
    for (const name of SPANS) slots.accumulate(counts[name])
    const tracks = slots.layOut(regions)
    const columns = Object.entries(counts).map(([name, counters]) => [name, slots.columnOf(counters, tracks)])
    const { unreadable, effectiveDepth, ...rest } = Object.fromEntries(columns) as Record<
      keyof typeof counts,
      Uint32Array
    >
    const bases = slots.columnOf(this.bases, tracks)
    for (let slot = 0; slot < tracks.letters.length; slot++) {
      const own = BASE_CODES[tracks.letters[slot]!]!
      let matches = rest.depth[slot]! - rest.deletions[slot]! - unreadable[slot]!
      for (let base = 0; base < 4; base++) matches -= bases[4 * slot + base]!
      if (own !== OTHER_BASE) bases[4 * slot + own] = matches
    }
    return {
      tracks,
      ...rest,
      bases,
      effectiveDepth: this.rules.minBaseQuality > 0 ? effectiveDepth : null,
      stopDepth: null,
    }
  }

  private allCounters(): Counters[] {
    return [...Object.values(this.counts), this.bases]
  }

  private addSpans(counters: Counters, track: number, { bounds, size }: IntervalList): void {
    for (let i = 0; i < size; i += 2) this.slots.addSpan(counters, track, bounds[i]!, bounds[i + 1]!)
  }

  private addChanges(track: number, isMinus: boolean): void {
    const { slots, counts, rules } = this
    const { changes } = this.calls
    let lastMutated = -1
    for (let i = 0; i < changes.size; i++) {
      const kind = changes.kinds[i]!
      let position = changes.positions[i]!
      let isMutation = false
      if (kind === DELETION) {
        const end = position + changes.lengths[i]!
        slots.addSpan(counts.deletions, track, position, end)
        if (!isMinus) position = end - 1
        isMutation = rules.deletions
      } else if (kind === INSERTION) {
        slots.increment(counts.insertions, track, --position)
        isMutation = rules.insertions
      } else if (changes.bases[i] === OTHER_BASE) slots.increment(counts.unreadable, track, position)
      else {
        slots.increment(this.bases, track, position, changes.bases[i])
        isMutation = rules.mismatches && kind === MISMATCH
      }
      if (isMutation && changes.isGood[i] && position !== lastMutated)
        slots.increment(counts.mutations, track, (lastMutated = position))
    }
  }
}

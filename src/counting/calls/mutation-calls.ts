import { baseMask, OTHER_BASE } from '../../core/bases.js'
import type { ReferenceList } from '../../core/references.js'
import { IntervalList } from '../interval-list.js'
import type { BaseFilters, EventRules, MutationKinds } from '../options.js'
import type { Fragment } from '../scan/fragment.js'
import type { Address, KernelFunctions } from '../scan/kernel.js'
import { KernelView } from './kernel-view.js'
import { trimmerMaker } from './trimming.js'

// The fields of a list in the kernel's output. kernel/layout.ts has the same numbers.
const LIST_SIZE = 0
const LIST_ITEMS = 1

export type MutationRules = BaseFilters & MutationKinds & Omit<EventRules, 'deletionSpread'>

/**
 * `covered` positions have a base or a deletion of any quality, and are neither trimmed nor disputed by the mates.
 * `observed` ones pass the quality filter too. `informative` ones also lie where collapsing could hide no event.
 */
const SEEN_POSITIONS = ['covered', 'observed', 'informative'] as const

/** Bit `code` is set for reference bases at which mismatches and deletions are not booked. */
export function ignoredBases({ ignoreBases }: MutationRules): number {
  return baseMask(ignoreBases) | (1 << OTHER_BASE)
}

/** `write` returns the number of words that it has left as the kernel's output. */
export function mutationView(
  rules: MutationRules,
  references: ReferenceList,
  write: (kernel: KernelFunctions, calls: Address) => number,
): KernelView {
  const newTrimmer = trimmerMaker(rules, references)
  return new KernelView(rules.minBaseQuality, (kernel) => {
    const events = kernel.newEventRules(rules.collapse, ignoredBases(rules))
    const longest = (isOn: boolean): number => (isOn ? rules.maxIndelLength : 0)
    kernel.setLongestEvents(
      events,
      Number(rules.mismatches),
      longest(rules.insertions),
      longest(rules.deletions),
    )
    kernel.setFiltered(events, rules.filterMatches, rules.filterInsertions, rules.filterDeletions)
    const calls = kernel.newMutationCalls(
      rules.minBaseQuality,
      rules.qualityWindow,
      newTrimmer(kernel),
      events,
    )
    return () => write(kernel, calls)
  })
}

/** For each round the kernel writes the lists that kernel/event-lists.ts describes. */
export function eventCalls(rules: MutationRules, references: ReferenceList): KernelView {
  return mutationView(rules, references, (kernel, calls) => kernel.writeEvents(calls))
}

/** A fragment as the positions that it has seen, and those of them with an event. `call` refills the fields. */
export class MutationVector {
  readonly seen = new IntervalList()
  /** The positions are distinct and in rising order. The caller may overwrite them. */
  mutated = new Int32Array(64)
  mutatedCount = 0
  private readonly view: KernelView

  constructor(rules: MutationRules, references: ReferenceList, positions: (typeof SEEN_POSITIONS)[number]) {
    const seen = SEEN_POSITIONS.indexOf(positions)
    this.view = mutationView(rules, references, (kernel, calls) => kernel.writeVectors(calls, seen))
  }

  call(fragment: Fragment): void {
    const seenList = this.view.locate(fragment)
    const { words } = this.view
    const mutatedList = this.seen.read(words, seenList)
    const count = (this.mutatedCount = words[mutatedList + LIST_SIZE]!)
    if (count > this.mutated.length) this.mutated = new Int32Array(2 * count)
    for (let i = 0; i < count; i++) this.mutated[i] = words[mutatedList + LIST_ITEMS + i]!
  }
}

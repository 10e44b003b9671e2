import type { EventCounts } from '../../core/counts.js'
import type { DetailedProfile } from '../../core/detailed-profile.js'
import type { Variant } from '../../core/diagnosis.js'
import { variantSlots } from '../diagnosis/variants.js'
import { type Observations, observeEvents } from '../reactivity/observations.js'
import type { ReactivityOptions } from '../reactivity/options.js'
import { deepPositions, selectPositions } from '../reactivity/selection.js'

/** Building the profile has already given every warning about the masks. */
const ignoreWarning = (): void => {}

/** 1 at each position that may be in a tested pair. The profile must have its conditions' rates. */
export function testablePositions(
  { tracks, conditions }: DetailedProfile,
  options: ReactivityOptions,
  maskedVariants: readonly Variant[] = [],
): Uint8Array {
  const { treated, untreated } = conditions!
  const selected = selectPositions(tracks, options, ignoreWarning)
  const deep = deepPositions(tracks, selected, treated!.depth, options, ignoreWarning)
  // Sequence variants travel together, and would be the strongest pairs of all.
  for (const slot of variantSlots(tracks, maskedVariants).flat()) deep[slot] = 0
  const isVariant = (slot: number): boolean =>
    (untreated?.rate[slot] ?? 0) >= (options.maxBackground ?? Infinity)
  return deep.map((isDeep, slot) => (isVariant(slot) ? 0 : isDeep))
}

/** Observations whose depth is the fragments with a believed base or a deletion, as `PairwiseInput.called` needs. */
export function observeCalls(events: EventCounts): Observations {
  return observeEvents(events, { insertions: false, deletions: false, depthIncludesDeletions: true })
}

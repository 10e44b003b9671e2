import { checkJoinedPositions, cutSlots, dealIntoParts, joinSlots, type Tracked } from './batches.js'
import type { Counts } from './counts.js'
import { type InParts, isInParts, type Part, type Parts, type Shelf, shelve } from './parts.js'
import type { Tracks } from './tracks.js'

/** The tracks of the events, or else of the pileup. */
function tracksOf({ events, pileup }: Part<Counts>): Tracks {
  return (events?.() ?? pileup!()!).tracks
}

/** Only the tallies are divided. Every part has all of the rest. */
export function countsInParts(counts: InParts<Counts>, shelf: Shelf): Parts<Counts> {
  if (isInParts(counts)) return counts
  const { events, pileup, ...rest } = counts
  const divided = <Tally extends Tracked>(tally: Tally | undefined): (() => Tally)[] | undefined =>
    tally &&
    dealIntoParts(tally.tracks.references, tally.tracks.segments).map(({ rows, stretches }) =>
      shelf(cutSlots(tally, stretches, rows)),
    )
  const eventParts = divided(events)
  const pileupParts = divided(pileup)
  const shared = shelve(rest)
  return (eventParts ?? pileupParts!).map((_, index) => ({
    ...shared,
    events: eventParts?.[index],
    pileup: pileupParts?.[index],
  }))
}

/** For what cannot be done in batches, which `purpose` names. */
export function wholeCounts(counts: InParts<Counts>, purpose: string): Counts {
  if (!isInParts(counts)) return counts
  checkJoinedPositions(
    counts.reduce((sum, part) => sum + tracksOf(part).letters.length, 0),
    purpose,
  )
  const { events, pileup, pairs, fragments, fragmentFacts } = counts[0]!
  return {
    events: events && joinSlots(counts.map((part) => part.events!()!)),
    pileup: pileup && joinSlots(counts.map((part) => part.pileup!()!)),
    pairs: pairs?.(),
    fragments: fragments?.(),
    fragmentFacts: fragmentFacts?.(),
  }
}

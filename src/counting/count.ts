import type { InputError } from '../core/errors.js'
import type { Counts, ReadLedger } from '../core/counts.js'
import type { CountingOptions, PairOptions } from './options.js'
import type { Counter } from './scan/passes.js'
import { noUsableReads, planScan, type Scan } from './scan/scanner.js'
import { EventTally } from './tallies/events.js'
import { FragmentTally } from './tallies/fragments.js'
import { PairTally } from './tallies/pairs.js'
import { PileupTally } from './tallies/pileup.js'
import { combined, type Tally } from './tallies/tally.js'
import type { Interval } from '../core/references.js'
import type { SlotUse } from './position-slots.js'

/** Which tallies one scan feeds. */
export interface Tallies {
  events: boolean
  pileup: boolean
  pairs: PairOptions | null
}

export type CountingScan = Scan & { filters: CountingOptions }

export function nothingObserved({ alignments, filters }: CountingScan, reads: ReadLedger): InputError {
  const isTrimmed = filters.randomPrimerLength > 0 || filters.primers.length > 0
  const reason = isTrimmed ? 'poor or trimmed in every base' : 'minBaseQuality'
  const dropped = { ...reads.dropped, [reason]: reads.used }
  return noUsableReads(alignments, { ...reads, used: 0, dropped }, filters)
}

export interface AlignmentTallies {
  tally: Tally
  /** False if there is a tally of events, and no base has reached it. */
  hasObserved(): boolean
  finish(): Counts
}

export function alignmentTallies(
  { sequences, filters }: Pick<CountingScan, 'sequences'> & { filters: CountingOptions },
  tallies: Tallies,
  regions: readonly Interval[],
  use?: SlotUse,
): AlignmentTallies {
  const events = tallies.events ? new EventTally(filters, sequences, use) : null
  const pairs = tallies.pairs && new PairTally(tallies.pairs, filters, sequences)
  const pileup = tallies.pileup ? new PileupTally(filters, sequences, use) : null
  const fragments = new FragmentTally(filters, sequences, regions)
  return {
    tally: combined([pileup, events, pairs, fragments]),
    hasObserved: () => events?.hasObserved ?? true,
    finish() {
      const counts: Counts = { fragments: fragments.finish(), fragmentFacts: fragments.facts }
      if (events) counts.events = events.finish(regions)
      if (pairs) counts.pairs = pairs.finish()
      if (pileup) counts.pileup = pileup.finish(regions)
      return counts
    },
  }
}

/** Feeds each of the tallies asked for from one scan. */
export function alignmentCounter(scan: CountingScan, tallies: Tallies, use?: SlotUse): Counter<Counts> {
  const plan = planScan({ ...scan, qualityFloor: tallies.pileup ? undefined : scan.filters.minBaseQuality })
  return {
    plan,
    begin() {
      const own = alignmentTallies(scan, tallies, plan.regions, use)
      return {
        tally: own.tally,
        finish(reads) {
          if (!own.hasObserved()) throw nothingObserved(scan, reads)
          return { data: own.finish(), reads }
        },
      }
    },
  }
}

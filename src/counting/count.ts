import type { InputError } from '../core/errors.js'
import type { Counts, ReadLedger } from '../core/counts.js'
import type { CountingOptions, PairOptions } from './options.js'
import type { Counter } from './scan/passes.js'
import { noUsableReads, planScan, type Scan } from './scan/scanner.js'
import { EventTally } from './tallies/events.js'
import { FragmentTally } from './tallies/fragments.js'
import { PairTally } from './tallies/pairs.js'
import { PileupTally } from './tallies/pileup.js'
import { combined } from './tallies/tally.js'

/** Which tallies one scan feeds. */
export interface Tallies {
  events: boolean
  pileup: boolean
  pairs: PairOptions | null
}

export type CountingScan = Scan & { filters: CountingOptions }

function nothingObserved({ alignments, filters }: CountingScan, reads: ReadLedger): InputError {
  const isTrimmed = filters.randomPrimerLength > 0 || filters.primers.length > 0
  const reason = isTrimmed ? 'poor or trimmed in every base' : 'minBaseQuality'
  const dropped = { ...reads.dropped, [reason]: reads.used }
  return noUsableReads(alignments, { ...reads, used: 0, dropped }, filters)
}

/** Feeds each of the tallies asked for from one scan. */
export function alignmentCounter(scan: CountingScan, tallies: Tallies): Counter<Counts> {
  const { sequences, filters } = scan
  const plan = planScan({ ...scan, qualityFloor: tallies.pileup ? undefined : filters.minBaseQuality })
  const { regions } = plan
  return {
    plan,
    begin() {
      const events = tallies.events ? new EventTally(filters, sequences) : null
      const pairs = tallies.pairs && new PairTally(tallies.pairs, filters, sequences)
      const pileup = tallies.pileup ? new PileupTally(filters, sequences) : null
      const fragments = new FragmentTally(filters, sequences, regions)
      return {
        tally: combined([pileup, events, pairs, fragments]),
        finish(reads) {
          if (events && !events.hasObserved) throw nothingObserved(scan, reads)
          const counts: Counts = { fragments: fragments.finish(), fragmentFacts: fragments.facts }
          if (events) counts.events = events.finish(regions)
          if (pairs) counts.pairs = pairs.finish()
          if (pileup) counts.pileup = pileup.finish(regions)
          return { data: counts, reads }
        },
      }
    },
  }
}

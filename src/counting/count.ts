import { toIntervals } from '../core/references.js'
import type { Counts, ReadLedger } from '../core/counts.js'
import type { CountingOptions, PairOptions } from './options.js'
import { noUsableReads, type Scan, scanAlignments } from './scan/scanner.js'
import { EventTally } from './tallies/events.js'
import { FragmentTally } from './tallies/fragments.js'
import { PairTally } from './tallies/pairs.js'
import { PileupTally } from './tallies/pileup.js'

/** Which tallies one scan feeds. */
export interface Tallies {
  events: boolean
  pileup: boolean
  pairs: PairOptions | null
}

/** Scans a file once, into each of the tallies asked for. */
export async function countAlignments(
  scan: Scan & { filters: CountingOptions },
  tallies: Tallies,
): Promise<{ counts: Counts; reads: ReadLedger }> {
  const { sequences, filters: options } = scan
  const regions = toIntervals(options.regions, sequences, 'counting.regions')
  const events = tallies.events ? new EventTally(options, sequences) : null
  const pairs = tallies.pairs && new PairTally(tallies.pairs, options, sequences)
  const pileup = tallies.pileup ? new PileupTally(options, sequences) : null
  const fragments = new FragmentTally(options, sequences, regions)
  const qualityFloor = pileup ? undefined : options.minBaseQuality
  const reads = await scanAlignments(
    { ...scan, qualityFloor },
    {
      add(fragment) {
        pileup?.add(fragment)
        events?.add(fragment)
        pairs?.add(fragment)
        fragments.add(fragment)
      },
    },
  )
  if (events && !events.hasObserved) {
    const reason =
      options.randomPrimerLength > 0 || options.primers.length > 0
        ? 'poor or trimmed in every base'
        : 'minBaseQuality'
    throw noUsableReads(
      scan.alignments,
      { ...reads, used: 0, dropped: { ...reads.dropped, [reason]: reads.used } },
      options,
    )
  }
  const counts: Counts = { fragments: fragments.finish(), fragmentFacts: fragments.facts }
  if (events) counts.events = events.finish(regions)
  if (pairs) counts.pairs = pairs.finish()
  if (pileup) counts.pileup = pileup.finish(regions)
  return { counts, reads }
}

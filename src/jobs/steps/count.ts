import type { Counts } from '../../core/counts.js'
import type { Tallies } from '../../counting/count.js'
import type { CountingOptions } from '../../counting/options.js'
import type { JobFile, TaskAdder, TaskRef } from '../../engine/task.js'
import type { SampleFile } from '../inputs/samples.js'
import { addScan, defineScan, type ScanArgs, scanMemory, type Scanned } from './scan.js'
import type { ShelvedCounts } from './count-counter.js'

/** What the pair tally may take at its limit. */
const PAIR_BYTES = 1.6e9
const SET_UP_BYTES_PER_PAIR = 3
const MOST_PAIR_SET_UP_BYTES = 150e6

interface CountArgs extends ScanArgs<CountingOptions> {
  tallies: Tallies
}

/** `loadCount` reads either form. */
export type CountRef = TaskRef<Scanned<Counts | ShelvedCounts>>

/** Each shard saves all its tables of pairs, and the merge adds them. The FASTA's size bounds the references' length. */
function pairSetUpBytes({ reference, tallies: { pairs } }: CountArgs): number {
  if (!pairs) return 0
  const pairCount = reference.size * Math.min(reference.size, pairs.maxDistance ?? Infinity)
  return Math.min(SET_UP_BYTES_PER_PAIR * pairCount, MOST_PAIR_SET_UP_BYTES)
}

/** Feeds the events, pileup and pair tallies. */
export const countTask = defineScan<CountArgs, Counts | ShelvedCounts>({
  name: 'count',
  version: 1,
  memory: (args) => scanMemory(args) + (args.tallies.pairs ? PAIR_BYTES : 0),
  setUpBytes: pairSetUpBytes,
  load: async () => (await import('./count-counter.js')).countCounter,
})

export type AddCount = (sample: SampleFile & { condition: string | null; optional?: boolean }) => CountRef

/** A function that adds the count of one file. Options that apply after counting are left out, so that they count nothing again. */
export function countAdder(
  graph: TaskAdder,
  { reference, counting, tallies }: { reference: JobFile; counting: CountingOptions; tallies: Tallies },
): AddCount {
  const { events, pileup, pairs } = tallies
  const pairOptions = pairs && {
    regions: pairs.regions,
    maxDistance: pairs.maxDistance,
    uncalledBases: pairs.uncalledBases,
  }
  const args = {
    reference,
    filters: { ...counting, pcrBiasCorrection: false as const },
    tallies: { events, pileup, pairs: pairOptions },
  }
  return (sample) => addScan(graph, countTask, sample, args)
}

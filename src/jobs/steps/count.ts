import type { Counts } from '../../core/counts.js'
import type { Tallies } from '../../counting/count.js'
import type { CountingOptions } from '../../counting/options.js'
import {
  defineTask,
  type JobFile,
  type TaskAdder,
  type TaskContext,
  type TaskRef,
} from '../../engine/task.js'
import type { SampleFile } from '../inputs/samples.js'
import { addScan, runScan, type ScanArgs, scanMemory, type Scanned, SCANNER_VERSION } from './scan.js'

/** What the pair tally may take at its limit. */
const PAIR_BYTES = 1.6e9

interface CountArgs extends ScanArgs<CountingOptions> {
  tallies: Tallies
}

export type CountRef = TaskRef<Scanned<Counts>>

/** Feeds the events, pileup and pair tallies. */
export const countTask = defineTask({
  name: 'count',
  stage: 'count',
  cacheVersion: SCANNER_VERSION + 1,
  memory: (args) => scanMemory(args) + (args.tallies.pairs ? PAIR_BYTES : 0),
  async load() {
    const { countAlignments } = await import('../../counting/count.js')
    return (args: CountArgs, context: TaskContext<unknown>) =>
      runScan(args, context, async (scan) => {
        const { counts, reads } = await countAlignments(scan, args.tallies)
        return { data: counts, reads }
      })
  },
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

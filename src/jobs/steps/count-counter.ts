import { WHOLE_LAYOUT_BASES } from '../../core/tracks.js'
import type { BatchCounts } from '../../counting/batches/count-in-batches.js'
import { alignmentCounter, type CountingScan, type Tallies } from '../../counting/count.js'
import type { Counts } from '../../core/counts.js'
import { toIntervals } from '../../core/references.js'
import type { Counter, FileCount } from '../../counting/scan/passes.js'
import type { ScanPlan } from '../../counting/scan/scanner.js'
import type { JobFile, TaskContext } from '../../engine/task.js'
import type { ShelfPlace } from '../../formats/shelf-file.js'

/** Counts that were made in batches. Their tallies are in `file`. */
export interface ShelvedCounts extends BatchCounts<{ events?: ShelfPlace; pileup?: ShelfPlace }> {
  file: JobFile
}

async function countToFile(
  job: { scan: CountingScan; plan: ScanPlan; tallies: Tallies },
  context: TaskContext<unknown>,
): Promise<FileCount<ShelvedCounts>> {
  const { countInBatches } = await import('../../counting/batches/count-in-batches.js')
  const { ShelfFile } = await import('../../formats/shelf-file.js')
  const path = context.filePath('counts')
  const shelf = new ShelfFile(path)
  const counted = await countInBatches({
    ...job,
    keep: ({ events, pileup }) => ({
      events: events && shelf.put(events),
      pileup: pileup && shelf.put(pileup),
    }),
  })
  return { ...counted, data: { ...counted.data, file: await context.keepFile(path, { name: 'counts' }) } }
}

/** Pairs are held whole, and so are a single reference and regions that are small enough to be laid out whole. */
function mayUseBatches({ filters, sequences }: CountingScan, { pairs }: Tallies): boolean {
  const regions = toIntervals(filters.regions, sequences, 'counting.regions')
  const bases = regions.reduce((sum, { start, end }) => sum + end - start, 0)
  return !pairs && sequences.names.length > 1 && (regions.length === 0 || bases > WHOLE_LAYOUT_BASES)
}

/** It counts in one piece, unless the reads turn out to cover too many positions. */
export function countCounter(
  scan: CountingScan,
  { tallies }: { tallies: Tallies },
  context: TaskContext<unknown>,
): Counter<Counts | ShelvedCounts> {
  const counter = alignmentCounter(scan, tallies, mayUseBatches(scan, tallies) ? 'trial' : 'whole')
  return { ...counter, inBatches: () => countToFile({ scan, plan: counter.plan, tallies }, context) }
}

import type { Counts } from '../../core/counts.js'
import { type InParts, shelve } from '../../core/parts.js'
import type { TaskContext } from '../../engine/task.js'
import { ShelfFile, type ShelfPlace } from '../../formats/shelf-file.js'
import type { CountRef } from '../steps/count.js'
import type { Scanned } from '../steps/scan.js'

/** The output of a count task, in parts if the file was counted in batches. */
export async function loadCount(
  context: TaskContext<unknown>,
  count: CountRef,
): Promise<Scanned<InParts<Counts>>> {
  const { data, reads } = await context.load(count)
  if (!('parts' in data)) return { data, reads }
  const { file, references, parts, fragments, fragmentFacts } = data
  const stored = new ShelfFile((await context.open(file)).path, references)
  const loader = <Tally>(place?: ShelfPlace): (() => Tally) | undefined =>
    place && stored.loaderOf<Tally>(place)
  const shared = shelve({ fragments, fragmentFacts })
  return {
    data: parts.map(({ events, pileup }) => ({ ...shared, events: loader(events), pileup: loader(pileup) })),
    reads,
  }
}

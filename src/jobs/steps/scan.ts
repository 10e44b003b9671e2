// What every task that scans an alignment file has in common.
import type { ScanPurpose } from '../../analysis/scans/scan-checks.js'
import type { ReadLedger } from '../../core/counts.js'
import type { ReadFilters, SpanFilters } from '../../counting/options.js'
import type { Counter } from '../../counting/scan/passes.js'
import type { FileScan, Scan, SpanScan } from '../../counting/scan/scanner.js'
import {
  defineTask,
  type JobFile,
  type TaskAdder,
  type TaskContext,
  type TaskKind,
  type TaskRef,
} from '../../engine/task.js'
import type { SampleFile } from '../inputs/samples.js'

/** Raise it when the scanner would give other numbers or checks. */
export const SCANNER_VERSION = 4

/** Buffers, waiting mates and the kernel, beside the tallies. */
const SCANNER_BYTES = 300e6
/** The counters of both strands of a position, and its share of the stored result. */
const BYTES_PER_POSITION = 120
/** Counters are only made where there are reads, which on a genome is a small part. */
const MOST_COUNTER_BYTES = 1.5e9

/** Only a scan that reads no bases of a file other than CRAM has no `reference`. */
export interface FileScanArgs {
  alignments: JobFile
  index?: JobFile
  reference?: JobFile
  filters: SpanFilters
}

export interface ScanArgs<Filters extends ReadFilters = ReadFilters> extends FileScanArgs {
  reference: JobFile
  filters: Filters
}

/** A scan's arguments, with their files open. */
export type OpenScan<Args extends FileScanArgs> = FileScan &
  Pick<Args, 'filters'> &
  (Args extends { reference: JobFile } ? Pick<Scan, 'reference' | 'sequences'> : Pick<SpanScan, 'sequences'>)

/** Each task of a scan calls it, and must get a counter that is made alike. */
export type MakeCounter<Args extends FileScanArgs, Data> = (
  scan: OpenScan<Args>,
  args: Args,
  context: TaskContext<unknown>,
) => Counter<Data> | Promise<Counter<Data>>

export interface ScanDefinition<Args extends FileScanArgs, Data> extends ScanPurpose {
  name: string
  /** It is added to `SCANNER_VERSION`. Raise it when this scan alone would give other numbers or checks. */
  version: number
  memory: (args: Args) => number
  load(): Promise<MakeCounter<Args, Data>>
}

export interface Scanned<Data> {
  data: Data
  reads: ReadLedger
}

/** For a scan's `memory`. */
export function scanMemory({ reference }: Pick<ScanArgs, 'reference'>): number {
  return SCANNER_BYTES + Math.min(BYTES_PER_POSITION * reference.size, MOST_COUNTER_BYTES)
}

/** Adds the scan of one file. Pass every file the same objects in `args`, and nothing there that leaves the counts as they are. */
export function addScan<Args extends FileScanArgs, Output>(
  graph: TaskAdder,
  kind: TaskKind<Args, Output>,
  { file, index, condition, optional }: SampleFile & { condition: string | null; optional?: boolean },
  args: NoInfer<Omit<Args, 'alignments' | 'index'>>,
): TaskRef<Output> {
  const all = { ...args, alignments: file } as Args
  if (index && file.format === 'bam' && all.filters.regions.length > 0) all.index = index
  return graph.add(kind, all, { sample: { condition, file }, optional })
}

/** The kind of task that scans one file. It records what became of the reads, and checks them. */
export function defineScan<Args extends FileScanArgs, Data>(
  definition: ScanDefinition<Args, Data>,
): TaskKind<Args, Scanned<Data>> {
  const { name, version, memory } = definition
  return defineTask({
    name,
    stage: 'count',
    cacheVersion: SCANNER_VERSION + version,
    memory,
    async load() {
      const { scanFile } = await import('./run-scan.js')
      return (args: Args, context: TaskContext<unknown>) => scanFile(definition, args, context)
    },
  })
}

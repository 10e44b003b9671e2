// What every task that scans an alignment file has in common.
import { BYTES_PER_MB, readSetting } from '../../core/settings.js'
import {
  defineTask,
  type JobFile,
  type TaskAdder,
  type TaskContext,
  type TaskKind,
  type TaskRef,
} from '../../engine/task.js'
import type { SampleFile } from '../inputs/samples.js'
import type { FileScanArgs, OpenScan, ScanArgs, ScanDefinition, Scanned } from './scan-definition.js'
import type { GatherArgs, PairArgs, ShardArgs, ShardedScan } from './shards.js'

/** Raise it when the scanner would give other numbers or checks. */
export const SCANNER_VERSION = 4

/** Buffers, waiting mates and the kernel, beside the tallies. */
const SCANNER_BYTES = 300e6
/** The counters of both strands of a position, and its share of the stored result. */
const BYTES_PER_POSITION = 120
/** Counters are only made where there are reads, which on a genome is a small part. */
const MOST_COUNTER_BYTES = 1.5e9

/** Two shards would save too little to pay for their merge. */
const FEWEST_SHARDS = 3
/** One task merges them all. */
const MOST_SHARDS = 256
/** Each shard reads the FASTA. One of this size makes shards twice as large, which keeps that under a sixth of their time. */
const DOUBLING_SET_UP_BYTES = 16e6
/** A byte of CRAM holds about so many times the reads of a byte of BAM. */
const CRAM_DENSITY = 4

export type { FileScanArgs, OpenScan, ScanArgs, Scanned }

/** Only the service has a checksum to hold a file to, so in `probemill run` this does nothing. */
const checksumTask = defineTask({
  name: 'test-checksum',
  stage: 'count',
  isBrief: true,
  load: () =>
    Promise.resolve(async ({ file }: { file: JobFile }, context: TaskContext<unknown>): Promise<void> => {
      await context.open(file, 'now')
    }),
})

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

function shardCount<Args extends FileScanArgs>(
  { setUpBytes }: ScanDefinition<Args, unknown>,
  args: Args,
): number {
  // An index reads only the regions' part of the file.
  if (args.index) return 1
  return shardCountOf(args.alignments, (args.reference?.size ?? 0) + (setUpBytes?.(args) ?? 0))
}

/** `setUpBytes` is what each shard must read beside its part of the file. */
export function shardCountOf({ size, format }: Pick<JobFile, 'size' | 'format'>, setUpBytes: number): number {
  const fileBytes = format === 'cram' ? CRAM_DENSITY * size : size
  const shardBytes = readSetting('shardMb') * BYTES_PER_MB * (1 + setUpBytes / DOUBLING_SET_UP_BYTES)
  const count = Math.min(Math.floor(fileBytes / shardBytes), MOST_SHARDS)
  return count < FEWEST_SHARDS ? 1 : count
}

/** The kind of task that scans one file, in shards if it is large. It records what became of the reads, and checks them. */
export function defineScan<Args extends FileScanArgs, Data>(
  definition: ScanDefinition<Args, Data>,
): TaskKind<Args, Scanned<Data>> {
  type Context = TaskContext<unknown>
  const { name, version } = definition
  const stage = 'count'
  const memory = ({ scan }: { scan: Args }): number => definition.memory(scan)
  const sharded: ShardedScan<Args, Data> = {
    ...definition,
    checksumTask,
    shardTask: defineTask({
      name: `${name}-shard`,
      stage,
      memory,
      async load() {
        const { countShard } = await import('./shards.js')
        return (args: ShardArgs<Args>, context: Context) => countShard(sharded, args, context)
      },
    }),
    pairTask: defineTask({
      name: `${name}-mates`,
      stage,
      memory,
      async load() {
        const { pairMates } = await import('./shards.js')
        return (args: PairArgs<Args>, context: Context) => pairMates(sharded, args, context)
      },
    }),
    gatherTask: defineTask({
      name: `${name}-merge`,
      stage,
      memory,
      async load() {
        const { gatherShards } = await import('./shards.js')
        return (args: GatherArgs<Args>, context: Context) => gatherShards(sharded, args, context)
      },
    }),
  }
  const run = async (args: Args, context: Context): Promise<Scanned<Data> | TaskRef<Scanned<Data>>> => {
    const count = shardCount(definition, args)
    if (count === 1) return (await import('./run-scan.js')).scanFile(definition, args, context)
    return (await import('./shards.js')).splitScan(sharded, args, count, context)
  }
  return defineTask({
    name,
    stage,
    cacheVersion: SCANNER_VERSION + version,
    memory: definition.memory,
    adds: [checksumTask, sharded.shardTask, sharded.pairTask, sharded.gatherTask],
    load: () => Promise.resolve(run),
  })
}

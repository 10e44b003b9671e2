// Checks a sample's reads and cuts them into shards, which other tasks align and join.
import { addTotals, NO_TOTALS } from '../../../analysis/alignment/checks.js'
import type { AlignmentPlan } from '../../../core/alignment.js'
import type { FileOpener, JobFile, TaskContext, TaskRef } from '../../../engine/task.js'
import type { LaneFiles } from '../../../formats/fastq/lane-reader.js'
import { splitLanes } from '../../../formats/fastq/shards.js'
import { alignShard, type ShardArgs } from './align-shard.js'
import type { Index, ProgramArgs } from './build-index.js'
import { type AlignedReads, joinShards } from './join-shards.js'
import { joinTask, shardTask } from './shard-tasks.js'

/** Aligning a byte of FASTQ takes about as long as counting so many of BAM, by which the runners weigh tasks. */
export const WORK_PER_BYTE = 10

/** Lanes that are aligned alike. A sample has one set, or two if it has both paired and single reads. */
export interface ReadSet {
  lanes: LaneFiles<JobFile>[]
  plan: AlignmentPlan
  index: TaskRef<Index>
}

export interface SampleArgs extends ProgramArgs {
  reference: JobFile
  sets: ReadSet[]
  shardBytes: number
}

export async function openLanes(
  context: FileOpener,
  lanes: readonly LaneFiles<JobFile>[],
): Promise<LaneFiles[]> {
  const opened: LaneFiles[] = []
  for (const { files, isPaired } of lanes) {
    const opening = files.map(async ({ file, dialect }) => ({ file: await context.open(file), dialect }))
    opened.push({ files: await Promise.all(opening), isPaired })
  }
  return opened
}

export async function alignSample(
  { reference, sets, shardBytes, memoryBytes }: SampleArgs,
  context: TaskContext<unknown>,
): Promise<AlignedReads | TaskRef<AlignedReads>> {
  const shards: ShardArgs[] = []
  let totals = NO_TOTALS
  for (const [set, { lanes, plan, index: indexTask }] of sets.entries()) {
    const index = await context.load(indexTask)
    const pathOf = (shard: number, mate: number): string =>
      context.filePath(`reads-${set}-${shard}-${mate}.fq`)
    const split = await splitLanes(await openLanes(context, lanes), { pathOf, shardBytes })
    totals = addTotals(totals, split)
    for (const { paths, isCompressed, reads } of split.shards) {
      const mates: JobFile[] = []
      for (const [mate, path] of paths.entries())
        mates.push(await context.keepFile(path, { name: `mate-${mate + 1}.fq`, format: 'fastq' }))
      shards.push({ plan, index, mates, isCompressed, reads, memoryBytes })
    }
  }

  const files = sets.flatMap(({ lanes }) => lanes.flatMap((lane) => lane.files.map(({ file }) => file)))
  const joining = { reference, fastqNames: files.map(({ name }) => name), totals }
  if (shards.length <= 1) {
    const aligned = await Promise.all(shards.map((shard) => alignShard(shard, context)))
    return joinShards({ ...joining, shards: aligned }, context)
  }
  const bytesPerRead = (WORK_PER_BYTE * files.reduce((sum, { size }) => sum + size, 0)) / totals.reads
  const added = shards.map((shard) =>
    context.add(shardTask, shard, { bytes: Math.ceil(bytesPerRead * shard.reads) }),
  )
  return context.add(joinTask, { ...joining, shards: added })
}

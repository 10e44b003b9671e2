// A large file is rewritten in shards. One more task takes the mates that lay in different shards, and joins the parts.
import { stat } from 'node:fs/promises'
import { join } from 'node:path'
import { InputError } from '../../../../core/errors.js'
import { addFindings, type RewriteFindings } from '../../../../counting/transcripts/findings.js'
import type { JobFile, TaskContext, TaskRef } from '../../../../engine/task.js'
import { splitAlignments } from '../../../../formats/alignments.js'
import { QUICK_LEVEL } from '../../../../formats/bam-writer/bgzf.js'
import { joinBamParts, withBamWriter } from '../../../../formats/bam-writer/write-bam.js'
import { MissedCut, type ShardRange } from '../../../../formats/record-batch.js'
import { shardCountOf } from '../../scan.js'
import {
  keepRewritten,
  type OpenRewrite,
  openRewrite,
  type RewriteArgs,
  rewriteTo,
  rewriteWhole,
  type Rewritten,
} from './rewrite.js'

/** Rewriting takes about this many times as long as counting, so a shard's start matters that much less. */
const TIMES_A_COUNT = 8

const PART = { header: null, level: QUICK_LEVEL }

export interface Shard {
  findings: RewriteFindings
  /** Parts of BAM files: the records on transcripts, and those that still seek their mates, as they were. */
  records: JobFile
  loneMates: JobFile
}

export async function shardRanges({ alignments, genome, spliced }: OpenRewrite): Promise<ShardRange[]> {
  const count = shardCountOf(alignments, (spliced.fasta.size + (genome?.size ?? 0)) / TIMES_A_COUNT)
  return count === 1 ? [] : splitAlignments(alignments, count)
}

/** Null if the shard could not be read, which may only mean that the file was cut inside a record. */
export async function rewriteShard(
  { range, ...args }: RewriteArgs & { range: ShardRange },
  context: TaskContext<unknown>,
): Promise<Shard | null> {
  const rewrite = await openRewrite(args, context)
  const recordsPath = context.filePath('records')
  const matesPath = context.filePath('mates')
  const keep = (path: string): Promise<JobFile> =>
    context.keepFile(path, { name: 'part', checksOwnBytes: true })
  try {
    const findings = await withBamWriter(recordsPath, PART, (out) =>
      withBamWriter(matesPath, PART, (loneMates) => rewriteTo(rewrite, context, { out, range, loneMates })),
    )
    return { findings, records: await keep(recordsPath), loneMates: await keep(matesPath) }
  } catch (error) {
    if (error instanceof MissedCut || error instanceof InputError) return null
    throw error
  }
}

/** The lone mates of all shards as one BAM file, under the name of the user's. */
async function withLoneMates(
  rewrite: OpenRewrite,
  shards: readonly Shard[],
  context: TaskContext<unknown>,
): Promise<OpenRewrite> {
  const path = join(context.scratchDir, 'lone-mates.bam')
  const parts = await Promise.all(shards.map(async ({ loneMates }) => (await context.open(loneMates)).path))
  await joinBamParts(path, { header: { references: rewrite.header, sortOrder: 'unsorted' } }, parts)
  const { size } = await stat(path)
  return { ...rewrite, genome: null, alignments: { ...rewrite.alignments, path, size, format: 'bam' } }
}

export async function joinShards(
  { shards: tasks, ...args }: RewriteArgs & { shards: TaskRef<Shard | null>[] },
  context: TaskContext<unknown>,
): Promise<Rewritten> {
  const rewrite = await openRewrite(args, context)
  const shards = await Promise.all(tasks.map((task) => context.load(task)))
  // One pass needs no cut, and gives the true error if the file is damaged.
  if (!shards.every((shard) => shard !== null)) return rewriteWhole(rewrite, context)
  return keepRewritten(rewrite, context, async (out) => {
    for (const { records } of shards) await out.appendPart((await context.open(records)).path)
    const findings = await rewriteTo(await withLoneMates(rewrite, shards, context), context, { out })
    for (const shard of shards) addFindings(findings, shard.findings)
    return findings
  })
}

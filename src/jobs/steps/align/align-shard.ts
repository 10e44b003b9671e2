import { createReadStream, createWriteStream } from 'node:fs'
import { mkdtemp } from 'node:fs/promises'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { createGunzip } from 'node:zlib'
import { type AlignmentTotals, NO_TOTALS } from '../../../analysis/alignment/checks.js'
import type { AlignmentPlan } from '../../../core/alignment.js'
import type { JobFile, TaskContext } from '../../../engine/task.js'
import { FLAG } from '../../../formats/bam/record.js'
import { QUICK_LEVEL } from '../../../formats/bam-writer/bgzf.js'
import { withBamWriter } from '../../../formats/bam-writer/write-bam.js'
import { AlignerOutput } from '../../../formats/sam/aligner-output.js'
import type { ProgramStep } from '../../../options/alignment-summary.js'
import { alignReads } from '../../../tools/alignment/align-reads.js'
import type { Index, ProgramArgs } from './build-index.js'

export interface ShardArgs extends Pick<ProgramArgs, 'memoryBytes'> {
  plan: AlignmentPlan
  index: Index
  /** One file of plain FASTQ for each mate. */
  mates: JobFile[]
  isCompressed: boolean
  /** A pair is two. */
  reads: number
}

export interface AlignedShard {
  /** BAM records without a header. */
  part: JobFile
  /** Without `reads` and `empty`, which the cutting of shards counts. */
  totals: AlignmentTotals
  programs: ProgramStep[]
  firstUnaligned: { name: string; bases: string } | null
}

/** A read that aligned on the same reference as its mate and on the other strand. */
function facesMate({ flag, reference, mateReference }: AlignerOutput): boolean {
  return reference === mateReference && !(flag & FLAG.reverse) !== !(flag & FLAG.mateReverse)
}

async function plainPath(
  context: TaskContext<unknown>,
  file: JobFile,
  isCompressed: boolean,
): Promise<string> {
  const { path } = await context.open(file)
  if (!isCompressed) return path
  const plain = join(context.scratchDir, file.name)
  await pipeline(createReadStream(path), createGunzip({ chunkSize: 1 << 18 }), createWriteStream(plain))
  return plain
}

export async function alignShard(args: ShardArgs, context: TaskContext<unknown>): Promise<AlignedShard> {
  const [first, second = null] = await Promise.all(
    args.mates.map((file) => plainPath(context, file, args.isCompressed)),
  )
  const index = await Promise.all(args.index.files.map((file) => context.open(file)))
  const folder = await mkdtemp(join(context.scratchDir, 'shard-'))
  const totals = { ...NO_TOTALS }
  let records = 0
  let firstUnaligned: AlignedShard['firstUnaligned'] = null
  const visit = (record: AlignerOutput): void => {
    const { flag } = record
    records++
    if (flag & FLAG.unmapped) {
      firstUnaligned ??= record.describe()
      return
    }
    if (!(flag & FLAG.first) || flag & FLAG.mateUnmapped) return
    totals.alignedPairs++
    if (facesMate(record)) totals.facingPairs++
  }

  const path = context.filePath('part.bam')
  const { programs, tooShort, adapterTrimmed, placement } = await withBamWriter(
    path,
    { header: null, level: QUICK_LEVEL },
    (writer) => {
      const output = new AlignerOutput(writer, visit)
      return alignReads({ plan: args.plan, index, first: first!, second, folder }, async (lines) => {
        output.encode(lines)
        await writer.flush()
        context.onProgress({ fraction: records / args.reads, reads: records })
      })
    },
  )
  if (records + tooShort !== args.reads)
    throw new Error(
      `Of ${args.reads} reads, ${tooShort} were too short, yet the aligner wrote ${records} records.`,
    )
  return {
    part: await context.keepFile(path, { name: 'part.bam', checksOwnBytes: true }),
    totals: { ...totals, ...placement, tooShort, adapterTrimmed },
    programs: [
      ...programs.slice(0, -1).map((run) => ({ step: 'trim' as const, ...run })),
      { step: 'index', ...args.index.program },
      { step: 'align', ...programs.at(-1)! },
    ],
    firstUnaligned,
  }
}

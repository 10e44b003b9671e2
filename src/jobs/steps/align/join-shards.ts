import {
  addTotals,
  alignmentChecks,
  type AlignmentTotals,
  isHopeless,
  isMostlyTooShort,
  TOO_SHORT_CAUSE,
} from '../../../analysis/alignment/checks.js'
import { InputError } from '../../../core/errors.js'
import { formatCount, listSome, quote } from '../../../core/wording.js'
import { isTaskRef, type JobFile, type TaskContext, type TaskRef } from '../../../engine/task.js'
import { joinBamParts } from '../../../formats/bam-writer/write-bam.js'
import { listFasta } from '../../../formats/fasta.js'
import type { ProgramStep } from '../../../options/alignment-summary.js'
import type { AlignedShard } from './align-shard.js'

const BASES_QUOTED = 60

export interface JoinArgs {
  reference: JobFile
  /** For messages. */
  fastqNames: string[]
  /** What the cutting of shards counted. */
  totals: AlignmentTotals
  shards: (AlignedShard | TaskRef<AlignedShard>)[]
}

export interface AlignedReads {
  bam: JobFile
  totals: AlignmentTotals
  programs: ProgramStep[]
}

function tooFewAligned(
  { reference, fastqNames }: JoinArgs,
  totals: AlignmentTotals,
  shards: AlignedShard[],
): InputError {
  const { reads, aligned } = totals
  const example = shards.find(({ firstUnaligned }) => firstUnaligned)?.firstUnaligned
  const cause =
    example && !isMostlyTooShort(totals)
      ? `The first record that does not is ${quote(example.name)}, which starts ${example.bases.slice(0, BASES_QUOTED)}. ` +
        'Check that this is the FASTA of these reads: a BLAST search for those bases shows what was sequenced.'
      : TOO_SHORT_CAUSE
  return new InputError('TOO_FEW_ALIGNED', {
    message: `Of the ${formatCount(reads)} reads in ${listSome(fastqNames.map(quote))}, ${aligned > 0 ? `only ${aligned}` : 'none'} align to ${quote(reference.name)}. ${cause}`,
    details: {
      files: fastqNames,
      reference: reference.name,
      reads,
      aligned,
      ...(example && { read: example.name }),
    },
  })
}

function programLine({ name, version, arguments: words }: ProgramStep, i: number): string {
  return `@PG\tID:${i + 1}\tPN:${name}${i > 0 ? `\tPP:${i}` : ''}\tVN:${version}\tCL:${[name, ...words].join(' ')}`
}

/** The file holds no name of a sample, since it is cached by the reads' content. */
export async function joinShards(args: JoinArgs, context: TaskContext<unknown>): Promise<AlignedReads> {
  const shards: AlignedShard[] = []
  for (const shard of args.shards) shards.push(isTaskRef(shard) ? await context.load(shard) : shard)
  const totals = shards.map((shard) => shard.totals).reduce(addTotals, args.totals)
  if (isHopeless(totals)) throw tooFewAligned(args, totals, shards)
  context.addChecks(alignmentChecks(totals))

  const runs = shards.flatMap((shard) => shard.programs)
  const programs = [...new Map(runs.map((run) => [JSON.stringify(run), run])).values()]
  const references = await listFasta(await context.open(args.reference))
  const parts: string[] = []
  for (const { part } of shards) parts.push((await context.open(part)).path)
  const path = context.filePath('reads.bam')
  await joinBamParts(
    path,
    { header: { references, sortOrder: 'unsorted', lines: programs.map(programLine) } },
    parts,
  )
  return { bam: await context.keepFile(path, { name: 'reads.bam', format: 'bam' }), totals, programs }
}

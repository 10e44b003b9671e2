import { symlink } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import type { AlignmentPlan, PlacementCounts, ProgramRun } from '../../core/alignment.js'
import { runProgram } from '../run-program.js'
import { INDEX_NAME, type IndexFile } from './build-index.js'
import { interleave } from './interleave.js'
import { Placer } from './placement.js'
import { readBatches } from './sam.js'
import { Targets } from './targets.js'
import { trimReads } from './trim.js'

const MATES_NAME = 'mates.fq'

export interface Shard {
  plan: AlignmentPlan
  index: IndexFile[]
  /** Paths of plain FASTQ. Mates have the same name, with no `/1` and no comment. */
  first: string
  second: string | null
  /** An empty folder, which the caller removes. */
  folder: string
}

export interface AlignedShard {
  programs: ProgramRun[]
  /** Reads that trimming left too short. A pair goes as a whole, and counts as two. */
  tooShort: number
  adapterTrimmed: number
  placement: PlacementCounts
}

function fileArguments({ index }: AlignmentPlan, reads: string): string[] {
  // minimap2 holds a batch of -K bases in memory, with its records.
  return index.aligner === 'minimap2'
    ? ['-a', '-t1', '-K1m', INDEX_NAME, reads]
    : ['-x', INDEX_NAME, '-U', reads]
}

/** Mates are aligned as single reads, one after the other. Returns the name of the file that has them so. */
async function inOneFile([first, second]: string[], folder: string): Promise<string> {
  if (second === undefined) return first!
  await interleave(join(folder, first!), join(folder, second), join(folder, MATES_NAME))
  return MATES_NAME
}

/**
 * Trims and aligns one shard, on one core. `onRecords` gets whole SAM lines: one primary record for each read that trimming
 * kept, with mates side by side. A reference's name there is its number.
 */
export async function alignReads(
  shard: Shard,
  onRecords: (sam: Buffer) => Promise<void> | void,
): Promise<AlignedShard> {
  const { plan, folder } = shard
  const paths = shard.second === null ? [shard.first] : [shard.first, shard.second]
  const reads = paths.map((path, i) => ({ name: `reads${i + 1}.fq`, path }))
  for (const { name, path } of [...shard.index, ...reads]) await symlink(resolve(path), join(folder, name))
  const names = reads.map(({ name }) => name)
  const trimmed = plan.trimming && (await trimReads(plan.trimming, names, folder))
  const input = await inOneFile(trimmed?.names ?? names, folder)
  const targets = new Targets(folder)
  const placer = new Placer(plan, targets)
  const aligner = await runProgram(plan.index.aligner, {
    arguments: [...plan.arguments, ...fileArguments(plan, input)],
    folder,
    async read(output) {
      for await (const batch of readBatches(output, paths.length))
        if (batch.length > 0) await onRecords(Buffer.from(placer.records(batch), 'latin1'))
    },
  }).finally(() => targets.close())
  return {
    programs: trimmed ? [trimmed.program, aligner] : [aligner],
    tooShort: trimmed?.tooShort ?? 0,
    adapterTrimmed: trimmed?.adapterTrimmed ?? 0,
    placement: placer.counts,
  }
}

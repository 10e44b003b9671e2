import { symlink } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import type { AlignmentPlan, ProgramRun } from '../../core/alignment.js'
import { runProgram } from '../run-program.js'
import { INDEX_NAME, type IndexFile } from './build-index.js'
import { trimReads } from './trim.js'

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
}

function fileArguments({ index }: AlignmentPlan, names: string[]): string[] {
  if (index.aligner === 'minimap2') return ['-a', '-t1', '-K2m', INDEX_NAME, ...names]
  const reads = names.length === 2 ? ['-1', names[0]!, '-2', names[1]!] : ['-U', names[0]!]
  return ['-x', INDEX_NAME, ...reads]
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
  const aligner = await runProgram(plan.index.aligner, {
    arguments: [...plan.arguments, ...fileArguments(plan, trimmed?.names ?? names)],
    folder,
    async read(output) {
      let rest = ''
      for await (const chunk of output) {
        const lines = (rest + chunk.toString('latin1')).split('\n')
        rest = lines.pop()!
        const kept = lines.filter((line) => line[0] !== '@' && !(Number(line.split('\t', 2)[1]) & 0x900))
        if (kept.length > 0) await onRecords(Buffer.from(`${kept.join('\n')}\n`, 'latin1'))
      }
    },
  })
  return {
    programs: trimmed ? [trimmed.program, aligner] : [aligner],
    tooShort: trimmed?.tooShort ?? 0,
    adapterTrimmed: trimmed?.adapterTrimmed ?? 0,
  }
}

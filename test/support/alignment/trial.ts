// Takes reads through the same functions as a job does, and gives back what became of each.
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { AlignmentOptions, AlignmentPlan } from '../../../src/core/alignment.js'
import type { Sequences } from '../../../src/core/references.js'
import { type AlignedShard, alignReads } from '../../../src/tools/alignment/align-reads.js'
import { buildIndex } from '../../../src/tools/alignment/build-index.js'
import { planAlignment } from '../../../src/tools/alignment/plan.js'

export const DEFAULT_OPTIONS: AlignmentOptions = {
  aligner: 'auto',
  reads: 'auto',
  spliced: false,
  adapters: 'auto',
  umi: null,
}

export interface SamRecord {
  /** Which of the given reads it is. */
  index: number
  name: string
  flag: number
  /** NaN if it is not aligned. */
  reference: number
  start: number
  end: number
  mapq: number
  cigar: string
}

export interface Trial extends AlignedShard {
  plan: AlignmentPlan
  sam: string
  records: SamRecord[]
}

export function sequencesOf(letters: string[]): Sequences {
  return {
    names: letters.map((_, i) => `reference${i}`),
    lengths: letters.map(({ length }) => length),
    read: (reference, start, end) => Buffer.from(letters[reference]!.slice(start, end)),
  }
}

export function parseRecords(sam: string): SamRecord[] {
  const lines = sam.split('\n').filter((line) => line !== '' && !line.startsWith('@'))
  return lines.map((line) => {
    const [name = '', flag, reference, position, mapq, cigar = ''] = line.split('\t')
    const start = Number(position) - 1
    const spans = [...cigar.matchAll(/(\d+)[MDN]/g)].map(([, length]) => Number(length))
    return {
      index: parseInt(name, 10),
      name,
      flag: Number(flag),
      reference: Number(reference),
      start,
      end: spans.reduce((sum, length) => sum + length, start),
      mapq: Number(mapq),
      cigar,
    }
  })
}

/** Writes a file for each mate, in which a read's name is its index. */
export function writeReads(mates: string[][], folder: string): string[] {
  return mates.map((reads, mate) => {
    const path = join(folder, `mate${mate + 1}.fq`)
    writeFileSync(path, reads.map((read, i) => `@${i}\n${read}\n+\n${'F'.repeat(read.length)}\n`).join(''))
    return path
  })
}

/** `mates` has the letters of the first reads, and of the second if they are paired. */
export async function runTrial(
  letters: string[],
  mates: string[][],
  folder: string,
  options: Partial<AlignmentOptions> = {},
): Promise<Trial> {
  const references = sequencesOf(letters)
  const sample = { first: mates[0]!, second: mates[1] ?? null }
  const plan = planAlignment({ ...DEFAULT_OPTIONS, ...options }, references, sample)
  for (const name of ['index', 'shard']) mkdirSync(join(folder, name))
  const { files } = await buildIndex(plan.index, references, join(folder, 'index'))
  const [first, second = null] = writeReads(mates, folder)
  let sam = ''
  const shard = { plan, index: files, first: first!, second, folder: join(folder, 'shard') }
  const aligned = await alignReads(shard, (lines) => void (sam += lines.toString()))
  return { ...aligned, plan, sam, records: parseRecords(sam) }
}

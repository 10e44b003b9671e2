import type { InputFile } from '../core/files.js'
import type { ReferenceList, Sequences } from '../core/references.js'
import { bamShards, type IndexedRegions, listBamReferences, openBam } from './bam/open-bam.js'
import type { AlignmentSource, ShardRange } from './record-batch.js'
import type { WindowedSource } from './record-windows.js'

export interface AlignmentOptions {
  /** What CRAM is decoded against. */
  sequences?: Sequences
  /** For BAM only. */
  regions?: IndexedRegions
  /** One of those that `splitAlignments` gave, or neighbours joined. */
  range?: ShardRange
  /** The tags that the records must keep. Those of BAM keep all, and those of SAM can keep only text. */
  tags?: readonly string[]
}

/** The references in a file's header. Reads no further. */
export async function listAlignedReferences(file: InputFile): Promise<ReferenceList> {
  if (file.format === 'sam') return (await import('./sam/header.js')).listSamReferences(file)
  if (file.format === 'cram') return (await import('./cram/open-cram.js')).listCramReferences(file)
  return listBamReferences(file)
}

export async function openAlignments(
  file: InputFile,
  { sequences, regions, range, tags }: AlignmentOptions = {},
): Promise<AlignmentSource> {
  if (file.format === 'sam') return (await import('./sam/open-sam.js')).openSam(file, tags)
  if (file.format === 'cram')
    return (await import('./cram/open-cram.js')).openCram(file, sequences, { range, tags })
  return openBam(file, { regions, range })
}

/** At most `count` shards that together hold each record once. None for SAM, or for BAM that is not in BGZF blocks. */
export async function splitAlignments(file: InputFile, count: number): Promise<ShardRange[]> {
  if (file.format === 'sam') return []
  if (file.format === 'bam') return bamShards(file, count)
  const placeOf = (index: number): number => Math.floor((index * file.size) / count)
  return Array.from({ length: count }, (_, i) => ({
    from: placeOf(i),
    to: placeOf(i + 1),
    fromOffset: 0,
    toOffset: 0,
  }))
}

export async function openWindows(file: InputFile, sequences: Sequences): Promise<WindowedSource> {
  if (file.format === 'sam') return (await import('./sam/windows.js')).openSamWindows(file)
  if (file.format === 'cram') return (await import('./cram/open-cram.js')).openCramWindows(file, sequences)
  return (await import('./bam/windows.js')).openBamWindows(file)
}

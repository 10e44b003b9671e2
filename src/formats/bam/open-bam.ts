// Whole files go through this reader and not @gmod/bam, whose record objects cost 12 times `samtools view -c`.
import type { InputFile, NamedFile } from '../../core/files.js'
import type { Interval, ReferenceList } from '../../core/references.js'
import type { AlignmentSource, ShardRange } from '../record-batch.js'
import { checkEndMarker } from './bgzf.js'
import { type BamFile, chunksOf, openBamFile } from './chunks.js'
import { frameRecords } from './framing.js'
import { type BamHeader, readHeader } from './header.js'

export interface IndexedRegions {
  index: InputFile
  /** The stretches to read, given the header's references. */
  intervals(references: ReferenceList): Interval[]
}

/** At most one of these. Without either, the whole file is read. */
interface BamPart {
  regions?: IndexedRegions
  range?: ShardRange
}

/** Inflates no block past the header. */
export async function headerOf(file: BamFile): Promise<BamHeader> {
  const chunks = chunksOf(file, { singly: true })
  try {
    return await readHeader(file, chunks)
  } finally {
    await chunks.return(undefined)
  }
}

export async function listBamReferences(named: NamedFile): Promise<ReferenceList> {
  const file = await openBamFile(named)
  return (await headerOf(file).finally(() => file.handle.close())).references
}

/** None if the file cannot be entered in the middle. */
export async function bamShards(named: NamedFile, count: number): Promise<ShardRange[]> {
  const file = await openBamFile(named)
  try {
    if (file.compression !== 'bgzf') return []
    const header = await headerOf(file)
    await checkEndMarker(file)
    return (await import('./shards.js')).splitBam(file, header, count)
  } finally {
    await file.handle.close()
  }
}

async function batchesOf(
  file: BamFile,
  header: BamHeader,
  { regions, range }: BamPart,
): Promise<AlignmentSource['batches']> {
  if (range) {
    const { shardBatches } = await import('./shards.js')
    return () => shardBatches(file, range)
  }
  if (!regions) return () => frameRecords(file, chunksOf(file), header.size)
  const { indexedBatches } = await import('./indexed.js')
  return indexedBatches(file, header, regions.index, regions.intervals(header.references))
}

export async function openBam(named: NamedFile, part: BamPart = {}): Promise<AlignmentSource> {
  const file = await openBamFile(named)
  try {
    const header = await headerOf(file)
    if (file.compression === 'bgzf') await checkEndMarker(file)
    const batches = await batchesOf(file, header, part)
    return { references: header.references, batches, close: () => file.handle.close() }
  } catch (error) {
    await file.handle.close()
    throw error
  }
}

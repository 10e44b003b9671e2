// Whole files go through this reader and not @gmod/bam, whose record objects cost 12 times `samtools view -c`.
import type { InputFile, NamedFile } from '../../core/files.js'
import type { Interval, ReferenceList } from '../../core/references.js'
import type { AlignmentSource } from '../record-batch.js'
import { checkEndMarker } from './bgzf.js'
import { type BamFile, chunksOf, openBamFile } from './chunks.js'
import { frameRecords } from './framing.js'
import { type BamHeader, readHeader } from './header.js'

export interface IndexedRegions {
  index: InputFile
  /** The stretches to read, given the header's references. */
  intervals(references: ReferenceList): Interval[]
}

/** Inflates no block past the header. */
export async function headerOf(file: BamFile): Promise<BamHeader> {
  const chunks = chunksOf(file, { groupBytes: 1, ahead: 0 })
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

export async function openBam(named: NamedFile, regions?: IndexedRegions): Promise<AlignmentSource> {
  const file = await openBamFile(named)
  try {
    const header = await headerOf(file)
    if (file.compression === 'bgzf') await checkEndMarker(file)
    const { references } = header
    const batches = regions
      ? await (
          await import('./indexed.js')
        ).indexedBatches(file, header, regions.index, regions.intervals(references))
      : () => frameRecords(file, chunksOf(file), header.size)
    return { references, batches, close: () => file.handle.close() }
  } catch (error) {
    await file.handle.close()
    throw error
  }
}

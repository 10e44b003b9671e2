import type { InputFile } from '../core/files.js'
import type { ReferenceList, Sequences } from '../core/references.js'
import { type IndexedRegions, listBamReferences, openBam } from './bam/open-bam.js'
import type { AlignmentSource } from './record-batch.js'
import type { WindowedSource } from './record-windows.js'

export interface AlignmentOptions {
  /** What CRAM is decoded against. */
  sequences?: Sequences
  /** For BAM only. */
  regions?: IndexedRegions
}

/** The references in a file's header. Reads no further. */
export async function listAlignedReferences(file: InputFile): Promise<ReferenceList> {
  if (file.format === 'sam') return (await import('./sam/header.js')).listSamReferences(file)
  if (file.format === 'cram') return (await import('./cram/open-cram.js')).listCramReferences(file)
  return listBamReferences(file)
}

export async function openAlignments(
  file: InputFile,
  { sequences, regions }: AlignmentOptions = {},
): Promise<AlignmentSource> {
  if (file.format === 'sam') return (await import('./sam/open-sam.js')).openSam(file)
  if (file.format === 'cram') return (await import('./cram/open-cram.js')).openCram(file, sequences)
  return openBam(file, regions)
}

export async function openWindows(file: InputFile, sequences: Sequences): Promise<WindowedSource> {
  if (file.format === 'sam') return (await import('./sam/windows.js')).openSamWindows(file)
  if (file.format === 'cram') return (await import('./cram/open-cram.js')).openCramWindows(file, sequences)
  return (await import('./bam/windows.js')).openBamWindows(file)
}

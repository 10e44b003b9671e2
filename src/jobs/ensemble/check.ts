import { type Range, type ReferenceList, toIntervals } from '../../core/references.js'
import type { FileOpener } from '../../engine/task.js'
import { type AlignmentCheck, checkAlignments } from '../inputs/check-alignments.js'

/** As `checkAlignments`, with the mask. A faulty range of the scan is named as one of `regions`. */
export async function checkInputs(
  context: FileOpener,
  { counting, mask, ...files }: AlignmentCheck & { mask: Range[] },
): Promise<ReferenceList> {
  const fasta = await checkAlignments(context, { ...files, counting: { ...counting, regions: [] } })
  toIntervals(counting.regions, fasta, 'regions')
  toIntervals(mask, fasta, 'mask')
  return fasta
}

import { InputError } from '../../core/errors.js'
import { type ReferenceList, toIntervals } from '../../core/references.js'
import { primerSites } from '../../counting/calls/trimming.js'
import type { BaseFilters, PairOptions, ReadFilters } from '../../counting/options.js'
import { matchReferences } from '../../counting/scan/reference-match.js'
import { pairLayouts } from '../../counting/tallies/pair-layout.js'
import type { FileOpener, JobFile } from '../../engine/task.js'
import { listAlignedReferences } from '../../formats/alignments.js'
import { listFasta } from '../../formats/fasta.js'

export interface AlignmentCheck {
  reference: JobFile
  alignments: readonly JobFile[]
  counting: ReadFilters & Partial<BaseFilters>
  pairs?: PairOptions | null
  /** Refuse only if every file is at fault. */
  isBatch?: boolean
}

/** For a plan's `check`: the FASTA fits each header, ranges lie in it, and pair counts would fit in memory. */
export async function checkAlignments(
  context: FileOpener,
  { alignments, counting, pairs, isBatch, ...check }: AlignmentCheck,
): Promise<ReferenceList> {
  const reference = await context.open(check.reference)
  const fasta = await listFasta(reference)
  toIntervals(counting.regions, fasta, 'counting.regions')
  primerSites(counting.primers ?? [], fasta)
  if (pairs) pairLayouts(fasta, pairs, counting)
  let firstFault: InputError | undefined
  for (const one of alignments) {
    const file = await context.open(one)
    try {
      matchReferences(await listAlignedReferences(file), fasta, { alignments: file, reference })
      if (isBatch) return fasta
    } catch (error) {
      if (!isBatch || !(error instanceof InputError)) throw error
      firstFault ??= error
    }
  }
  if (firstFault) throw firstFault
  return fasta
}

import type { InputFile } from '../../core/files.js'
import { countReadStarts, type ReadStarts } from '../../counting/tallies/read-starts.js'
import type { CountResult, TaskContext } from '../../engine/definition.js'
import { withOptionalFasta } from '../inputs/optional-fasta.js'

export function countFile(
  { scratchDir, onProgress }: TaskContext,
  alignments: InputFile,
  fasta: InputFile | undefined,
  transcripts: readonly string[] | null,
): Promise<CountResult<ReadStarts>> {
  const filters = {
    minMapq: 0,
    minLength: 0,
    maxLength: null,
    secondary: false,
    supplementary: false,
    duplicates: true,
    qcFailed: true,
    orientation: 'forward' as const,
    downsample: null,
    regions: [],
    transcripts,
  }
  return withOptionalFasta(fasta, scratchDir, async (sequences) => ({
    ...(await countReadStarts({ alignments, sequences, filters, scratchDir, onProgress })),
    warnings: [],
  }))
}

import { umiChecks } from '../../../analysis/scans/umi-checks.js'
import type { CopyFilters } from '../../../counting/umi/copy-reader.js'
import { deduplicate } from '../../../counting/umi/deduplicate.js'
import type { JobFile, TaskContext } from '../../../engine/task.js'
import { withOptionalFasta } from '../../inputs/fasta.js'
import { afterEarlierReads } from './preparation.js'

export interface DeduplicateArgs {
  alignments: JobFile
  /** Given only if it is needed, so that a genome is not read in vain. */
  reference: JobFile | null
  umi: string
  filters: CopyFilters
}

export async function deduplicateFile(
  args: DeduplicateArgs,
  context: TaskContext<unknown>,
): Promise<JobFile> {
  const { umi, filters } = args
  const { scratchDir, onProgress } = context
  const alignments = await context.open(args.alignments)
  const path = context.filePath('molecules.bam')
  const { reads, findings } = await withOptionalFasta(context, args.reference, (sequences) =>
    deduplicate({ alignments, sequences, umi, filters, scratchDir, onProgress }, path),
  )
  context.addChecks(umiChecks(findings, reads))
  const file = await context.keepFile(path, { name: 'molecules.bam', format: 'bam' })
  return { ...file, earlierReads: afterEarlierReads(args.alignments, reads) }
}

import { strandCheck } from '../../analysis/probnorm/checks.js'
import { scanChecks } from '../../analysis/scans/scan-checks.js'
import type { ScanFindings } from '../../counting/scan/findings.js'
import { countReadStarts, type ReadStarts } from '../../counting/tallies/read-starts.js'
import type { JobFile, TaskContext } from '../../engine/task.js'
import type { ReadStartFilters } from '../../options/probnorm/checks.js'
import { withOptionalFasta } from '../inputs/fasta.js'

interface Args {
  alignments: JobFile
  index?: JobFile
  /** Only CRAM has one. */
  reference?: JobFile
  filters: ReadStartFilters
}

export async function countFile(args: Args, context: TaskContext): Promise<ReadStarts> {
  const { scratchDir, onProgress } = context
  const alignments = await context.open(args.alignments)
  const index = args.index && (await context.open(args.index))
  const { filters } = args
  let findings: ScanFindings | undefined
  const onFindings = (found: ScanFindings): void => void (findings = found)
  const { data, reads, falseStops } = await withOptionalFasta(context, args.reference, (sequences) =>
    countReadStarts({ alignments, index, sequences, filters, scratchDir, onProgress, onFindings }),
  )
  context.recordReads(reads)
  context.addChecks([strandCheck(findings!, filters.orientation, falseStops), ...scanChecks(findings!)])
  return data
}

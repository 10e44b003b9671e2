// What every task that scans an alignment file has in common.
import type { ScanPurpose } from '../../analysis/scans/scan-checks.js'
import type { ReadLedger } from '../../core/counts.js'
import { formatCount } from '../../core/wording.js'
import type { ReadFilters } from '../../counting/options.js'
import type { ScanFindings } from '../../counting/scan/findings.js'
import type { Scan } from '../../counting/scan/scanner.js'
import type { JobFile, TaskAdder, TaskContext, TaskKind, TaskRef } from '../../engine/task.js'
import type { SampleFile } from '../inputs/samples.js'

/** Raise it when the scanner would give other numbers or checks. Each scan's `cacheVersion` is this plus a number of its own. */
export const SCANNER_VERSION = 4

/** Buffers, waiting mates and the kernel, beside the tallies. */
const SCANNER_BYTES = 300e6
/** The counters of both strands of a position, and its share of the stored result. */
const BYTES_PER_POSITION = 120
/** Counters are only made where there are reads, which on a genome is a small part. */
const MOST_COUNTER_BYTES = 1.5e9

export interface ScanArgs<Filters extends ReadFilters = ReadFilters> {
  alignments: JobFile
  index?: JobFile
  reference: JobFile
  filters: Filters
}

export interface Scanned<Data> {
  data: Data
  reads: ReadLedger
}

/** For a scan's `memory`. */
export function scanMemory({ reference }: Pick<ScanArgs, 'reference'>): number {
  return SCANNER_BYTES + Math.min(BYTES_PER_POSITION * reference.size, MOST_COUNTER_BYTES)
}

/** Adds the scan of one file. Pass every file the same objects in `args`, and nothing there that leaves the counts as they are. */
export function addScan<Args extends { alignments: JobFile; index?: JobFile; filters: ReadFilters }, Output>(
  graph: TaskAdder,
  kind: TaskKind<Args, Output>,
  { file, index, condition, optional }: SampleFile & { condition: string | null; optional?: boolean },
  args: NoInfer<Omit<Args, 'alignments' | 'index'>>,
): TaskRef<Output> {
  const all = { ...args, alignments: file } as Args
  if (index && file.format === 'bam' && all.filters.regions.length > 0) all.index = index
  return graph.add(kind, all, { sample: { condition, file }, optional })
}

/** Opens a scan's files for `tally`, records what became of the reads, and checks them. */
export async function runScan<Filters extends ReadFilters, Data>(
  args: ScanArgs<Filters> & ScanPurpose,
  context: TaskContext<unknown>,
  tally: (scan: Scan & { filters: Filters }) => Promise<Scanned<Data>>,
): Promise<Scanned<Data>> {
  const { scratchDir, onProgress, warn } = context
  const { openFasta } = await import('../../formats/fasta.js')
  const { scanChecks } = await import('../../analysis/scans/scan-checks.js')
  const reference = await context.open(args.reference)
  const alignments = await context.open(args.alignments)
  const index = args.index && (await context.open(args.index))
  const sequences = await openFasta(reference, scratchDir)
  try {
    const { filters } = args
    let findings: ScanFindings | undefined
    const scanned = await tally({
      alignments,
      index,
      reference,
      sequences,
      filters,
      scratchDir,
      onProgress,
      warn,
      onFindings: (found) => (findings = found),
    })
    const { pastReferenceEnd } = scanned.reads.dropped
    if (pastReferenceEnd) {
      const message = `${formatCount(pastReferenceEnd)} records run past the end of their reference, and were dropped.`
      warn({ code: 'READS_PAST_REFERENCE_END', message })
    }
    context.addChecks(scanChecks(findings!, args))
    context.recordReads(scanned.reads)
    return scanned
  } finally {
    await sequences.close()
  }
}

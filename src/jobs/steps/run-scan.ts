// What the tasks of a scan share: setting its counter up, and reporting its result.
import { scanChecks } from '../../analysis/scans/scan-checks.js'
import type { Warning } from '../../core/errors.js'
import { formatCount } from '../../core/wording.js'
import { type Counter, countWhole, type FileCount } from '../../counting/scan/passes.js'
import type { TaskContext } from '../../engine/task.js'
import { withOptionalFasta } from '../inputs/fasta.js'
import { afterEarlierReads } from './prepare/preparation.js'
import type { FileScanArgs, OpenScan, ScanDefinition, Scanned } from './scan-definition.js'
import { NeedsBatches } from '../../core/batches.js'

export interface OpenCounter<Data> {
  counter: Counter<Data>
  /** Records what became of the reads, and gives the warnings and checks. Only the task that ends the scan calls it. */
  report: (count: FileCount<Data>) => Scanned<Data>
}

export async function withCounter<Args extends FileScanArgs, Data, Result>(
  definition: ScanDefinition<Args, Data>,
  args: Args,
  context: TaskContext<unknown>,
  use: (opened: OpenCounter<Data>) => Promise<Result>,
): Promise<Result> {
  const warnings: Warning[] = []
  const report = ({ data, reads, checks = [], findings }: FileCount<Data>): Scanned<Data> => {
    for (const warning of warnings) context.warn(warning)
    const { pastReferenceEnd } = reads.dropped
    if (pastReferenceEnd) {
      const message = `${formatCount(pastReferenceEnd)} records run past the end of their reference, and were dropped.`
      context.warn({ code: 'READS_PAST_REFERENCE_END', message })
    }
    context.addChecks([...checks, ...scanChecks(findings, definition)])
    const ledger = afterEarlierReads(args.alignments, reads)
    context.recordReads(ledger)
    return { data, reads: ledger }
  }
  const makeCounter = await definition.load()
  return withOptionalFasta(context, args.reference, async (sequences) => {
    const scan = {
      alignments: await context.open(args.alignments),
      index: args.index && (await context.open(args.index)),
      reference: args.reference && (await context.open(args.reference)),
      sequences,
      filters: args.filters,
      scratchDir: context.scratchDir,
      onProgress: context.onProgress,
      warn: (warning: Warning) => void warnings.push(warning),
    } as OpenScan<Args>
    return use({ counter: await makeCounter(scan, args, context), report })
  })
}

export function scanFile<Args extends FileScanArgs, Data>(
  definition: ScanDefinition<Args, Data>,
  args: Args,
  context: TaskContext<unknown>,
): Promise<Scanned<Data>> {
  return withCounter(definition, args, context, async ({ counter, report }) =>
    report(
      await countWhole(counter).catch((error: unknown) => {
        if (error instanceof NeedsBatches) return counter.inBatches!()
        throw error
      }),
    ),
  )
}

// What a job type says of a scan. `defineScan` makes the tasks from it.
import type { ScanPurpose } from '../../analysis/scans/scan-checks.js'
import type { ReadLedger } from '../../core/counts.js'
import type { ReadFilters, SpanFilters } from '../../counting/options.js'
import type { Counter } from '../../counting/scan/passes.js'
import type { FileScan, Scan, SpanScan } from '../../counting/scan/scanner.js'
import type { JobFile, TaskContext } from '../../engine/task.js'

/** Only a scan that reads no bases of a file other than CRAM has no `reference`. */
export interface FileScanArgs {
  alignments: JobFile
  index?: JobFile
  reference?: JobFile
  filters: SpanFilters
}

export interface ScanArgs<Filters extends ReadFilters = ReadFilters> extends FileScanArgs {
  reference: JobFile
  filters: Filters
}

/** A scan's arguments, with their files open. */
export type OpenScan<Args extends FileScanArgs> = FileScan &
  Pick<Args, 'filters'> &
  (Args extends { reference: JobFile } ? Pick<Scan, 'reference' | 'sequences'> : Pick<SpanScan, 'sequences'>)

/** Each task of a scan calls it, and must get a counter that is made alike. */
export type MakeCounter<Args extends FileScanArgs, Data> = (
  scan: OpenScan<Args>,
  args: Args,
  context: TaskContext<unknown>,
) => Counter<Data> | Promise<Counter<Data>>

export interface ScanDefinition<Args extends FileScanArgs, Data> extends ScanPurpose {
  name: string
  /** It is added to `SCANNER_VERSION`. Raise it when this scan alone would give other numbers or checks. */
  version: number
  memory: (args: Args) => number
  /** What each task does besides reading the FASTA and its shard, as the bytes of FASTA that would take as long. */
  setUpBytes?: (args: Args) => number
  load(): Promise<MakeCounter<Args, Data>>
}

export interface Scanned<Data> {
  data: Data
  reads: ReadLedger
}

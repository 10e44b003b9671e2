import { strandCheck } from '../../analysis/probnorm/checks.js'
import type { Counter } from '../../counting/scan/passes.js'
import { readStartCounter, type ReadStarts } from '../../counting/tallies/read-starts.js'
import type { ReadStartFilters } from '../../options/probnorm/checks.js'
import type { FileScanArgs, OpenScan } from '../steps/scan.js'

export interface ReadStartArgs extends FileScanArgs {
  filters: ReadStartFilters
}

export function fileCounter(scan: OpenScan<ReadStartArgs>): Promise<Counter<ReadStarts>> {
  return readStartCounter(scan, (findings, falseStops) =>
    strandCheck(findings, scan.filters.orientation, falseStops),
  )
}

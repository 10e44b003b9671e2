import type { RegionPlace } from '../../core/ensemble.js'
import { type Cell, writeTable } from '../table/writer.js'

const HEADER =
  'reference,strand,start,end,status,k,structure,proportion,profile,reads,reads_needed,positions,stopped_by'

/** What the table says of one region. */
export interface MixtureTableEntry extends RegionPlace {
  status: string
  /** The number of structures, or null if it is unknown. */
  k: number | null
  proportions: readonly number[]
  profiles: readonly string[]
  reads: number
  readsNeeded: number | null
  positions: number
  stoppedBy: string
}

function* tableRows(entries: readonly MixtureTableEntry[]): Generator<Cell[]> {
  for (const entry of entries) {
    const region = [entry.reference, entry.strand, entry.start, entry.end, entry.status, entry.k]
    const support = [entry.reads, entry.readsNeeded, entry.positions, entry.stoppedBy]
    if (entry.k === null) yield [...region, null, null, null, ...support]
    for (const [k, share] of entry.proportions.entries()) {
      yield [...region, k + 1, share, entry.profiles[k], ...support]
    }
  }
}

/** Writes a row for each structure, and one for each region that has none. */
export function writeMixtureTable(path: string, entries: readonly MixtureTableEntry[]): void {
  writeTable(path, HEADER.split(','), tableRows(entries))
}

import { listSome } from '../../core/wording.js'
import type { Cell, Table } from '../../figures/report/content.js'
import { formatPercent } from '../../figures/text.js'
import type { AlignedSampleSummary } from '../../options/alignment-summary.js'

/** Shows which files were taken for mates and for lanes. */
export function alignmentTables(samples: readonly AlignedSampleSummary[]): Table[] {
  const rows = samples.map(({ file, lanes, readType, reads, adapterTrimmed }): Cell[] => [
    file,
    listSome(lanes.map(({ files }) => files.join(' + '))),
    [readType, ...new Set(lanes.map(({ layout }) => layout))].join(', '),
    reads.seen,
    formatPercent(adapterTrimmed / reads.seen),
    formatPercent(reads.used / reads.seen),
  ])
  return rows.length > 0
    ? [{ columns: ['Alignments', 'From', 'Kind', 'Reads', 'With adapter', 'Aligned'], rows }]
    : []
}

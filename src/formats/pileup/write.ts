import type { PileupCounts } from '../../core/pileup.js'
import { forEachByPosition } from '../positions/in-order.js'
import { tableLetter } from '../positions/place.js'
import { TableWriter } from '../table/writer.js'
import {
  COUNT,
  COUNT_COLUMNS,
  type ExtraDepths,
  newPileupRow,
  PLACE_COLUMNS,
  type PileupRow,
} from './columns.js'
import { byBatch, joinSlots } from '../../core/batches.js'

/** A position with no read and no stop has no row. */
export function hasReads(counts: Float64Array): boolean {
  return counts[COUNT.depth]! > 0 || counts[COUNT.stops]! > 0 || counts[COUNT.stopDepth]! > 0
}

/** Streams a pileup table in ModTector's documented columns. */
export class PileupWriter {
  rows = 0
  private readonly table: TableWriter
  private readonly counts: number[]

  constructor(path: string, { effectiveDepth, stopDepth }: ExtraDepths) {
    this.counts = [...COUNT_COLUMNS.keys()].filter(
      (count) =>
        (count !== COUNT.effectiveDepth || effectiveDepth) && (count !== COUNT.stopDepth || stopDepth),
    )
    const columns = [...Object.values(PLACE_COLUMNS), ...this.counts.map((count) => COUNT_COLUMNS[count]!)]
    this.table = new TableWriter(
      path,
      columns.map(([name]) => name),
    )
  }

  write({ name, strand, position, letter, counts }: PileupRow): void {
    if (!hasReads(counts)) return
    const table = this.table.text(name).strand(strand).number(position).letter(tableLetter(letter))
    for (const count of this.counts) table.number(counts[count]!)
    table.endRow()
    this.rows++
  }

  close(): void {
    this.table.close()
  }
}

function writeRows(writer: PileupWriter, pileup: PileupCounts): void {
  const { tracks, effectiveDepth, stopDepth } = pileup
  const row = newPileupRow()
  const { counts } = row
  forEachByPosition(tracks, (slot, name, strand, position) => {
    row.name = name
    row.strand = strand
    row.position = position
    row.letter = tracks.letters[slot]!
    counts[COUNT.stops] = pileup.stops[slot]!
    counts[COUNT.mutations] = pileup.mutations[slot]!
    counts[COUNT.depth] = pileup.depth[slot]!
    counts[COUNT.insertions] = pileup.insertions[slot]!
    counts[COUNT.deletions] = pileup.deletions[slot]!
    for (let base = 0; base < 4; base++) counts[COUNT.bases + base] = pileup.bases[4 * slot + base]!
    counts[COUNT.effectiveDepth] = effectiveDepth?.[slot] ?? 0
    counts[COUNT.stopDepth] = stopDepth?.[slot] ?? 0
    writer.write(row)
  })
}

/** Returns the number of rows. A large pileup is given as the functions that load its parts. */
export function writePileupTable(
  path: string,
  pileup: PileupCounts | readonly (() => PileupCounts)[],
): number {
  const parts = 'tracks' in pileup ? [() => pileup] : pileup
  const { effectiveDepth, stopDepth } = parts[0]!()
  const writer = new PileupWriter(path, { effectiveDepth: !!effectiveDepth, stopDepth: !!stopDepth })
  try {
    for (const batch of byBatch(parts)) writeRows(writer, joinSlots(batch.map((load) => load())))
  } finally {
    writer.close()
  }
  return writer.rows
}

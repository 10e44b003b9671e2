import type { DetailedProfile } from '../../core/detailed-profile.js'
import type { Strand } from '../../core/references.js'
import { type Row, rowsOf } from '../../core/tracks.js'
import { peakSlot } from './view.js'

export const MOST_REFERENCES_DRAWN = 20

export interface RankedRow extends Row {
  /** Its place in `rowsOf(tracks)`. */
  index: number
  /** NaN if the profile has no depths. */
  reads: number
  /** How many of its positions have a reactivity. */
  known: number
}

/** The greatest depth of the row, or 0 if it has none. */
export function peakDepth(depth: ArrayLike<number>, row: Row): number {
  if (row.to === row.from) return 0
  return depth[peakSlot(depth, row)] || 0
}

/** Every row of the profile on that strand: the deepest first or, without depths, the most complete. */
export function rankRows(
  { tracks, reads, depth, reactivity }: DetailedProfile,
  strand: Strand | 'both' = 'both',
): RankedRow[] {
  const rows = rowsOf(tracks).map((row, index): RankedRow => {
    let known = 0
    for (let slot = row.from; slot < row.to; slot++) if (!Number.isNaN(reactivity[slot])) known++
    return { ...row, index, known, reads: reads?.[index] ?? (depth ? peakDepth(depth, row) : NaN) }
  })
  return rows
    .filter((row) => strand === 'both' || row.strand === strand)
    .sort((a, b) => (b.reads || 0) - (a.reads || 0) || b.known - a.known)
}

import type { DetailedProfile } from '../../core/detailed-profile.js'
import type { Strand } from '../../core/references.js'
import { type Row, rowsOf } from '../../core/tracks.js'
import { peakSlot } from './view.js'
import { knownPerRow } from './survey.js'

export const MOST_REFERENCES_DRAWN = 20
const MOST_PROFILES_IN_IMAGE = 250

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
  profile: DetailedProfile,
  strand: Strand | 'both' = 'both',
  known = knownPerRow(profile),
): RankedRow[] {
  const { tracks, reads, depth } = profile
  const rows = rowsOf(tracks).map((row, index): RankedRow => {
    return {
      ...row,
      index,
      known: known[index]!,
      reads: reads?.[index] ?? (depth ? peakDepth(depth, row) : NaN),
    }
  })
  return rows
    .filter((row) => strand === 'both' || row.strand === strand)
    .sort((a, b) => (b.reads || 0) - (a.reads || 0) || b.known - a.known)
}

/** The ranked rows that get figures of their own. */
export function deepestRows(rows: readonly RankedRow[]): RankedRow[] {
  return rows.filter(({ known, reads }) => known > 0 || reads > 0).slice(0, MOST_REFERENCES_DRAWN)
}

/** The ranked rows that the image of many profiles shows. */
export function imagedRows(rows: readonly RankedRow[]): RankedRow[] {
  return rows.filter(({ known }) => known > 0).slice(0, MOST_PROFILES_IN_IMAGE)
}

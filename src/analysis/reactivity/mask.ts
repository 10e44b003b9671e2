import type { Interval } from '../../core/references.js'
import { forEachOverlap, type Tracks } from '../../core/tracks.js'

/** Takes the values of the masked positions out of a column, in place and on both strands. */
export function maskColumn(column: Float64Array, { segments }: Tracks, mask: readonly Interval[]): void {
  const clear = (slot: number, length: number): void => void column.fill(NaN, slot, slot + length)
  for (const interval of mask) {
    forEachOverlap(segments, { ...interval, strand: '+' }, clear)
    forEachOverlap(segments, { ...interval, strand: '-' }, clear)
  }
}

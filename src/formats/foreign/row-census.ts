import type { ConvertedReference } from '../../core/conversion.js'
import type { Place } from '../positions/place.js'

const MOST_LISTED = 1000

/** Counts the rows of each strand of each reference as they are written. */
export class RowCensus {
  rows = 0
  private readonly byTrack = new Map<number, ConvertedReference>()

  get references(): ConvertedReference[] {
    return [...this.byTrack.values()]
  }

  add({ name, strand, position }: Place, reference: number): void {
    this.rows++
    const track = 2 * reference + Number(strand === '-')
    const entry = this.byTrack.get(track)
    if (entry) {
      entry.rows++
      entry.start = Math.min(entry.start, position)
      entry.end = Math.max(entry.end, position)
    } else if (this.byTrack.size < MOST_LISTED)
      this.byTrack.set(track, { name, strand, rows: 1, start: position, end: position })
  }
}

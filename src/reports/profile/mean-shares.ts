import type { Row, Tracks } from '../../core/tracks.js'
import { LONGEST_WHOLE_VIEW } from './view.js'

/** At each position, the mean over the rows that reach it of a column as a share of the row's own peak or total. */
export class MeanShares {
  private readonly sums = new Float64Array(LONGEST_WHOLE_VIEW)
  /** How many of the rows that count have each length. */
  private readonly rowsByLength = new Uint32Array(LONGEST_WHOLE_VIEW + 1)
  private longest = -1

  constructor(private readonly of: 'peak' | 'total') {}

  add({ references: { lengths } }: Tracks, rows: readonly Row[], column: ArrayLike<number>): void {
    const { sums } = this
    const isOfPeak = this.of === 'peak'
    this.longest = rows.reduce((most, { reference }) => Math.max(most, lengths[reference]!, 0), this.longest)
    if (this.longest > LONGEST_WHOLE_VIEW) return
    for (const { from, to, segments, reference } of rows) {
      let whole = 0
      for (let slot = from; slot < to; slot++)
        whole = isOfPeak ? Math.max(whole, column[slot]! || 0) : whole + (column[slot]! || 0)
      if (whole === 0) continue
      for (const { start, end, offset } of segments) {
        for (let position = start; position < end; position++)
          sums[position]! += (column[offset + position - start]! || 0) / whole
      }
      this.rowsByLength[lengths[reference]!]!++
    }
  }

  /** Null if no row was added, or one is too long to be drawn. */
  finish(): Float64Array | null {
    if (this.longest < 0 || this.longest > LONGEST_WHOLE_VIEW) return null
    const means = this.sums.slice(0, this.longest)
    for (let position = this.longest - 1, rows = 0; position >= 0; position--) {
      rows += this.rowsByLength[position + 1]!
      means[position]! /= rows
    }
    return means
  }
}

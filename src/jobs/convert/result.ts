import type { Strand } from '../../core/references.js'
import type { ForeignFormat } from '../../formats/foreign/names.js'
import type { Place } from '../../formats/positions/place.js'

export const ARTIFACTS = { pileup: 'pileup.csv', reactivity: 'reactivity.csv' } as const

const MOST_LISTED = 1000

/** What was written for one strand of one reference. Positions are 1-based. */
export interface ConvertedReference {
  name: string
  strand: Strand
  rows: number
  start: number
  end: number
}

/** The fields that the job adds to its summary. */
export interface ConvertSummary {
  format: ForeignFormat
  table: keyof typeof ARTIFACTS
  rows: number
  /** The first 1,000. */
  references: ConvertedReference[]
  /** Of a pileup, sums over its rows. Of a reactivity table, how many values each signal has. */
  totals: Record<string, number>
}

/** Notes the rows as they are written. */
export class RowCensus {
  rows = 0
  private readonly byKey = new Map<number, ConvertedReference>()

  get references(): ConvertedReference[] {
    return [...this.byKey.values()]
  }

  add({ name, strand, position }: Place, reference: number): void {
    this.rows++
    const key = 2 * reference + Number(strand === '-')
    const entry = this.byKey.get(key)
    if (entry) {
      entry.rows++
      entry.start = Math.min(entry.start, position)
      entry.end = Math.max(entry.end, position)
    } else if (this.byKey.size < MOST_LISTED)
      this.byKey.set(key, { name, strand, rows: 1, start: position, end: position })
  }
}

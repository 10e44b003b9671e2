import type { Strand } from './references.js'

/** The table that each kind of input becomes. */
export const CONVERTED_TABLES = { pileup: 'pileup.csv', reactivity: 'reactivity.csv' } as const

/** What was written for one strand of one reference. Positions are 1-based. */
export interface ConvertedReference {
  name: string
  strand: Strand
  rows: number
  start: number
  end: number
}

interface ConvertedRows {
  rows: number
  /** The first 1,000. */
  references: ConvertedReference[]
}

export interface ConvertedPileup extends ConvertedRows {
  table: 'pileup'
  /** The sums over all rows. */
  totals: { depth: number; mutations: number; stops: number }
}

export interface ConvertedReactivities extends ConvertedRows {
  table: 'reactivity'
  /** How many values each signal has. */
  totals: { mutation: number; stop: number }
}

export type ConvertedTable = ConvertedPileup | ConvertedReactivities

/** The first positions of one strand of one reference, from `start` on. A position without a row is NaN. */
export interface Excerpt<Column extends string> extends ConvertedReference {
  letters: string[]
  columns: Record<Column, Float64Array>
}

/** Counts as a pileup table has them. The last two are NaN throughout if the table has no such column. */
export type PileupExcerpt = Excerpt<'mutations' | 'stops' | 'depth' | 'effectiveDepth' | 'stopDepth'>

/** Rates or reactivities. Only rates have a depth. */
export type SignalExcerpt = Excerpt<'mutation' | 'stop'> & { depth?: Float64Array }

import { OTHER_BASE } from '../../core/bases.js'
import type { Strand } from '../../core/references.js'
import { type Row, rowsOf, type Tracks } from '../../core/tracks.js'
import { alignAt, type Alignment, bestAlignment } from './alignment.js'
import { rnaBaseAt } from '../../core/rna-sense.js'
import { type SeedHit, seedSearch } from './seed-index.js'

export const MIN_IDENTITY = 0.8

/** A few bases agree by chance, so a fit needs this many, or half of the shorter sequence. */
const CONVINCING_OVERLAP = 20
const SHIFT_MARGIN = 20
const MOST_SHIFT = 1000

export interface RowFit extends Alignment {
  row: Row
  fits: boolean
}

/** Finds where sequences lie on a set of tracks. Its indexes are built when first needed. */
export class RowFinder {
  private readonly rows: Row[]
  private readonly rowsByReference = new Map<number, Row[]>()
  private readonly definiteBases = new Map<Row, number>()
  private rowsByBases?: Map<string, Row[]>
  private search?: (bases: Uint8Array) => SeedHit[]

  constructor(
    private readonly tracks: Tracks,
    strand: Strand | null,
    private readonly autoShift: boolean,
  ) {
    this.rows = rowsOf(tracks).filter((row) => row.to > row.from && row.strand === (strand ?? row.strand))
    for (const row of this.rows) {
      this.rowsByReference.set(row.reference, [...(this.rowsByReference.get(row.reference) ?? []), row])
    }
  }

  /** The best place on one reference, which may not fit. Undefined if the reference has no positions. */
  onReference(bases: Uint8Array, reference: number): RowFit | undefined {
    const rows = this.rowsByReference.get(reference) ?? []
    const near = ranked(rows.map((row) => this.nearStart(bases, row)))
    if (near[0]?.fits || rows.length === 0 || !this.autoShift) return near[0]
    return ranked([...near, ...this.seeded(bases).filter((fit) => rows.includes(fit.row))])[0]
  }

  /** The places that fit best, one per reference: several if they fit equally well. */
  anywhere(bases: Uint8Array): RowFit[] {
    const same = this.withSameBases(bases).map((row) =>
      this.judge(bases, row, alignAt(bases, this.tracks, row, 0)),
    )
    const fits = ranked(same.length > 0 ? same : this.seeded(bases)).filter(
      (fit) => fit.fits && fit.compared > 0,
    )
    const best = fits.filter((fit) => fit.equal === fits[0]!.equal)
    return best.filter((fit, i) => best.findIndex(({ row }) => row.reference === fit.row.reference) === i)
  }

  private nearStart(bases: Uint8Array, row: Row): RowFit {
    const slack = Math.abs(this.tracks.references.lengths[row.reference]! - bases.length) + SHIFT_MARGIN
    const maxShift = this.autoShift ? Math.min(slack, MOST_SHIFT) : 0
    return this.judge(bases, row, bestAlignment(bases, this.tracks, row, maxShift))
  }

  private seeded(bases: Uint8Array): RowFit[] {
    this.search ??= seedSearch(this.tracks, this.rows)
    return this.search(bases).map(({ row, shift }) =>
      this.judge(bases, row, alignAt(bases, this.tracks, row, this.autoShift ? shift : 0)),
    )
  }

  private basesOf(row: Row): Uint8Array {
    const bases = new Uint8Array(row.to - row.from).map((_, i) => rnaBaseAt(this.tracks, row, row.from + i))
    return row.strand === '+' ? bases : bases.reverse()
  }

  private withSameBases(bases: Uint8Array): Row[] {
    const key = (codes: Uint8Array): string => Buffer.from(codes).toString('latin1')
    if (!this.rowsByBases) {
      this.rowsByBases = new Map()
      for (const row of this.rows) {
        if (row.to - row.from !== this.tracks.references.lengths[row.reference]) continue
        const rowKey = key(this.basesOf(row))
        const same = this.rowsByBases.get(rowKey)
        if (same) same.push(row)
        else this.rowsByBases.set(rowKey, [row])
      }
    }
    return this.rowsByBases.get(key(bases)) ?? []
  }

  private judge(bases: Uint8Array, row: Row, alignment: Alignment): RowFit {
    if (!this.definiteBases.has(row)) this.definiteBases.set(row, countDefinite(this.basesOf(row)))
    const inRow = this.definiteBases.get(row)!
    const shorter = Math.min(inRow, countDefinite(bases))
    const length = this.tracks.references.lengths[row.reference]!
    const { equal, compared } = alignment
    // With no bases to compare, only lengths can tell. A table ends at its last row, perhaps before the RNA does.
    const fits =
      shorter === 0
        ? length === bases.length || (inRow === 0 && row.strand === '+' && length < bases.length)
        : compared >= Math.min(CONVINCING_OVERLAP, shorter / 2) && equal / compared >= MIN_IDENTITY
    return { ...alignment, row, fits }
  }
}

function countDefinite(bases: Uint8Array): number {
  return bases.reduce((count, base) => count + Number(base !== OTHER_BASE), 0)
}

function ranked(fits: RowFit[]): RowFit[] {
  return fits.sort(
    (a, b) => Number(b.fits) - Number(a.fits) || b.equal - a.equal || Math.abs(a.shift) - Math.abs(b.shift),
  )
}

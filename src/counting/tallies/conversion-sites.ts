import { complementCode } from '../../core/bases.js'
import { type ConvertedSite, FEWEST_VARIANT_READS, LEAST_VARIANT_RATE } from '../../core/conversions.js'
import type { IntervalList } from '../interval-list.js'
import type { ReferenceBases } from '../reference-bases.js'
import { addInto } from './tally.js'

const PIECE_BITS = 16
const PIECE = 1 << PIECE_BITS
/** The positions this far to each side are read by much the same molecules. */
const NEIGHBORHOOD = 100

/** Either the offset of each event, or the counter of each offset. */
interface SavedOffsets {
  total: number
  listed: Uint16Array
  counters: Uint32Array | null
}

export interface SavedPiece {
  track: number
  number: number
  /** In the order of `countersOf`. */
  counters: SavedOffsets[]
}

/** Counts events by their offset in a piece. They are listed until counters take less room, as on a genome they seldom do. */
class OffsetCounter {
  total = 0
  private listed = new Uint16Array(8)
  private counters: Uint32Array | null = null

  constructor(private readonly length: number) {}

  add(offset: number): void {
    if (!this.counters && this.total === this.listed.length) this.grow()
    if (this.counters) this.counters[offset]!++
    else this.listed[this.total] = offset
    this.total++
  }

  save(): SavedOffsets {
    return { total: this.total, listed: this.listed.slice(0, this.total), counters: this.counters }
  }

  merge({ total, listed, counters }: SavedOffsets): void {
    if (!counters) return listed.forEach((offset) => this.add(offset))
    this.counters = this.counts()
    addInto(this.counters, counters)
    this.total += total
  }

  counts(): Uint32Array {
    if (this.counters) return this.counters
    const counts = new Uint32Array(this.length)
    for (let i = 0; i < this.total; i++) counts[this.listed[i]!]!++
    return counts
  }

  private grow(): void {
    const isDense = this.total >= this.length
    if (isDense) this.counters = this.counts()
    const listed = new Uint16Array(isDense ? 0 : 2 * this.total)
    if (!isDense) listed.set(this.listed)
    this.listed = listed
  }
}

/** A stretch of one strand of a reference. */
interface Piece {
  /** The first and the last position of each counted interval. */
  firsts: OffsetCounter
  lasts: OffsetCounter
  /** For each mutation type. */
  conversions: OffsetCounter[]
}

function countersOf({ firsts, lasts, conversions }: Piece): OffsetCounter[] {
  return [firsts, lasts, ...conversions]
}

function depthOf({ firsts, lasts }: Piece): Uint32Array {
  const ending = lasts.counts()
  let open = 0
  return firsts.counts().map((starting, offset) => {
    const depth = open + starting
    open = depth - ending[offset]!
    return depth
  })
}

/** Depth and conversions by position, to find the positions that convert in a large share of their reads. */
export class ConversionSites {
  /** By twice the reference's index, plus one on `-`; then by the number of the piece. */
  private readonly tracks: (Map<number, Piece> | undefined)[]

  /** `from` has the code of the base that each type converts, in the RNA's sense. */
  constructor(
    private readonly fasta: ReferenceBases,
    private readonly from: readonly number[],
  ) {
    this.tracks = Array.from({ length: 2 * fasta.sequences.names.length }, () => undefined)
  }

  addDepth(reference: number, isMinus: boolean, { bounds, size }: IntervalList): void {
    for (let i = 0; i < size; i += 2) {
      const end = bounds[i + 1]!
      for (let first = bounds[i]!; first < end;) {
        const last = Math.min(end - 1, first | (PIECE - 1))
        const piece = this.pieceAt(reference, isMinus, first)
        piece.firsts.add(first & (PIECE - 1))
        piece.lasts.add(last & (PIECE - 1))
        first = last + 1
      }
    }
  }

  addConversion(reference: number, isMinus: boolean, position: number, type: number): void {
    this.pieceAt(reference, isMinus, position).conversions[type]!.add(position & (PIECE - 1))
  }

  save(): SavedPiece[] {
    return this.tracks.flatMap((pieces, track) =>
      Array.from(pieces ?? [], ([number, piece]) => ({
        track,
        number,
        counters: countersOf(piece).map((counter) => counter.save()),
      })),
    )
  }

  merge(saved: readonly SavedPiece[]): void {
    for (const { track, number, counters } of saved) {
      const piece = this.pieceAt(track >> 1, (track & 1) === 1, number * PIECE)
      countersOf(piece).forEach((counter, i) => counter.merge(counters[i]!))
    }
  }

  /** The positions that convert often enough to be variants, by reference and position. */
  finish(): ConvertedSite[] {
    const sites: ConvertedSite[] = []
    this.tracks.forEach((pieces, track) => {
      for (const [number, piece] of pieces ?? []) {
        for (const site of this.sitesIn(piece, track >> 1, (track & 1) === 1, number * PIECE))
          sites.push(site)
      }
    })
    return sites.sort((a, b) => a.reference - b.reference || a.position - b.position || a.type - b.type)
  }

  private *sitesIn(
    piece: Piece,
    reference: number,
    isMinus: boolean,
    start: number,
  ): Generator<ConvertedSite> {
    let depths: Uint32Array | undefined
    for (const [type, counter] of piece.conversions.entries()) {
      if (counter.total < FEWEST_VARIANT_READS) continue
      const base = isMinus ? complementCode(this.from[type]!) : this.from[type]!
      const counts = counter.counts()
      for (let offset = 0; offset < counts.length; offset++) {
        const conversions = counts[offset]!
        if (conversions < FEWEST_VARIANT_READS) continue
        depths ??= depthOf(piece)
        const depth = depths[offset]!
        if (conversions < LEAST_VARIANT_RATE * depth) continue
        let nearbyConversions = 0
        let nearbyBases = 0
        const end = Math.min(counts.length, offset + NEIGHBORHOOD + 1)
        for (let other = Math.max(0, offset - NEIGHBORHOOD); other < end; other++) {
          if (other === offset || depths[other] === 0) continue
          if (this.fasta.baseAt(reference, start + other) !== base) continue
          // A deep exon of old RNA must not hide that the intron beside it is wholly labelled.
          const weight = Math.min(1, depth / depths[other]!)
          nearbyConversions += weight * counts[other]!
          nearbyBases += weight * depths[other]!
        }
        const nearbyRate = nearbyBases > 0 ? nearbyConversions / nearbyBases : 0
        yield { reference, isMinus, position: start + offset, type, conversions, depth, nearbyRate }
      }
    }
  }

  private pieceAt(reference: number, isMinus: boolean, position: number): Piece {
    const pieces = (this.tracks[2 * reference + Number(isMinus)] ??= new Map<number, Piece>())
    return pieces.get(position >> PIECE_BITS) ?? this.addPiece(pieces, reference, position >> PIECE_BITS)
  }

  private addPiece(pieces: Map<number, Piece>, reference: number, number: number): Piece {
    const length = Math.min(PIECE, this.fasta.sequences.lengths[reference]! - number * PIECE)
    const piece = {
      firsts: new OffsetCounter(length),
      lasts: new OffsetCounter(length),
      conversions: this.from.map(() => new OffsetCounter(length)),
    }
    pieces.set(number, piece)
    return piece
  }
}

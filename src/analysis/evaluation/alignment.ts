import { BASE_CODES, OTHER_BASE } from '../../core/bases.js'
import { forEachOverlap, type Row, type Tracks } from '../../core/tracks.js'
import { alongRna, rnaBaseAt } from '../../core/rna-sense.js'

// A row is read in the RNA's sense: on `-`, from the end of the reference backwards and complemented.
// A shift s says that index in the sequence = index along the RNA + s.

/** How a sequence lies on a row at one shift. Only bases that are definite in both are `compared`. */
export interface Alignment {
  shift: number
  equal: number
  compared: number
}

export function encodeBases(sequence: string): Uint8Array {
  return Uint8Array.from(Buffer.from(sequence, 'latin1'), (ascii) => BASE_CODES[ascii]!)
}

/** Visits each index of a sequence of `length` bases that falls on a slot of the row. */
export function forEachAligned(
  tracks: Tracks,
  row: Row,
  { length, shift }: { length: number; shift: number },
  visit: (index: number, slot: number) => void,
): void {
  const ends = [alongRna(tracks, row, -shift), alongRna(tracks, row, length - 1 - shift)]
  const { reference, strand } = row
  const stretch = { reference, strand, start: Math.min(...ends), end: Math.max(...ends) + 1 }
  const step = strand === '+' ? 1 : -1
  forEachOverlap(row.segments, stretch, (slot, count, position) => {
    const index = alongRna(tracks, row, position) + shift
    for (let i = 0; i < count; i++) visit(index + i * step, slot + i)
  })
}

export function alignAt(bases: Uint8Array, tracks: Tracks, row: Row, shift: number): Alignment {
  let equal = 0
  let compared = 0
  forEachAligned(tracks, row, { length: bases.length, shift }, (index, slot) => {
    const base = rnaBaseAt(tracks, row, slot)
    if (base === OTHER_BASE || bases[index] === OTHER_BASE) return
    compared++
    if (base === bases[index]) equal++
  })
  return { shift, equal, compared }
}

/** The shift within ± `maxShift` that gives the most equal bases. On a tie the smallest, then the positive. */
export function bestAlignment(bases: Uint8Array, tracks: Tracks, row: Row, maxShift: number): Alignment {
  const perfect = Math.min(bases.length, row.to - row.from)
  let best = alignAt(bases, tracks, row, 0)
  for (let size = 1; size <= maxShift && best.equal < perfect; size++) {
    for (const shift of [size, -size]) {
      const alignment = alignAt(bases, tracks, row, shift)
      if (alignment.equal > best.equal) best = alignment
    }
  }
  return best
}

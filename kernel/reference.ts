import { loadBases } from './host'
import { OTHER_BASE } from './lists'

const PIECE_BITS = 10
export const PIECE = 1 << PIECE_BITS
/** Comparing reads this many bytes at once, so as many may be touched past any block of memory. */
export const STRIDE = 64
/** Prefetching reads further still. */
const READ_PAST = 3 * STRIDE
const MOST_CACHED_PIECES = 128

/** A FASTA's bases. Only the pieces that reads touch are loaded. */
export class Reference {
  private readonly firstPieces: StaticArray<i32>
  /** The address of each piece, or 0. */
  private readonly pieces: StaticArray<usize>

  constructor(readonly lengths: StaticArray<i32>) {
    const firstPieces = new StaticArray<i32>(lengths.length)
    let count = 0
    for (let i = 0; i < lengths.length; i++) {
      firstPieces[i] = count
      count += (lengths[i] >> PIECE_BITS) + 1
    }
    this.firstPieces = firstPieces
    this.pieces = new StaticArray<usize>(count)
  }

  @inline
  pieceOf(reference: i32, position: i32): i32 {
    return this.firstPieces[reference] + (position >> PIECE_BITS)
  }

  @inline
  addressIn(piece: i32, position: i32): usize {
    return this.pieces[piece] + <usize>(position & (PIECE - 1))
  }

  /** Where a position's base is. The rest of its piece follows. */
  @inline
  addressOf(reference: i32, position: i32): usize {
    const piece = this.pieceOf(reference, position)
    if (this.pieces[piece] === 0) this.pieces[piece] = this.load(reference, position & -PIECE)
    return this.addressIn(piece, position)
  }

  get fitsInCache(): bool {
    return this.pieces.length <= MOST_CACHED_PIECES
  }

  baseAt(reference: i32, position: i32): i32 {
    return baseCode(load<u8>(this.addressOf(reference, position)))
  }

  private load(reference: i32, start: i32): usize {
    const count = min(PIECE, this.lengths[reference] - start)
    const address = heap.alloc(<usize>count)
    // What follows a piece is read but not used, so it may be the next piece. It only has to exist.
    if (address + count + READ_PAST > (<usize>memory.size()) << 16) heap.alloc(READ_PAST)
    loadBases(reference, start, count, address)
    return address
  }
}

const BASE_CODES = memory.data(16)
for (let nibble = 0; nibble < 16; nibble++)
  store<u8>(BASE_CODES + nibble, popcnt(nibble) === 1 ? ctz(nibble) : OTHER_BASE)

/** Turns BAM's four bits, of which A, C, G and T have one each, into the code of a base. */
export function baseCode(nibble: i32): i32 {
  return load<u8>(nibble, BASE_CODES)
}

import { bitsOf, writeSetBits } from './bits'
import {
  ALIGNED_OPERATIONS,
  Cigar,
  CIGAR_DELETION,
  CIGAR_INSERTION,
  CIGAR_SKIP,
  CIGAR_SOFT_CLIP,
} from './cigar'
import { Hash } from './hash'
import {
  ChangeList,
  DELETION,
  INSERTION,
  MISMATCH,
  nextChange,
  OTHER_BASE,
  UNREFERENCED,
  WordList,
} from './lists'
import { basesAddress, FLAG, LAST_MATE, POSITION, SEQUENCE_LENGTH } from './record'
import { baseCode, PIECE, Reference, STRIDE } from './reference'
import { Spans } from './spans'

// A block is an aligned or a deleted stretch of a read. These are its fields.
export const BLOCK_POSITION = 0
export const BLOCK_READ_INDEX = 1
/** It is negative for a deletion. */
export const BLOCK_LENGTH = 2
export const BLOCK_WORDS = 3

/** The bases of the read that is being decoded, one to a byte. */
const unpacked = new WordList()

function unpack(packed: usize, length: i32): usize {
  unpacked.size = 0
  unpacked.extend((length + STRIDE) >> 2)
  const bases = changetype<usize>(unpacked.words)
  for (let i: usize = 0; i < <usize>length; i += 32) {
    const pairs = v128.load(packed + (i >> 1))
    const high = i8x16.shr_u(pairs, 4)
    const low = v128.and(pairs, i8x16.splat(15))
    v128.store(bases + i, i8x16.shuffle(high, low, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23))
    v128.store(
      bases + i,
      i8x16.shuffle(high, low, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31),
      16,
    )
  }
  return bases
}

/** A bit for each of the first `count` bytes, up to 64, that differ. */
function differences(a: usize, b: usize, count: i32): u64 {
  const mask = inline.always(
    bitsOf(
      i8x16.ne(v128.load(a), v128.load(b)),
      i8x16.ne(v128.load(a, 16), v128.load(b, 16)),
      i8x16.ne(v128.load(a, 32), v128.load(b, 32)),
      i8x16.ne(v128.load(a, 48), v128.load(b, 48)),
    ),
  )
  return mask & (u64.MAX_VALUE >> max(0, STRIDE - count))
}

/** The places, a word each, at which a piece of the read differs from the reference. */
const DIFFERING = memory.data(4 * (PIECE + 4), 4)

/** Fills `DIFFERING`, and returns its end. */
function findDifferences(a: usize, b: usize, count: i32): usize {
  let end = DIFFERING
  for (let first = 0; first < count; first += STRIDE) {
    const bits = inline.always(differences(a + first, b + first, count - first))
    end = inline.always(writeSetBits(bits, first, end))
  }
  return end
}

/** One record, as the stretches that it covers and the few places where it differs from the reference. */
export class AlignedRead {
  /** `record` and `cigar` are no longer valid once the read has waited for its mate. */
  record: usize = 0
  readonly cigar: Cigar = new Cigar()
  /** The record's number in the file. */
  serial: u32 = 0
  /** A track is one strand of one reference: twice the reference's index, plus one on `-`. */
  track: i32 = 0
  seeksMate: bool = false
  /** The hash of its name and reference. It is set only if the read seeks a mate or is ranked for downsampling. */
  readonly name: Hash = new Hash()
  /** The record's POS and PNEXT, only if its name ends in a mate's number. */
  position: i32 = 0
  matePosition: i32 = 0
  /** This is 0 unless the read is ranked for downsampling. */
  contentHash: u32 = 0
  /** The qualities lie in the record, or in `ownQualities` once the read has waited for its mate. */
  qualities: usize = 0
  readonly ownQualities: WordList = new WordList()
  flag: i32 = 0
  /** The length of the stored read, soft clips included. */
  length: i32 = 0
  /** Mismatched, inserted and deleted bases. */
  edits: i32 = 0
  /** Aligned bases that are definite both in the read and in the FASTA, and how many of them differ. Not kept for a waiting mate. */
  comparedBases: i32 = 0
  mismatches: i32 = 0
  /** Positions with a base or a deletion. */
  readonly covered: Spans = new Spans()
  readonly changes: ChangeList = new ChangeList()
  /** The blocks, in the reference's order. */
  readonly blocks: WordList = new WordList()

  @inline
  get start(): i32 {
    return this.covered.bounds[0]
  }

  @inline
  get end(): i32 {
    return this.covered.bounds[this.covered.size - 1]
  }

  @inline
  get isLast(): bool {
    return (this.flag & LAST_MATE) !== 0
  }

  /** Takes the record, its CIGAR and its track as the filter checked and left them. */
  decode(fasta: Reference): void {
    const record = this.record
    const reference = this.track >> 1
    const isMinus = (this.track & 1) === 1
    const packed = basesAddress(record)
    this.flag = load<u16>(record, FLAG)
    this.length = load<i32>(record, SEQUENCE_LENGTH)
    this.qualities = packed + <usize>((this.length + 1) >> 1)
    this.edits = this.blocks.size = this.covered.size = this.changes.size = 0
    this.comparedBases = this.mismatches = 0
    const bases = unpack(packed, this.length)
    let position = load<i32>(record, POSITION)
    let index = 0
    for (let cigar = this.cigar.start, end = this.cigar.end; cigar < end; cigar += 4) {
      const operation = load<i32>(cigar) & 15
      const length = load<i32>(cigar) >>> 4
      if (length === 0) continue
      if ((1 << operation) & ALIGNED_OPERATIONS) {
        this.addBlock(position, index, length)
        this.comparedBases += length
        this.compare(bases, index, fasta, reference, position, length)
        position += length
        index += length
      } else if (operation === CIGAR_DELETION) {
        const qualityIndex = index - i32(isMinus)
        this.addBlock(position, qualityIndex, -length)
        this.addIndel(DELETION, position, length, OTHER_BASE, qualityIndex, isMinus)
        position += length
      } else if (operation === CIGAR_INSERTION) {
        const last = isMinus ? index : index + length - 1
        this.addIndel(INSERTION, position, length, baseCode(load<u8>(bases + last)), last, isMinus)
        index += length
      } else if (operation === CIGAR_SKIP) position += length
      else if (operation === CIGAR_SOFT_CLIP) index += length
    }
  }

  /** Takes the record's place and nothing of its bases. The span may be empty, which `Spans.push` would ignore. */
  setToSpan(end: i32): void {
    this.flag = load<u16>(this.record, FLAG)
    this.length = load<i32>(this.record, SEQUENCE_LENGTH)
    this.covered.bounds[0] = load<i32>(this.record, POSITION)
    this.covered.bounds[1] = end
    this.covered.size = 2
  }

  /** The Phred quality of the base at a covered position (255 if the record has none), or -1 at a deletion. */
  qualityAt(position: i32): i32 {
    const blocks = this.blocks.words
    let low = 0
    let high = this.blocks.size / BLOCK_WORDS - 1
    while (low < high) {
      const middle = (low + high + 1) >> 1
      if (blocks[BLOCK_WORDS * middle + BLOCK_POSITION] <= position) low = middle
      else high = middle - 1
    }
    if (blocks[BLOCK_WORDS * low + BLOCK_LENGTH] < 0) return -1
    return load<u8>(
      this.qualities +
        (blocks[BLOCK_WORDS * low + BLOCK_READ_INDEX] +
          position -
          blocks[BLOCK_WORDS * low + BLOCK_POSITION]),
    )
  }

  @inline
  addBlock(position: i32, index: i32, signedLength: i32): void {
    const at = this.blocks.extend(BLOCK_WORDS)
    const blocks = this.blocks.words
    blocks[at + BLOCK_POSITION] = position
    blocks[at + BLOCK_READ_INDEX] = index
    blocks[at + BLOCK_LENGTH] = signedLength
    this.covered.push(position, position + abs(signedLength))
  }

  /** `1D2D` is the same as `3D`, so an indel joins one of its kind that it touches. */
  private addIndel(kind: i32, position: i32, length: i32, base: i32, index: i32, isMinus: bool): void {
    const changes = this.changes
    const last = changes.at(changes.size - 1)
    this.edits += length
    if (
      changes.size === 0 ||
      last.kind !== kind ||
      last.position + (kind === DELETION ? last.length : 0) !== position
    ) {
      changes.push(kind, position, length, base).readIndex = index
      return
    }
    last.length += length
    if (isMinus) return
    last.base = base
    last.readIndex = index
  }

  @inline
  private compare(
    bases: usize,
    index: i32,
    fasta: Reference,
    reference: i32,
    position: i32,
    length: i32,
  ): void {
    while (length > 0) {
      const count = min(length, PIECE - (position & (PIECE - 1)))
      const expected = fasta.addressOf(reference, position)
      const end = inline.always(findDifferences(bases + index, expected, count))
      const changes = this.changes
      changes.reserve((<i32>(end - DIFFERING)) >> 2)
      let change = changes.at(changes.size)
      for (let at = DIFFERING; at < end; at += 4) {
        const i = load<i32>(at)
        const nibble = <i32>load<u8>(bases + index + i)
        // BAM's `=` stands for the reference's own base.
        if (nibble === 0) continue
        const base = baseCode(nibble)
        const expectedBase = baseCode(load<u8>(expected + i))
        change.kind = MISMATCH
        change.position = position + i
        change.length = 1
        change.base = base
        change.readIndex = index + i
        if (((base | expectedBase) & OTHER_BASE) === 0) {
          this.mismatches++
          this.edits++
        } else {
          this.comparedBases--
          if (expectedBase === OTHER_BASE) change.kind = UNREFERENCED
          else this.edits++
        }
        changes.size++
        change = nextChange(change, 1)
      }
      position += count
      index += count
      length -= count
    }
  }
}

/** One molecule. `second` is the same object as `first` unless `isPair`. */
export class Fragment {
  reference: i32 = 0
  isMinus: bool = false
  isPair: bool = false
  /** From the leftmost aligned position to just past the rightmost. */
  start: i32 = 0
  end: i32 = 0

  constructor(
    public first: AlignedRead,
    public second: AlignedRead,
  ) {}
}

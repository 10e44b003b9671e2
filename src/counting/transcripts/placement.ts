// Carries an alignment from the genome to one transcript. docs/methods/transcripts.md gives the rules.
import { type ExonRanks, indexOfRanks, type Transcript } from '../../core/transcripts.js'
import { CIGAR } from '../../formats/bam/record.js'
import { type GenomeRead, isAligned } from './genome-read.js'

/** Aligners run this far into an intron, or move a junction this far, in preference to opening another gap. */
export const MOST_STRAY_BASES = 10
/** A read that runs far past a transcript's end needs about this much inside for an aligner to place it there. */
const FEWEST_BASES_INSIDE = 20

/** `beyond` is too little on the transcript to count, but nothing in the read speaks against it. */
export type Fit = 'placed' | 'beyond' | 'conflict'

/** Read bases that are aligned one to one. Whatever lies between two blocks is an insertion, a deletion or both. */
export class Block {
  readIndex = 0
  /** The index in the transcript. */
  position = 0
  length = 0
  /** On the genome, the gap before it had bases in an intron, or a junction that is not the transcript's. */
  followsMisfit = false

  get readEnd(): number {
    return this.readIndex + this.length
  }

  get end(): number {
    return this.position + this.length
  }

  /** Takes in more bases at its start, or gives some up if `count` is negative. */
  growBack(count: number): void {
    this.readIndex -= count
    this.position -= count
    this.length += count
  }
}

/** One read on one transcript. Read and blocks run 5' to 3' along the transcript, so on `-` they are mirrored. */
export class Placement {
  /** Only the first `size` are in use. */
  readonly blocks: Block[] = []
  size = 0
  fit: Fit = 'conflict'
  isMirrored = false
  /** It differs from the alignment on the genome in more than its introns. */
  isAltered = false
  /** It has junctions, and each is exactly one of the transcript's. */
  hasExactJunctions = false
  /** How many bases beyond its first and last the aligner could have tried on the genome: those left in their exons. */
  roomBefore = 0
  roomAfter = 0

  // Since the last block: bases aligned in introns, bases aligned past an end, and bases of exons that `N` skipped.
  private intronic = 0
  private outside = 0
  private skipped = 0

  get first(): Block {
    return this.blocks[0]!
  }

  get last(): Block {
    return this.blocks[this.size - 1]!
  }

  private get hasStrayed(): boolean {
    return this.intronic + this.outside > 0
  }

  place(read: GenomeRead, transcript: Transcript, ranks: ExonRanks): Fit {
    this.size = 0
    this.isAltered = false
    this.hasExactJunctions = read.isSpliced
    this.intronic = 0
    this.outside = 0
    this.skipped = 0
    this.fit = this.walk(read, ranks)
    this.isMirrored = transcript.strand === '-'
    if (this.fit !== 'placed') this.hasExactJunctions = false
    else if (this.isMirrored) this.mirror(read.length, transcript)
    return this.fit
  }

  /** Makes one block of those that have come to touch. */
  joinTouchingBlocks(): void {
    const { blocks } = this
    let kept = 1
    for (let i = 1; i < this.size; i++) {
      const before = blocks[kept - 1]!
      const block = blocks[i]!
      if (before.readEnd === block.readIndex && before.end === block.position) before.length += block.length
      else {
        blocks[i] = blocks[kept]!
        blocks[kept++] = block
      }
    }
    this.size = kept
  }

  private walk(read: GenomeRead, ranks: ExonRanks): Fit {
    const { exons } = ranks
    let position = read.start
    let readIndex = 0
    let aligned = 0
    let inside = 0
    for (let at = read.cigarStart; at < read.cigarEnd; at += 4) {
      const word = read.view.getUint32(at, true)
      const operation = word & 15
      const length = word >>> 4
      if (operation === CIGAR.insertion || operation === CIGAR.softClip) readIndex += length
      else if (operation === CIGAR.deletion || operation === CIGAR.skip) {
        const exonic = ranks.rank(position + length) - ranks.rank(position)
        if (operation === CIGAR.skip) this.skipped += exonic
        else if (exonic < length) this.isAltered = true
        position += length
      } else if (isAligned(operation)) {
        aligned += length
        const end = position + length
        for (let exon = ranks.exonFrom(position); position < end;) {
          const isPastEnd = exon === exons.length
          const isInExon = !isPastEnd && exons[exon]! <= position
          const count = (isPastEnd ? end : Math.min(end, exons[exon + Number(isInExon)]!)) - position
          if (isInExon) {
            if (!this.closeGap(this.size === 0)) return 'conflict'
            if (this.size === 0) this.roomBefore = this.hasStrayed ? 0 : position - exons[exon]!
            this.roomAfter = exons[exon + 1]! - position - count
            this.addBlock(readIndex, ranks.rank(position, exon), count)
            inside += count
            exon += 2
          } else if (exon === 0 || isPastEnd) this.outside += count
          else this.intronic += count
          position += count
          readIndex += count
        }
      }
    }
    if (!this.closeGap(true)) return 'conflict'
    if (this.hasStrayed) this.roomAfter = 0
    return inside >= Math.min(FEWEST_BASES_INSIDE, aligned - inside + 1) ? 'placed' : 'beyond'
  }

  /** Whether the transcript can account for what has been met since the last block. */
  private closeGap(isAtReadEnd: boolean): boolean {
    const { intronic, outside, skipped } = this
    if (intronic + outside + skipped === 0) return true
    this.isAltered = true
    if (!isAtReadEnd || skipped > 0) this.hasExactJunctions = false
    // A few bases at a read's end may have been spliced to any place where they happen to match.
    const isLooseEnd = isAtReadEnd && intronic + outside <= MOST_STRAY_BASES
    return intronic <= MOST_STRAY_BASES && (skipped <= MOST_STRAY_BASES || isLooseEnd)
  }

  private addBlock(readIndex: number, rank: number, length: number): void {
    const followsMisfit = this.intronic + this.skipped > 0
    this.intronic = 0
    this.outside = 0
    this.skipped = 0
    if (this.size > 0 && this.last.readEnd === readIndex && this.last.end === rank) {
      this.last.length += length
      return
    }
    const block = (this.blocks[this.size++] ??= new Block())
    block.readIndex = readIndex
    block.position = rank
    block.length = length
    block.followsMisfit = followsMisfit
  }

  private mirror(readLength: number, transcript: Transcript): void {
    const { blocks, size, roomBefore } = this
    for (let i = 0; i < size; i++) {
      const block = blocks[i]!
      block.readIndex = readLength - block.readEnd
      block.position = indexOfRanks(transcript, block.position, block.length)
      block.followsMisfit = i + 1 < size && blocks[i + 1]!.followsMisfit
    }
    for (let i = 0, j = size - 1; i < j; i++, j--) {
      const block = blocks[i]!
      blocks[i] = blocks[j]!
      blocks[j] = block
    }
    this.roomBefore = this.roomAfter
    this.roomAfter = roomBefore
  }
}

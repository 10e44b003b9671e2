// What an aligner would have done on the transcript, and could not on the genome.
import { BASE_CODES, complementCode, OTHER_BASE } from '../../core/bases.js'
import type { Sequences } from '../../core/references.js'
import { GenomeRead } from './genome-read.js'
import type { Block, Placement } from './placement.js'

/** An extension over a junction must gain this much, or leave at most one base clipped. An adapter seldom does by chance. */
const SURE_GAIN = 3
/** An extension ends once it has fallen this far below its best. */
const MOST_LOSS = 10
const GAP_OPENING = 1

/** A match scores 1, and a mismatch or a base of a gap -1. */
export class Realigner {
  private read = new GenomeRead()
  private isMirrored = false
  /** The transcript's letters under the read, from `lettersStart` on. */
  private letters: Uint8Array = new Uint8Array(0)
  private lettersStart = 0

  /** `transcripts` has the transcripts' own sequences. */
  constructor(private readonly transcripts: Sequences) {}

  /** Aligns what lay beside a junction, and moves each indel to its 5'-most place. */
  realign(placement: Placement, read: GenomeRead, transcript: number): void {
    const clippedBefore = placement.first.readIndex
    const clippedAfter = read.length - placement.last.readEnd
    const reachesJunction = clippedBefore > placement.roomBefore || clippedAfter > placement.roomAfter
    if (placement.size === 1 && !reachesJunction) return
    this.load(placement, read, transcript)
    const { blocks } = placement
    for (let i = 1; i < placement.size; i++)
      if (blocks[i]!.followsMisfit) this.bridge(blocks[i - 1]!, blocks[i]!)
    placement.joinTouchingBlocks()
    const { first, last } = placement
    const before = this.extension(first.readIndex - 1, first.position - 1, -1, placement.roomBefore)
    const after = this.extension(last.readEnd, last.end, 1, placement.roomAfter)
    first.growBack(before)
    last.length += after
    if (before + after > 0) placement.isAltered = true
    for (let i = 1; i < placement.size; i++) this.leftAlign(blocks[i - 1]!, blocks[i]!)
  }

  score(placement: Placement, read: GenomeRead, transcript: number): number {
    this.load(placement, read, transcript)
    let score = 0
    for (let i = 0; i < placement.size; i++) {
      const { readIndex, position, length } = placement.blocks[i]!
      for (let j = 0; j < length; j++) score += this.agreement(readIndex + j, position + j) < 0 ? -1 : 1
      if (i === 0) continue
      const before = placement.blocks[i - 1]!
      score -= GAP_OPENING + readIndex - before.readEnd + position - before.end
    }
    return score
  }

  private load({ first, last, isMirrored }: Placement, read: GenomeRead, transcript: number): void {
    const end = Math.min(this.transcripts.lengths[transcript]!, last.end + read.length - last.readEnd)
    this.read = read
    this.isMirrored = isMirrored
    this.lettersStart = Math.max(0, first.position - first.readIndex)
    this.letters = this.transcripts.read(transcript, this.lettersStart, end)
  }

  private readBase(index: number): number {
    const { read } = this
    return this.isMirrored ? complementCode(read.baseAt(read.length - 1 - index)) : read.baseAt(index)
  }

  private transcriptBase(position: number): number {
    return BASE_CODES[this.letters[position - this.lettersStart]!]!
  }

  /** 1 for a match, -1 for a mismatch, and 0 if either base is not known. */
  private agreement(readIndex: number, position: number): number {
    const base = this.readBase(readIndex)
    const expected = this.transcriptBase(position)
    if (base === OTHER_BASE || expected === OTHER_BASE) return 0
    return base === expected ? 1 : -1
  }

  /** Shares the bases between two blocks out to them, and leaves at most one indel, where it costs the fewest matches. */
  private bridge(before: Block, after: Block): void {
    const count = Math.min(after.readIndex - before.readEnd, after.position - before.end)
    after.growBack(count)
    let best = 0
    let bestGain = 0
    for (let moved = 0, gain = 0; moved < count; moved++) {
      gain += this.agreement(before.readEnd + moved, before.end + moved)
      gain -= this.agreement(after.readIndex + moved, after.position + moved)
      if (gain <= bestGain) continue
      best = moved + 1
      bestGain = gain
    }
    before.length += best
    after.growBack(-best)
  }

  /** How many clipped bases to align, going from these by `step`. None unless they cross the junction `room` away. */
  private extension(readIndex: number, position: number, step: 1 | -1, room: number): number {
    const reach =
      step === 1
        ? Math.min(this.read.length - readIndex, this.lettersStart + this.letters.length - position)
        : Math.min(readIndex, position) + 1
    let best = 0
    let bestGain = 0
    for (let i = 0, gain = 0; i < reach && gain > bestGain - MOST_LOSS; i++) {
      gain += this.agreement(readIndex + i * step, position + i * step)
      if (gain <= bestGain) continue
      best = i + 1
      bestGain = gain
    }
    return best > room && (bestGain >= SURE_GAIN || best >= reach - 1) ? best : 0
  }

  /** Aligners put an indel at the left of a repeat. On the genome an intron can stop that, and on `-` left is 3'. */
  private leftAlign(before: Block, after: Block): void {
    const isDeletion = after.readIndex === before.readEnd
    if (!isDeletion && after.position !== before.end) return
    while (before.length > 1) {
      const leaving = isDeletion ? this.transcriptBase(before.end - 1) : this.readBase(before.readEnd - 1)
      const joining = isDeletion
        ? this.transcriptBase(after.position - 1)
        : this.readBase(after.readIndex - 1)
      if (leaving !== joining || leaving === OTHER_BASE) return
      before.length--
      after.growBack(1)
    }
  }
}

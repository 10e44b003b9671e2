// Chooses the member of a family that a fragment came from, by comparing its bases with every member's, column by column.
import { BASE_CODES, OTHER_BASE } from '../../core/bases.js'
import { consensusOf } from './families.js'
import { CLIP, DELETION, INSERTION, INTRON, MATCH, oriented, type PlacedRead, walkCigar } from './hits.js'
import {
  GAP_EXTENSION_PENALTY,
  GAP_OPEN_PENALTY,
  MATCH_SCORE,
  MISMATCH_PENALTY,
  SUBSTITUTION_CHANCE,
} from './scoring.js'

/** Phred 15, as a character. A poorer base is no evidence. */
const MIN_QUALITY = 33 + 15
/** A member with this many more mismatches than the best cannot matter. */
const NEGLIGIBLE_MISMATCHES = 4
/** An aligner may draw a gap this far from the open columns in which it belongs. */
const GAP_REACH = 3
/** The chance that a barcode is not on the list, or is shifted by a gap that the aligner could not see. */
const UNLISTED_BARCODE_CHANCE = 0.01
/** In `calls`: the mates disagree. */
const DISPUTED = OTHER_BASE + 1
/** Each 32 columns are three words: the low bits of their codes, the high bits, and which are definite. */
const WORDS_PER_BLOCK = 3

export interface MemberChoice {
  reference: number
  /** The odds that the fragment came from another member. */
  oddsAgainst: number
}

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555)
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333)
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24
}

function pack(codes: Uint8Array, words: Int32Array): void {
  words.fill(0)
  for (let column = 0; column < codes.length; column++) {
    const code = codes[column]!
    if (code >= OTHER_BASE) continue
    const at = WORDS_PER_BLOCK * (column >> 5)
    words[at]! |= (code & 1) << column
    words[at + 1]! |= (code >> 1) << column
    words[at + 2]! |= 1 << column
  }
}

/** An alignment's score against one reference's codes. */
export function scoreAgainst({ read, hit }: PlacedRead, codes: Uint8Array): number {
  const { letters } = oriented(read, hit.isReverse)
  let score = 0
  walkCigar(hit, (operation, length, position, offset) => {
    if (operation === CLIP || operation === INTRON) return
    if (operation !== MATCH) score -= GAP_OPEN_PENALTY + GAP_EXTENSION_PENALTY * length
    for (let i = 0; operation === MATCH && i < length; i++)
      score +=
        BASE_CODES[letters.charCodeAt(offset + i)] === codes[position + i] ? MATCH_SCORE : -MISMATCH_PENALTY
  })
  return score
}

export class Family {
  readonly consensus: Uint8Array
  private readonly packedMembers: Int32Array
  private readonly calls: Uint8Array
  private readonly packedCalls: Int32Array
  private readonly mismatches: Int32Array

  constructor(
    private readonly members: readonly number[],
    private readonly codes: readonly Uint8Array[],
  ) {
    this.consensus = consensusOf(codes)
    const words = WORDS_PER_BLOCK * Math.ceil(this.consensus.length / 32)
    this.packedMembers = new Int32Array(words * members.length)
    for (const [i, member] of codes.entries())
      pack(member, this.packedMembers.subarray(i * words, (i + 1) * words))
    this.calls = new Uint8Array(this.consensus.length)
    this.packedCalls = new Int32Array(words)
    this.mismatches = new Int32Array(members.length)
  }

  /** `reads` are one read or two mates, aligned to the consensus. */
  choose(reads: readonly PlacedRead[]): MemberChoice {
    this.calls.fill(OTHER_BASE)
    for (const read of reads) this.addCalls(read)
    for (const read of reads) this.forgetShiftedColumns(read)
    const best = this.compareMembers()
    const fewest = this.mismatches[best]!
    let oddsAgainst = this.oddsOfUnlistedBarcode(this.codes[best]!)
    for (let member = 0; member < this.members.length; member++) {
      const excess = this.mismatches[member]! - fewest
      if (member !== best && excess < NEGLIGIBLE_MISMATCHES) oddsAgainst += SUBSTITUTION_CHANCE ** excess
    }
    return { reference: this.members[best]!, oddsAgainst }
  }

  private addCalls({ read, hit }: PlacedRead): void {
    const { calls } = this
    const { letters, qualities } = oriented(read, hit.isReverse)
    walkCigar(hit, (operation, length, position, offset) => {
      for (let i = 0; operation === MATCH && i < length; i++) {
        if (qualities.charCodeAt(offset + i) < MIN_QUALITY) continue
        const code = BASE_CODES[letters.charCodeAt(offset + i)]!
        const earlier = calls[position + i]!
        calls[position + i] = earlier === OTHER_BASE || earlier === code ? code : DISPUTED
      }
    })
  }

  /** A gap could lie anywhere in a run of open columns, so the bases of that run may be in the wrong ones. */
  private forgetShiftedColumns({ hit }: PlacedRead): void {
    const { calls, consensus } = this
    walkCigar(hit, (operation, length, position) => {
      if (operation !== INSERTION && operation !== DELETION) return
      let start = Math.max(0, position - GAP_REACH)
      let end = Math.min(calls.length, position + (operation === DELETION ? length : 0) + GAP_REACH)
      while (consensus[start] === OTHER_BASE && consensus[start - 1] === OTHER_BASE) start--
      while (consensus[end - 1] === OTHER_BASE && consensus[end] === OTHER_BASE) end++
      for (let column = start; column < end; column++)
        if (consensus[column] === OTHER_BASE) calls[column] = OTHER_BASE
    })
  }

  /** Fills in `mismatches`, and returns the first member with the fewest. */
  private compareMembers(): number {
    const { packedMembers, packedCalls, mismatches } = this
    const words = packedCalls.length
    pack(this.calls, packedCalls)
    let best = 0
    for (let member = 0; member < mismatches.length; member++) {
      let count = 0
      for (let i = 0, at = member * words; i < words; i += WORDS_PER_BLOCK, at += WORDS_PER_BLOCK) {
        const differing =
          (packedMembers[at]! ^ packedCalls[i]!) | (packedMembers[at + 1]! ^ packedCalls[i + 1]!)
        count += countBits(differing & packedMembers[at + 2]! & packedCalls[i + 2]!)
      }
      mismatches[member] = count
      if (count < mismatches[best]!) best = member
    }
    return best
  }

  /** Some member is always nearest, even to random letters. */
  private oddsOfUnlistedBarcode(member: Uint8Array): number {
    const { calls, consensus } = this
    let chanceIfRandom = this.members.length
    let chanceIfMember = 1
    for (let column = 0; column < calls.length; column++) {
      if (consensus[column] !== OTHER_BASE || calls[column]! >= OTHER_BASE || member[column] === OTHER_BASE)
        continue
      chanceIfRandom /= 4
      if (calls[column] !== member[column]) chanceIfMember *= SUBSTITUTION_CHANCE
    }
    const isUnseen = chanceIfRandom === this.members.length
    return isUnseen ? 0 : (UNLISTED_BARCODE_CHANCE * Math.min(1, chanceIfRandom)) / chanceIfMember
  }
}

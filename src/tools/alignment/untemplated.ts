// Reverse transcriptases add bases to the end of a cDNA. Aligned as mismatches, they would move its stop. One read cannot
// tell such a base from a mutation, but a library can: its first bases then mismatch far more often than the next.
import type { EndRules } from '../../core/alignment.js'
import { BASE_CODES, OTHER_BASE } from '../../core/bases.js'
import type { Sequences } from '../../core/references.js'
import { MOST_FOREIGN_BASES } from './ends.js'
import { reverseComplement } from './hits.js'
import { codePieces } from './targets.js'

/** A read is found by the bases that follow its head. */
const HEAD_LENGTH = 2 * MOST_FOREIGN_BASES
const ANCHOR_LENGTH = 15
const ANCHOR_MASK = 4 ** ANCHOR_LENGTH - 1
const FILTER_MASK = 2 ** 22 - 1
/** Searching more takes seconds, and chance would find too many anchors. */
const MOST_BASES_SEARCHED = 20e6
/** A first base must mismatch twice as often as the later ones of the head, and by this much more. */
const MIN_EXCESS = 0.02
/** A variant at the start of an amplicon mismatches at one place. Added bases do so at many. */
const MIN_PLACES = 5

interface Anchored {
  letters: string
  isReverse: boolean
  /** Where its anchor first occurs, and which bases of its head mismatch there. */
  found: { place: number; mismatches: number[] } | null
}

function anchorCode(letters: string): number {
  let code = 0
  for (let i = 0; i < ANCHOR_LENGTH; i++) code = (code << 2) | (BASE_CODES[letters.charCodeAt(i)]! & 3)
  return code
}

/** `anchorEnd` is where the read's anchor ends in `codes`. */
function headMismatches(read: Anchored, codes: Uint8Array, anchorEnd: number): number[] | null {
  const mismatches: number[] = []
  for (let i = 0; i < HEAD_LENGTH; i++) {
    const code =
      codes[read.isReverse ? anchorEnd + HEAD_LENGTH - 1 - i : anchorEnd - ANCHOR_LENGTH - HEAD_LENGTH + i]
    const called = BASE_CODES[read.letters.charCodeAt(i)]!
    if (code === undefined) return null
    if (called !== OTHER_BASE && called !== (read.isReverse ? 3 - code : code)) mismatches.push(i)
  }
  return mismatches
}

function locate(byAnchor: Map<number, Anchored[]>, references: Sequences): void {
  const mayBeAnchor = new Uint8Array(FILTER_MASK + 1)
  for (const anchor of byAnchor.keys()) mayBeAnchor[anchor & FILTER_MASK] = 1
  let searched = 0
  for (const reference of references.lengths.keys()) {
    for (const codes of codePieces(references, reference)) {
      if (searched > MOST_BASES_SEARCHED) return
      searched += codes.length
      for (let i = 0, anchor = 0; i < codes.length; i++) {
        anchor = ((anchor << 2) | (codes[i]! & 3)) & ANCHOR_MASK
        if (!mayBeAnchor[anchor & FILTER_MASK]) continue
        for (const read of byAnchor.get(anchor) ?? []) {
          const mismatches = headMismatches(read, codes, i + 1)
          if (mismatches) read.found = { place: i, mismatches }
        }
        byAnchor.delete(anchor)
      }
    }
  }
}

function startsUntemplated(reads: readonly Anchored[]): boolean {
  const found = reads.flatMap((read) => read.found ?? [])
  const atFirst = found.filter(({ mismatches }) => mismatches[0] === 0)
  const later = found.flatMap(({ mismatches }) => mismatches.filter((i) => i >= MOST_FOREIGN_BASES))
  // Added bases mismatch from the first one on, but for chance. Mutations are as often just inside it.
  const justInside = found.filter(
    ({ mismatches: [first = Infinity] }) => first > 0 && first < MOST_FOREIGN_BASES,
  )
  const ordinary = Math.max(justInside.length, (2 * later.length) / (HEAD_LENGTH - MOST_FOREIGN_BASES))
  const places = new Set(atFirst.map(({ place }) => place))
  return places.size >= MIN_PLACES && atFirst.length > ordinary + MIN_EXCESS * found.length
}

/** At which ends fragments have bases that the references lack. Each read of `sample` starts at an end of its fragment. */
export function untemplatedEnds(sample: readonly string[], references: Sequences): EndRules['untemplated'] {
  const reads: Anchored[] = []
  const byAnchor = new Map<number, Anchored[]>()
  for (const letters of sample) {
    const anchor = letters.slice(HEAD_LENGTH, HEAD_LENGTH + ANCHOR_LENGTH)
    if (anchor.length < ANCHOR_LENGTH) continue
    for (const isReverse of [false, true]) {
      const read: Anchored = { letters, isReverse, found: null }
      const code = anchorCode(isReverse ? reverseComplement(anchor) : anchor)
      reads.push(read)
      if (!byAnchor.get(code)?.push(read)) byAnchor.set(code, [read])
    }
  }
  locate(byAnchor, references)
  return {
    left: startsUntemplated(reads.filter(({ isReverse }) => !isReverse)),
    right: startsUntemplated(reads.filter(({ isReverse }) => isReverse)),
  }
}

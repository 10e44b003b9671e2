// Settles where alignments end. A mutation near an end must stay aligned, and a base that is not the RNA's must not.
import type { EndRules } from '../../core/alignment.js'
import { BASE_CODES, OTHER_BASE } from '../../core/bases.js'
import { CLIP, DELETION, type Hit, INSERTION, MATCH, oriented, type PlacedRead } from './hits.js'
import { END_BONUS, MATCH_SCORE, MISMATCH_PENALTY } from './scoring.js'

/** A reverse transcriptase adds up to so many bases to a cDNA. fastp also leaves up to so many of an adapter. */
export const MOST_FOREIGN_BASES = 3

/** What reads are aligned to: a reference, or a family's consensus. */
export interface Template {
  length: number
  codes(start: number, end: number): Uint8Array
}

/** The sides of an alignment, on the reference. */
type Side = 'left' | 'right'

const SIDES: readonly Side[] = ['left', 'right']

function clipOn({ cigar }: Hit, side: Side): number {
  const entry = side === 'left' ? cigar[0]! : cigar.at(-1)!
  return (entry & 15) === CLIP ? entry >> 4 : 0
}

/** Aligns so many more bases without a gap, or clips them if the number is negative. */
function moveEnd(hit: Hit, side: Side, bases: number): void {
  const clip = clipOn(hit, side)
  const inwards = side === 'left' ? hit.cigar : hit.cigar.toReversed()
  const [outer, ...inner] = inwards.slice(clip > 0 ? 1 : 0)
  if ((outer! & 15) !== MATCH || outer! >> 4 <= -bases) return
  const moved = [...(clip > bases ? [16 * (clip - bases) + CLIP] : []), outer! + 16 * bases, ...inner]
  hit.cigar = side === 'left' ? moved : moved.reverse()
  if (side === 'left') hit.start -= bases
  else hit.end += bases
}

/**
 * Scores bases at one end, from left to right, as if they had no gap: those just beyond the alignment, or the last ones
 * within it if `bases` is negative. A letter that is not definite scores 0.
 */
function scoreEnd({ read, hit }: PlacedRead, side: Side, bases: number, template: Template): number[] {
  const { letters } = oriented(read, hit.isReverse)
  const clip = clipOn(hit, side)
  const shift = side === 'left' ? -Math.max(bases, 0) : Math.min(bases, 0)
  const position = (side === 'left' ? hit.start : hit.end) + shift
  const offset = (side === 'left' ? clip : letters.length - clip) + shift
  const codes = template.codes(position, position + Math.abs(bases))
  const scores: number[] = []
  for (let i = 0; i < codes.length; i++) {
    const code = BASE_CODES[letters.charCodeAt(offset + i)]
    if (code === OTHER_BASE || codes[i] === OTHER_BASE) scores.push(0)
    else scores.push(code === codes[i] ? MATCH_SCORE : -MISMATCH_PENALTY)
  }
  return scores
}

/** How many clipped bases have a base of the template beside them. */
function alignableClip(hit: Hit, side: Side, template: Template): number {
  return Math.min(clipOn(hit, side), side === 'left' ? hit.start : template.length - hit.end)
}

/** bowtie2 has no end bonus, and minimap2 gives none where the reference ends before the read does. */
function alignClipped(placed: PlacedRead, side: Side, template: Template): void {
  const bases = alignableClip(placed.hit, side, template)
  if (bases === 0) return
  const gain = scoreEnd(placed, side, bases, template).reduce((sum, score) => sum + score, END_BONUS)
  if (gain > 0) moveEnd(placed.hit, side, bases)
}

/** With a gap, an aligner can make foreign bases match. This draws the read's outermost bases without one. */
function removeOuterGap(hit: Hit, side: Side, outermost: number, template: Template): void {
  const clip = clipOn(hit, side)
  const inwards = side === 'left' ? hit.cigar : hit.cigar.toReversed()
  const [outer, gap = MATCH, ...inner] = inwards.slice(clip > 0 ? 1 : 0)
  const inserted = (gap & 15) === INSERTION ? gap >> 4 : 0
  const deleted = (gap & 15) === DELETION ? gap >> 4 : 0
  const matched = outer! >> 4
  // The first of the RNA's bases may lie outside the gap too.
  if (inserted + deleted === 0 || clip + matched > outermost + 1) return
  const cigar = [16 * (clip + matched + inserted) + CLIP, ...inner]
  hit.cigar = side === 'left' ? cigar : cigar.reverse()
  if (side === 'left') hit.start += matched + deleted
  else hit.end -= matched + deleted
  moveEnd(hit, side, alignableClip(hit, side, template))
}

/** Clips up to the innermost mismatch among the read's outermost bases. */
function clipMismatches(placed: PlacedRead, side: Side, outermost: number, template: Template): void {
  if (outermost <= clipOn(placed.hit, side)) return
  removeOuterGap(placed.hit, side, outermost, template)
  const bases = outermost - clipOn(placed.hit, side)
  const scores = scoreEnd(placed, side, -Math.max(0, bases), template)
  const inwards = side === 'left' ? scores : scores.reverse()
  const foreign = inwards.findLastIndex((score) => score < 0) + 1
  if (foreign > 0) moveEnd(placed.hit, side, -foreign)
}

/** How many of the read's last bases could be the start of an adapter. */
function adapterRemnant({ read }: PlacedRead, adapters: readonly string[]): number {
  const { letters } = oriented(read, false)
  for (let length = MOST_FOREIGN_BASES; length > 0; length--)
    if (adapters.some((adapter) => letters.endsWith(adapter.slice(0, length)))) return length
  return 0
}

/** Of two mates, one may end well inside the fragment. */
function reachesFragmentEnd({ hit }: PlacedRead, side: Side, reads: readonly PlacedRead[]): boolean {
  return reads.every(
    (other) => (side === 'left' ? hit.start - other.hit.start : other.hit.end - hit.end) < MOST_FOREIGN_BASES,
  )
}

/** Changes the hits of one read, or of two mates that face each other. */
export function settleEnds(reads: readonly PlacedRead[], rules: EndRules, template: Template): void {
  for (const side of SIDES) {
    for (const placed of reads) alignClipped(placed, side, template)
    if (!rules.untemplated[side]) continue
    const outermost = reads.filter((placed) => reachesFragmentEnd(placed, side, reads))
    for (const placed of outermost) clipMismatches(placed, side, MOST_FOREIGN_BASES, template)
  }
  if (rules.adapters.length === 0) return
  for (const placed of reads)
    clipMismatches(
      placed,
      placed.hit.isReverse ? 'left' : 'right',
      adapterRemnant(placed, rules.adapters),
      template,
    )
}

// A drawing may hold several stretches of one RNA, in order, with nothing to say how far apart they lie.
import { OTHER_BASE } from '../../core/bases.js'
import { InputError, type Warning } from '../../core/errors.js'
import type { Structure } from '../../core/structure.js'
import { type Row, rowsOf, type Tracks } from '../../core/tracks.js'
import { formatCount, quote } from '../../core/wording.js'
import { alignAt, encodeBases } from './alignment.js'
import { alongRna, rnaBaseAt } from '../../core/rna-sense.js'
import { place, type Placement, type PlacementOptions, placeStructures, warningsAbout } from './placement.js'
import { MIN_IDENTITY } from './row-finder.js'

/** Fewer bases than the first fit somewhere by chance. Fewer than the second do so with a difference or two. */
const FEWEST_BASES = 10
const FEWEST_INEXACT_BASES = 25
/** So many differences within so many letters are not variants: the letters are out of step with the reference. */
const WINDOW = { letters: 10, differences: 4 }

function definiteIndices(bases: Uint8Array): number[] {
  return [...bases.keys()].filter((index) => bases[index] !== OTHER_BASE)
}

/** Where along the RNA a sequence fits best, as the rising indices of its first base. None if it fits nowhere. */
function bestStarts(bases: Uint8Array, tracks: Tracks, row: Row): number[] {
  const definite = definiteIndices(bases)
  if (definite.length < FEWEST_BASES) return []
  let fewest = definite.length < FEWEST_INEXACT_BASES ? 0 : Math.floor((1 - MIN_IDENTITY) * definite.length)
  let starts: number[] = []
  const step = row.strand === '+' ? 1 : -1
  for (const { start, end, offset } of row.segments) {
    for (let slot = offset; slot < offset + end - start; slot++) {
      let differences = 0
      for (let i = 0; i < definite.length && differences <= fewest; i++) {
        const at = slot + step * (definite[i]! - definite[0]!)
        const isInside = at >= offset && at < offset + end - start
        if (!isInside || rnaBaseAt(tracks, row, at) !== bases[definite[i]!]) differences++
      }
      if (differences > fewest) continue
      if (differences < fewest) starts = []
      fewest = differences
      starts.push(alongRna(tracks, row, start + slot - offset) - definite[0]!)
    }
  }
  return starts.sort((a, b) => a - b)
}

/** Each stretch's start, if it has one candidate, or if only one of its candidates keeps the stretches in order. */
function chooseStarts(candidates: number[][]): (number | undefined)[] {
  let after = -Infinity
  const earliest = candidates.map((starts) => {
    const start = starts.length === 1 ? starts[0] : starts.find((one) => one > after)
    after = start ?? after
    return start
  })
  let before = Infinity
  const latest = candidates.toReversed().map((starts) => {
    const start = starts.length === 1 ? starts[0] : starts.findLast((one) => one < before)
    before = start ?? before
    return start
  })
  return earliest.map((start, i) => (start === latest.at(-1 - i) ? start : undefined))
}

/** The place of the longest stretch that has one, which settles the reference and the strand. */
function anchorOf(
  stretches: readonly Structure[],
  tracks: Tracks,
  options: Partial<PlacementOptions>,
): Placement {
  let firstError: InputError | undefined
  for (const stretch of stretches.toSorted((a, b) => b.sequence.length - a.sequence.length)) {
    try {
      return placeStructures([stretch], tracks, options).placements[0]!
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      firstError ??= error
    }
  }
  throw firstError!
}

function placeEach(
  stretches: readonly Structure[],
  tracks: Tracks,
  options: Partial<PlacementOptions>,
): (Placement | undefined)[] {
  const { reference, strand, matchedBy } = anchorOf(stretches, tracks, options)
  const row = rowsOf(tracks).find((one) => one.reference === reference && one.strand === strand)!
  const bases = stretches.map(({ sequence }) => encodeBases(sequence))
  return chooseStarts(bases.map((one) => bestStarts(one, tracks, row))).map((start, i) => {
    if (start === undefined) return undefined
    return place(stretches[i]!, tracks, {
      ...alignAt(bases[i]!, tracks, row, -start),
      row,
      fits: true,
      matchedBy,
    })
  })
}

/** Past an insertion or a deletion, a quarter of the letters still equal the reference by chance. Those lose their slots. */
function withoutChanceMatches(placement: Placement, tracks: Tracks): Placement {
  const { structure, shift, differences } = placement
  const differing = new Set(
    differences.map(({ position }) => alongRna(tracks, placement, position - 1) + shift),
  )
  const letters = definiteIndices(encodeBases(structure.sequence))
  const slots = placement.slots.slice()
  for (let first = 0; first < letters.length; first++) {
    const window = letters.slice(first, first + WINDOW.letters)
    if (window.filter((index) => differing.has(index)).length < WINDOW.differences) continue
    for (const index of window) slots[index] = -1
  }
  return { ...placement, slots }
}

function unplacedLetters(
  stretch: Structure,
  found: Placement | undefined,
  trusted: Placement | undefined,
): number {
  const letters = definiteIndices(encodeBases(stretch.sequence))
  return letters.filter((index) => !found || found.slots[index] !== trusted!.slots[index]).length
}

/** Places the stretches of one drawing on one reference. A stretch with no sure place gets none, but one must have. */
export function placeStretches(
  stretches: readonly Structure[],
  tracks: Tracks,
  options: Partial<PlacementOptions>,
): { placements: (Placement | undefined)[]; warnings: Warning[] } {
  const { file } = stretches[0]!
  const whole = stretches.length === 1 ? placeStructures(stretches, tracks, options) : undefined
  const found = whole?.placements ?? placeEach(stretches, tracks, options)
  if (!found.some(Boolean)) {
    throw new InputError('STRUCTURE_MISMATCH', {
      message:
        `${quote(file)} has several panels or hidden insertions, and its letters do not tell where they lie. ` +
        'Give the FASTA as "reference" if the profile has no bases, or draw each panel by itself.',
      details: { file },
    })
  }
  const placements = found.map((placement) => placement && withoutChanceMatches(placement, tracks))
  const warnings =
    whole?.warnings ??
    warningsAbout(
      found.filter((one) => one !== undefined),
      [],
    )
  const unplaced = stretches.reduce(
    (sum, stretch, i) => sum + unplacedLetters(stretch, found[i], placements[i]),
    0,
  )
  if (unplaced > 0) {
    const message = `${formatCount(unplaced)} letters of ${quote(file)} are not coloured, because the letters around them fit no one place on the reference.`
    warnings.push({ code: 'LETTERS_NOT_PLACED', message })
  }
  return { placements, warnings }
}

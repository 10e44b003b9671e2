import type { Random } from '../../stats/random.js'
import { type Molecule, NO_BASE, otherLetter } from './molecules.js'
import type { SequencingOptions } from './options.js'
import { drawQualities, ERROR_CHANCES } from './qualities.js'

/** The part of a molecule that one read covers: [start, end) on the reference, and its number of bases. */
export interface Span {
  start: number
  end: number
  bases: number
}

/** A read as an aligner reports it, in the reference's orientation. */
export interface SequencedRead {
  /** Each is length × 16 + the operation, as in BAM. */
  cigar: number[]
  sequence: Uint8Array
  qualities: Uint8Array
  tags: { AS: number; NM: number; MD: string }
}

const MATCH = 0
const INSERTION = 1
const DELETION = 2
const MATCH_SCORE = 2
const EDIT_PENALTY = 7

/** Reads up to `readLength` bases inwards from one end. A read begins and ends on an aligned base. */
export function findSpan(molecule: Molecule, fromLeft: boolean, readLength: number, span: Span): void {
  const { calls, inserted, start, end } = molecule
  const step = fromLeft ? 1 : -1
  const first = fromLeft ? start : end - 1
  let last = first
  let bases = 1
  span.bases = 1
  for (let position = first + step; position >= start && position < end; position += step) {
    if (inserted[fromLeft ? position - 1 : position] !== NO_BASE) bases++
    if (calls[position] === NO_BASE) continue
    if (++bases > readLength) break
    last = position
    span.bases = bases
  }
  span.start = Math.min(first, last)
  span.end = Math.max(first, last) + 1
}

function extend(cigar: number[], operation: number): void {
  const last = cigar.length - 1
  if (last >= 0 && (cigar[last]! & 15) === operation) cigar[last]! += 16
  else cigar.push(16 + operation)
}

/** Reads stretches of molecules, misreading each base as often as its quality says. */
export class Sequencer {
  private readonly sequence: Uint8Array
  private readonly qualities: Uint8Array

  constructor(private readonly options: SequencingOptions) {
    this.sequence = new Uint8Array(options.readLength)
    this.qualities = new Uint8Array(options.readLength)
  }

  /** The read's arrays are overwritten by the next call. */
  read(random: Random, molecule: Molecule, span: Span, fromLeft: boolean): SequencedRead {
    const { calls, inserted, transcript } = molecule
    const sequence = this.sequence.subarray(0, span.bases)
    const qualities = this.qualities.subarray(0, span.bases)
    drawQualities(random, qualities, this.options)
    if (!fromLeft) qualities.reverse()

    const cigar: number[] = []
    let differences = ''
    let matches = 0
    let edits = 0
    for (let position = span.start, at = 0; position < span.end; position++) {
      const expected = transcript.letters[position]!
      let letter = calls[position]!
      if (letter === NO_BASE) {
        if ((cigar.at(-1)! & 15) !== DELETION) differences += `${matches}^`
        extend(cigar, DELETION)
      } else {
        if (random.uniform() < ERROR_CHANCES[qualities[at]!]!) letter = otherLetter(random, letter)
        sequence[at++] = letter
        if (letter !== expected) differences += matches
        extend(cigar, MATCH)
      }
      if (letter === expected) matches++
      else {
        differences += String.fromCharCode(expected)
        matches = 0
        edits++
      }
      if (inserted[position] !== NO_BASE && position + 1 < span.end) {
        sequence[at++] = inserted[position]!
        extend(cigar, INSERTION)
        edits++
      }
    }
    const score = MATCH_SCORE * span.bases - EDIT_PENALTY * edits
    return { cigar, sequence, qualities, tags: { AS: score, NM: edits, MD: differences + matches } }
  }
}

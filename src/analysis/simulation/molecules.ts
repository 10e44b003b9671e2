import type { Condition } from '../../core/detailed-profile.js'
import { BASE_CODES, BASE_LETTERS } from '../../core/bases.js'
import type { Random } from '../../stats/random.js'
import type { PlantedPair, ProbingOptions } from './options.js'
import { markRates, type SimulatedRna } from './truth.js'

/** In `calls`, a base that was skipped; in `inserted`, nothing. */
export const NO_BASE = 0

/** A cDNA over [start, end) of its reference. The arrays are indexed by reference position. */
export interface Molecule {
  transcript: SimulatedRna
  start: number
  end: number
  calls: Uint8Array
  /** The letter inserted to the right of each position. */
  inserted: Uint8Array
}

/** The chance that a deletion takes one more base. */
const DELETION_EXTENSION = 0.2
/** The standard deviation of a paired library's fragment length, relative to its mean. */
const FRAGMENT_SPREAD = 0.15
const STOP_SHARES = { mutation: 0, both: 0.5, stop: 1 }
/** Multiples of this spread evenly between 0 and 1, so even a few RNAs differ in abundance. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2
const LETTERS = Buffer.from(BASE_LETTERS)

export function otherLetter(random: Random, letter: number): number {
  return LETTERS[(BASE_CODES[letter]! + 1 + random.below(3)) & 3]!
}

/** Reverse transcription of one sample's RNAs. */
export class Copier {
  private readonly molecule: Molecule
  private readonly rates: Float32Array[][]
  private readonly shares: number[]
  private readonly plantedPairs: readonly PlantedPair[]

  constructor(
    private readonly transcripts: readonly SimulatedRna[],
    condition: Condition,
    private readonly options: ProbingOptions,
  ) {
    const buffer = (): Uint8Array => new Uint8Array(options.length)
    this.molecule = { transcript: transcripts[0]!, start: 0, end: 0, calls: buffer(), inserted: buffer() }
    this.rates = transcripts.map((transcript) => markRates(transcript, condition, options))
    this.shares = options.mixture.map(({ share }) => share)
    this.plantedPairs = condition === 'treated' ? options.correlatedPairs : []
  }

  /** The molecule is overwritten by the next call. */
  copy(random: Random): Molecule {
    const index = this.pickTranscript(random)
    this.molecule.transcript = this.transcripts[index]!
    this.placeFragment(random)
    const hasDeletions = this.transcribe(random, this.rates[index]![random.weighted(this.shares)]!)
    for (const pair of this.plantedPairs) if (random.chance(pair.rate)) this.plant(random, pair)
    if (hasDeletions) this.leftAlignDeletions()
    return this.molecule
  }

  /** `scarcity` runs from 0, always kept, to 1, kept once in `unevenCoverage` times. */
  private keeps(random: Random, scarcity: number): boolean {
    const { unevenCoverage } = this.options
    return unevenCoverage === 1 || random.chance(unevenCoverage ** -scarcity)
  }

  private pickTranscript(random: Random): number {
    for (;;) {
      const index = random.below(this.transcripts.length)
      if (this.keeps(random, (index * GOLDEN_RATIO) % 1)) return index
    }
  }

  /** One of `count` places, whose popularity rises and falls twice along the reference. */
  private pickPlace(random: Random, count: number): number {
    for (;;) {
      const place = random.below(count)
      if (this.keeps(random, Math.sin((2 * Math.PI * place) / count) ** 2)) return place
    }
  }

  private placeFragment(random: Random): void {
    const { molecule } = this
    const { length, fragments, fragmentLength, paired } = this.options
    molecule.start = 0
    molecule.end = length
    if (fragments === 'amplicon') return
    if (fragmentLength === null) {
      // The RNA is whole, so the enzyme runs from a random primer until it stops or falls off.
      const primer = this.pickPlace(random, length)
      if (molecule.transcript.strand === '+') molecule.end = primer + 1
      else molecule.start = primer
      return
    }
    const wanted = paired ? random.normal(fragmentLength, FRAGMENT_SPREAD * fragmentLength) : fragmentLength
    const size = Math.max(1, Math.min(length, Math.round(wanted)))
    molecule.start = this.pickPlace(random, length - size + 1)
    molecule.end = molecule.start + size
  }

  /** Walks from the RNA's 3' end to its 5' end, as the enzyme does. Returns whether it skipped any base. */
  private transcribe(random: Random, rates: Float32Array): boolean {
    const { molecule } = this
    const { calls, inserted, start, end } = molecule
    const { letters, strand } = molecule.transcript
    const { signal, deletionShare, insertionShare } = this.options
    const step = strand === '+' ? -1 : 1
    const first = strand === '+' ? end - 1 : start
    const past = strand === '+' ? start - 1 : end
    let hasDeletions = false
    let toSkip = 0
    for (let position = first; position !== past; position += step) {
      calls[position] = toSkip > 0 ? NO_BASE : letters[position]!
      inserted[position] = NO_BASE
      if (toSkip-- > 0 || random.uniform() >= rates[position]!) continue
      if (random.chance(STOP_SHARES[signal])) {
        // A cDNA of no length is never seen.
        if (position === first) continue
        if (strand === '+') molecule.start = position + 1
        else molecule.end = position
        break
      }
      const fate = random.uniform()
      if (fate < deletionShare) {
        calls[position] = NO_BASE
        toSkip = random.geometric(1 - DELETION_EXTENSION)
        hasDeletions = true
      } else if (fate < deletionShare + insertionShare)
        inserted[position] = otherLetter(random, letters[position]!)
      else calls[position] = otherLetter(random, letters[position]!)
    }
    // No aligner reports a deletion at the very end of a read.
    for (const edge of hasDeletions ? [molecule.start, molecule.end - 1] : []) calls[edge] ||= letters[edge]!
    return hasDeletions
  }

  private plant(random: Random, { first, second }: PlantedPair): void {
    const { calls, transcript } = this.molecule
    calls[first - 1] = otherLetter(random, transcript.letters[first - 1]!)
    calls[second - 1] = otherLetter(random, transcript.letters[second - 1]!)
  }

  /** In a repeat, aligners report the leftmost of the equal placements. */
  private leftAlignDeletions(): void {
    const { calls, inserted, start, end, transcript } = this.molecule
    const { letters } = transcript
    for (let position = start + 1; position < end; position++) {
      if (calls[position] !== NO_BASE) continue
      let left = position - 1
      while (calls[position + 1] === NO_BASE) position++
      for (let right = position; left > start; left--, right--) {
        if (calls[left] !== letters[left] || letters[left] !== letters[right] || inserted[left] !== NO_BASE)
          break
        calls[right] = letters[right]!
        calls[left] = NO_BASE
      }
    }
  }
}

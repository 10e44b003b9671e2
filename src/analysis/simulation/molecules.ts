import type { Condition } from '../../core/detailed-profile.js'
import { BASE_CODES, BASE_LETTERS } from '../../core/bases.js'
import type { Random } from '../../stats/random.js'
import { type Amplicon, ampliconsOf } from './amplicons.js'
import type { PlantedPair, PlantedVariant, ProbingOptions } from './options.js'
import { markRates, type SimulatedRna } from './truth.js'
import { variantLetter } from './variants.js'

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
/**
 * The chance that a random primer mismatches at its 5' end, which is the fragment's last base, and at its 3' end,
 * which must pair for the enzyme to extend it. Real libraries show about this range.
 */
const PRIMER_MISMATCH = { outer: 0.06, inner: 0.02 }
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
  private readonly amplicons: readonly Amplicon[]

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
    this.amplicons = ampliconsOf(options)
  }

  /** The molecule is overwritten by the next call. */
  copy(random: Random): Molecule {
    const index = this.pickOneOf(random, this.transcripts.length)
    this.molecule.transcript = this.transcripts[index]!
    this.placeFragment(random)
    const hasDeletions = this.transcribe(random, this.rates[index]![random.weighted(this.shares)]!)
    for (const pair of this.plantedPairs) if (random.chance(pair.rate)) this.plant(random, pair)
    for (const variant of this.options.variants) if (random.chance(variant.share)) this.vary(variant)
    this.addPrimers(random)
    if (hasDeletions) this.leftAlignDeletions()
    return this.molecule
  }

  /** `scarcity` runs from 0, always kept, to 1, kept once in `unevenCoverage` times. */
  private keeps(random: Random, scarcity: number): boolean {
    const { unevenCoverage } = this.options
    return unevenCoverage === 1 || random.chance(unevenCoverage ** -scarcity)
  }

  /** One of `count` RNAs or tiles, which differ in abundance. */
  private pickOneOf(random: Random, count: number): number {
    for (;;) {
      const index = random.below(count)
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
    const { length, fragments, fragmentLength, paired, randomPrimerLength } = this.options
    molecule.start = 0
    molecule.end = length
    if (fragments === 'amplicon') {
      this.placeAmplicon(random)
      return
    }
    if (fragmentLength === null) {
      // The RNA is whole, so the enzyme runs from a random primer until it stops or falls off.
      const primer = this.pickPlace(random, length - randomPrimerLength)
      if (molecule.transcript.strand === '+') molecule.end = primer + 1 + randomPrimerLength
      else molecule.start = primer
      return
    }
    const wanted = paired ? random.normal(fragmentLength, FRAGMENT_SPREAD * fragmentLength) : fragmentLength
    const size = Math.max(1 + randomPrimerLength, Math.min(length, Math.round(wanted)))
    molecule.start = this.pickPlace(random, length - size + 1)
    molecule.end = molecule.start + size
  }

  private placeAmplicon(random: Random): void {
    const { molecule, amplicons } = this
    const { start, end } = amplicons[amplicons.length > 1 ? this.pickOneOf(random, amplicons.length) : 0]!
    // A stop library has only the primer at the RNA's 3' end, and nothing else bounds its cDNA.
    const isBounded = this.options.signal === 'mutation'
    if (isBounded || molecule.transcript.strand === '-') molecule.start = start
    if (isBounded || molecule.transcript.strand === '+') molecule.end = end
  }

  /** The length of the primer that the enzyme extends. It lies at the fragment's 3' end. */
  private extendedPrimerLength(): number {
    const { fragments, randomPrimerLength, forwardPrimerLength, reversePrimerLength } = this.options
    if (fragments === 'random') return randomPrimerLength
    return this.molecule.transcript.strand === '+' ? reversePrimerLength : forwardPrimerLength
  }

  /** Walks from the primer to the RNA's 5' end, as the enzyme does. Returns whether it skipped any base. */
  private transcribe(random: Random, rates: Float32Array): boolean {
    const { molecule } = this
    const { calls, inserted, start, end } = molecule
    const { letters, strand } = molecule.transcript
    const { signal, deletionShare, insertionShare } = this.options
    const step = strand === '+' ? -1 : 1
    const first = (strand === '+' ? end - 1 : start) + step * this.extendedPrimerLength()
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

  /** Swaps the two letters, so that a mark still turns the variant into any other. */
  private vary(variant: PlantedVariant): void {
    const { calls, transcript } = this.molecule
    const position = variant.position - 1
    const usual = transcript.letters[position]!
    const other = variantLetter(variant, usual)
    if (calls[position] === usual) calls[position] = other
    else if (calls[position] === other) calls[position] = usual
  }

  /** A primer's bases are the oligo's own, so they show neither the marks nor the variants of the RNA. */
  private addPrimers(random: Random): void {
    const { calls, start, end, transcript } = this.molecule
    const { signal, randomPrimerLength, forwardPrimerLength, reversePrimerLength } = this.options
    const isPlus = transcript.strand === '+'
    if (signal === 'mutation') {
      this.matchReference(start, start + forwardPrimerLength)
      this.matchReference(end - reversePrimerLength, end)
    }
    const extended = this.extendedPrimerLength()
    if (isPlus) this.matchReference(end - extended, end)
    else this.matchReference(start, start + extended)

    const { outer, inner } = PRIMER_MISMATCH
    for (let offset = 0; offset < randomPrimerLength; offset++) {
      const position = isPlus ? end - 1 - offset : start + offset
      const chance = outer + ((inner - outer) * offset) / Math.max(1, randomPrimerLength - 1)
      if (random.chance(chance)) calls[position] = otherLetter(random, calls[position]!)
    }
  }

  private matchReference(start: number, end: number): void {
    const { calls, inserted, transcript } = this.molecule
    for (let position = start; position < end; position++) {
      calls[position] = transcript.letters[position]!
      inserted[position] = NO_BASE
    }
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

import type { SampledStretch } from '../../core/read-sample.js'
import type { Sequences } from '../../core/references.js'

/** This takes in the ends of introns, and the base before a read, at which the enzyme stopped. */
const MARGIN = 2
const LETTER_U = 0x55
const LOWER_CASE_BIT = 0x20

/** Gathers spans of the references, and gives the letters of their union. */
export class StretchSet {
  /** The references lie end to end on one axis, a position apart so that their spans never join. */
  private readonly origins: Float64Array
  private readonly longestSpans: Int32Array
  private readonly starts: number[] = []
  private readonly ends: number[] = []

  constructor(private readonly sequences: Sequences) {
    const { lengths } = sequences
    this.longestSpans = new Int32Array(lengths.length).fill(-1)
    this.origins = new Float64Array(lengths.length + 1)
    for (let i = 0; i < lengths.length; i++) this.origins[i + 1] = this.origins[i]! + lengths[i]! + 1
  }

  add(reference: number, start: number, end: number): void {
    const { starts, ends } = this
    const from = this.origins[reference]! + Math.max(0, start - MARGIN)
    const to = this.origins[reference]! + Math.min(end + MARGIN, this.sequences.lengths[reference]!)
    const longest = this.longestSpans[reference]!
    // Joining a span to its reference's longest where they overlap leaves little to sort in a deep sample.
    if (longest >= 0 && from <= ends[longest]! && to >= starts[longest]!) {
      starts[longest] = Math.min(starts[longest]!, from)
      ends[longest] = Math.max(ends[longest]!, to)
    } else {
      if (longest < 0 || ends[longest]! - starts[longest]! <= to - from)
        this.longestSpans[reference] = starts.length
      starts.push(from)
      ends.push(to)
    }
  }

  finish(): SampledStretch[] {
    const starts = new Float64Array(this.starts).sort()
    const ends = new Float64Array(this.ends).sort()
    const stretches: SampledStretch[] = []
    let reference = 0
    for (let first = 0, last = 0; first < starts.length; first = ++last) {
      while (last + 1 < starts.length && starts[last + 1]! <= ends[last]!) last++
      while (this.origins[reference + 1]! <= starts[first]!) reference++
      const origin = this.origins[reference]!
      const start = starts[first]! - origin
      const letters = this.sequences.read(reference, start, ends[last]! - origin).slice()
      // T is the letter before U, in either case.
      for (let i = 0; i < letters.length; i++) if ((letters[i]! & ~LOWER_CASE_BIT) === LETTER_U) letters[i]!--
      stretches.push({ reference, start, letters })
    }
    return stretches
  }
}

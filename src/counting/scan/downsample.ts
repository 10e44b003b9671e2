import type { Tally } from '../tallies/tally.js'
import type { Fragment } from './fragment.js'

/** The number of the part of a file that a tally takes itself. The parts that it merges are numbered from 0. */
export const OWN_PART = -1

/** The fragments that `downsample` keeps. */
export interface ChosenSample {
  /** For each reference, the highest rank that is kept. */
  highest: Float64Array
  /** Equal records share a rank, so these pairs of a reference and a part list each fragment of that rank that is kept. */
  ties: Int32Array
}

interface Lowest {
  ranks: number[]
  /** The part of each rank. It is empty until a part has been merged. */
  parts: number[]
  cut: number
}

type SavedRanks = { reference: number; ranks: Float64Array }[]

/** The first pass of downsampling. For each reference it finds the `size` lowest ranks among the fragments. */
export class SampleChooser implements Tally<SavedRanks> {
  private readonly lowest = new Map<number, Lowest>()
  private mergedParts = 0

  constructor(
    private readonly size: number,
    private readonly referenceCount: number,
  ) {}

  /** All fragments must be added before the first part is merged. */
  add(fragment: Fragment): void {
    const sample = this.lowestOf(fragment.reference)
    const { rank } = fragment
    if (rank >= sample.cut || sample.ranks.push(rank) < 2 * this.size) return
    sample.ranks = Array.from(this.smallest(sample.ranks))
    sample.cut = sample.ranks.at(-1)!
  }

  save(): SavedRanks {
    return Array.from(this.lowest, ([reference, { ranks }]) => ({ reference, ranks: this.smallest(ranks) }))
  }

  merge(saved: SavedRanks): void {
    const part = this.mergedParts++
    for (const { reference, ranks: added } of saved) {
      const sample = this.lowestOf(reference)
      const held = this.smallest(sample.ranks)
      const ranks: number[] = []
      const parts: number[] = []
      for (let i = 0, j = 0; ranks.length < Math.min(this.size, held.length + added.length);) {
        const takesHeld = (held[i] ?? Infinity) <= (added[j] ?? Infinity)
        parts.push(takesHeld ? (sample.parts[i] ?? OWN_PART) : part)
        ranks.push(takesHeld ? held[i++]! : added[j++]!)
      }
      Object.assign(sample, { ranks, parts })
    }
  }

  finish(): ChosenSample {
    const highest = new Float64Array(this.referenceCount)
    const ties: number[] = []
    for (const [reference, { ranks, parts }] of this.lowest) {
      const chosen = this.smallest(ranks)
      highest[reference] = chosen.at(-1)!
      for (let i = chosen.indexOf(chosen.at(-1)!); i < chosen.length; i++)
        ties.push(reference, parts[i] ?? OWN_PART)
    }
    return { highest, ties: Int32Array.from(ties) }
  }

  private lowestOf(reference: number): Lowest {
    let sample = this.lowest.get(reference)
    if (!sample) this.lowest.set(reference, (sample = { ranks: [], parts: [], cut: Infinity }))
    return sample
  }

  private smallest(ranks: number[]): Float64Array {
    return Float64Array.from(ranks).sort().slice(0, this.size)
  }
}

/** Hands `tally` only the chosen fragments of one part, which must be the same as when they were chosen. */
export function withSample(tally: Tally, { highest, ties }: ChosenSample, part: number): Tally {
  const tiesLeft = new Int32Array(highest.length)
  for (let at = 0; at < ties.length; at += 2) if (ties[at + 1] === part) tiesLeft[ties[at]!]!++
  return {
    inspector: tally.inspector,
    add(fragment) {
      const { reference, rank } = fragment
      const isKept = rank < highest[reference]! || (rank === highest[reference] && tiesLeft[reference]!-- > 0)
      return isKept ? tally.add(fragment) : 'downsample'
    },
    save: () => tally.save(),
    merge: (saved, firstSerial) => tally.merge(saved, firstSerial),
  }
}

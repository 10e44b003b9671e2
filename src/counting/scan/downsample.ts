import type { Fragment, FragmentVisitor } from './fragment.js'

/** The first pass of downsampling. For each reference it finds the `size` lowest ranks among the fragments. */
export class SampleChooser implements FragmentVisitor {
  private readonly lowest = new Map<number, { ranks: number[]; cut: number }>()

  constructor(private readonly size: number) {}

  add(fragment: Fragment): void {
    let sample = this.lowest.get(fragment.reference)
    if (!sample) this.lowest.set(fragment.reference, (sample = { ranks: [], cut: Infinity }))
    const { rank } = fragment
    if (rank >= sample.cut || sample.ranks.push(rank) < 2 * this.size) return
    sample.ranks = this.smallest(sample.ranks)
    sample.cut = sample.ranks.at(-1)!
  }

  /** Returns the visitor of the second pass, which hands on only the chosen fragments. */
  filter(visitor: FragmentVisitor): FragmentVisitor {
    const cuts = new Map<number, { rank: number; ties: number }>()
    for (const [reference, { ranks }] of this.lowest) {
      const chosen = this.smallest(ranks)
      cuts.set(reference, { rank: chosen.at(-1)!, ties: chosen.length - chosen.indexOf(chosen.at(-1)!) })
    }
    return {
      add(fragment) {
        const cut = cuts.get(fragment.reference)!
        const { rank } = fragment
        return rank < cut.rank || (rank === cut.rank && cut.ties-- > 0) ? visitor.add(fragment) : 'downsample'
      },
    }
  }

  private smallest(ranks: number[]): number[] {
    return Array.from(Float64Array.from(ranks).sort().subarray(0, this.size))
  }
}

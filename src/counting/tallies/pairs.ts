import type { ReferenceList } from '../../core/references.js'
import { FLAG } from '../../formats/bam/record.js'
import { type MutationRules, MutationVector } from '../calls/mutation-calls.js'
import type { PairBlock, PairCounts } from '../../core/counts.js'
import { IntervalList } from '../interval-list.js'
import type { PairOptions, ReadFilters } from '../options.js'
import type { Fragment, FragmentCursor } from '../scan/fragment.js'
import { PairBand, type SavedBand } from './pair-band.js'
import { type PairLayout, pairLayouts } from './pair-layout.js'
import type { Tally } from './tally.js'

interface SavedBlock {
  reference: number
  isMinus: boolean
  repeats: boolean
  band: SavedBand
}

/** One strand of one reference. Its chosen positions are numbered from 0. */
class OpenBlock {
  readonly band: PairBand
  repeats = false
  private readonly chosen = new IntervalList()
  /** How many chosen positions lie before each bound of `chosen`. */
  private readonly before: Int32Array

  constructor(
    readonly layout: PairLayout,
    readonly isWhole: boolean,
  ) {
    this.band = new PairBand(layout.size, layout.width)
    this.before = new Int32Array(2 * layout.intervals.length)
    layout.intervals.forEach(({ start, end }, i) => {
      this.chosen.push(start, end)
      this.before[2 * i] = this.before[2 * i - 1] ?? 0
      this.before[2 * i + 1] = this.before[2 * i]! + end - start
    })
  }

  has(position: number): boolean {
    return this.chosen.has(position)
  }

  /** How many chosen positions lie before `position`, which is its number if it is one. */
  indexOf(position: number): number {
    const bound = this.chosen.rank(position) - 1
    if (bound < 0) return 0
    return this.before[bound]! + (bound & 1 ? 0 : position - this.chosen.bounds[bound]!)
  }
}

/** For each pair of positions, how often a fragment has an event at neither, either or both. */
export class PairTally implements Tally<SavedBlock[]> {
  private readonly layouts: Map<number, PairLayout>
  /** The key is twice the reference's index, plus one on `-`. */
  private readonly blocks = new Map<number, OpenBlock>()
  private readonly observed = new IntervalList()
  private readonly vector: MutationVector

  constructor(
    private readonly options: PairOptions,
    private readonly filters: ReadFilters & MutationRules,
    private readonly references: ReferenceList,
  ) {
    this.layouts = pairLayouts(references, options, filters)
    this.vector = new MutationVector(
      filters,
      references,
      options.uncalledBases === 'unmodified' ? 'covered' : 'informative',
    )
  }

  add(fragment: Fragment): void {
    const { reference, isMinus } = fragment
    const block = this.blocks.get(2 * reference + Number(isMinus)) ?? this.open(reference, isMinus)
    if (!block) return
    if (fragment.first.flag & FLAG.paired && this.filters.mates === 'separate') block.repeats = true
    const { vector, observed } = this
    vector.call(fragment)
    const { seen, mutated } = vector
    if (block.isWhole) return block.band.add(seen, mutated, vector.mutatedCount)
    observed.clear()
    for (let i = 0; i < seen.size; i += 2)
      observed.push(block.indexOf(seen.bounds[i]!), block.indexOf(seen.bounds[i + 1]!))
    let count = 0
    for (let i = 0; i < vector.mutatedCount; i++)
      if (block.has(mutated[i]!)) mutated[count++] = block.indexOf(mutated[i]!)
    block.band.add(observed, mutated, count)
  }

  addRound(round: FragmentCursor): void {
    for (round.index = 0; round.index < round.count; round.index++) this.add(round)
  }

  save(): SavedBlock[] {
    return Array.from(this.blocks, ([key, { band, repeats }]) => ({
      reference: key >> 1,
      isMinus: (key & 1) === 1,
      repeats,
      band: band.save(),
    }))
  }

  merge(saved: SavedBlock[]): void {
    for (const { reference, isMinus, repeats, band } of saved) {
      const block = this.blocks.get(2 * reference + Number(isMinus)) ?? this.open(reference, isMinus)!
      block.repeats ||= repeats
      block.band.merge(band)
    }
  }

  finish(): PairCounts {
    return [...this.blocks]
      .sort(([a], [b]) => (a & 1) - (b & 1) || a - b)
      .map(([key, { band, layout, repeats }]): PairBlock => {
        const positions = new Int32Array(layout.size)
        let index = 0
        for (const { start, end } of layout.intervals)
          for (let p = start; p < end; p++) positions[index++] = p
        const block = { positions, width: layout.width, cells: band.finish() }
        if (layout.intervals.length > 1) clearDistant(block, this.options.maxDistance ?? Infinity)
        return { reference: key >> 1, strand: key & 1 ? '-' : '+', ...block, repeats }
      })
  }

  private open(reference: number, isMinus: boolean): OpenBlock | undefined {
    const layout = this.layouts.get(reference)
    const block = layout && new OpenBlock(layout, layout.size === this.references.lengths[reference])
    if (block) this.blocks.set(2 * reference + Number(isMinus), block)
    return block
  }
}

/** Across a gap between regions, neighbours in the band can be further apart than was asked for. */
function clearDistant(
  { positions, width, cells }: Pick<PairBlock, 'positions' | 'width' | 'cells'>,
  maxDistance: number,
): void {
  for (let i = 0, near = 0; i < positions.length; i++) {
    while (near < positions.length && positions[near]! - positions[i]! <= maxDistance) near++
    cells.fill(0, (i * width + Math.min(width, near - i)) * 4, (i + 1) * width * 4)
  }
}

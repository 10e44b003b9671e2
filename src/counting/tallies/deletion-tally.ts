import { BASE_CODES } from '../../core/bases.js'
import type { Sequences } from '../../core/references.js'
import { slotCount, slotOf, type Tracks } from '../../core/tracks.js'
import { grown } from '../interval-list.js'
import type { DeletionSpread } from '../options.js'
import type { Counters } from '../counters.js'
import { mappedSlot, type PositionSlots, type SlotMap } from '../position-slots.js'
import { DeletionSpreader, type SpreadSource } from './deletion-spread.js'

// The deletions booked at one position are a chain of nodes, by rising length.
const LENGTH = 0
const COUNT = 1
const NEXT = 2
const NODE = 3

/** So many deletions are gathered, and then counted by region, since unsorted ones would each wait for main memory. */
const QUEUE_LENGTH = 1 << 19
const REGION_BITS = 12
/** So many slots are searched for deletions at a time. */
const SEARCHED_SLOTS = 256

/** So many letters are read on each side of one that is needed. */
const WINDOW = 2048

/** One strand of a reference, seen from the RNA's 5' end. */
class StrandView implements SpreadSource {
  length = 0
  reference = 0
  isMinus = false
  track = 0
  /** The letters of [start, end) of the reference. */
  private letters: Uint8Array = new Uint8Array(0)
  private start = 0
  private end = 0

  constructor(
    private readonly sequences: Sequences,
    private readonly slots: PositionSlots,
    private readonly rateAt: (slot: number) => number,
  ) {}

  turnTo(reference: number, isMinus: boolean): void {
    this.reference = reference
    this.isMinus = isMinus
    this.length = this.sequences.lengths[reference]!
    this.start = this.end = 0
    this.track = this.slots.track(reference, isMinus)
  }

  /** Between the reference's positions and the RNA's, either way. */
  mirror(position: number): number {
    return this.isMinus ? this.length - 1 - position : position
  }

  baseAt(position: number): number {
    const onReference = this.mirror(position)
    if (onReference < this.start || onReference >= this.end) this.load(onReference)
    return BASE_CODES[this.letters[onReference - this.start]!]!
  }

  mismatchRate(position: number): number {
    const slot = this.slots.find(this.track, this.mirror(position))
    return slot < 0 ? 0 : this.rateAt(slot)
  }

  private load(position: number): void {
    this.start = Math.max(0, position - WINDOW)
    this.end = Math.min(this.length, position + WINDOW)
    this.letters = this.sequences.read(this.reference, this.start, this.end)
  }
}

/** The indices of `slots`, in the order of their regions. */
function byRegion(slots: Int32Array, slotCount: number): Int32Array {
  const starts = new Int32Array((slotCount >> REGION_BITS) + 2)
  for (let i = 0; i < slots.length; i++) starts[(slots[i]! >> REGION_BITS) + 1]!++
  for (let region = 1; region < starts.length; region++) starts[region]! += starts[region - 1]!
  const order = new Int32Array(slots.length)
  for (let i = 0; i < slots.length; i++) order[starts[slots[i]! >> REGION_BITS]!++] = i
  return order
}

export interface SpreadRules {
  mode: DeletionSpread
  /** Bit `code` is set for bases that get no share. */
  ignoredBases: number
  mismatchRate: (slot: number) => number
}

/** Counts deletions by place and length, so that each kind is spread once, whatever the record order. */
export class DeletionTally {
  private nodes = new Int32Array(1024)
  private filled = NODE
  /** The first node of each position's chain. */
  private readonly heads: Counters
  private readonly queuedSlots = new Int32Array(QUEUE_LENGTH)
  private readonly queuedLengths = new Int32Array(QUEUE_LENGTH)
  private queued = 0
  private readonly foundSlots = new Int32Array(SEARCHED_SLOTS)
  /** What was loaded early goes here, because the compiler removes a load whose value is not used. */
  private readonly prefetched = new Int32Array(1)

  constructor(
    private readonly slots: PositionSlots,
    private readonly sequences: Sequences,
  ) {
    this.heads = slots.newCounters()
  }

  /** `slot` is that of the deletion's 3'-most base. */
  add(slot: number, length: number): void {
    this.queuedSlots[this.queued] = slot
    this.queuedLengths[this.queued] = length
    if (++this.queued === QUEUE_LENGTH) this.flush()
  }

  addMany(slot: number, length: number, count: number): void {
    this.count(this.heads.values, slot, length, count)
  }

  /** Marks the pages that have deletions as touched. */
  markCounted(): void {
    this.flush()
    this.slots.markCounted(this.heads)
  }

  /** Three numbers for each kind of deletion: its slot, its length and its count. */
  save(): Int32Array {
    this.flush()
    const { nodes } = this
    const heads = this.slots.valuesInUse(this.heads)
    const saved = new Int32Array(this.filled - NODE)
    for (let slot = 0, at = 0; at < saved.length; slot++) {
      for (let node = heads[slot]!; node !== 0; node = nodes[node + NEXT]!) {
        saved[at++] = slot
        saved[at++] = nodes[node + LENGTH]!
        saved[at++] = nodes[node + COUNT]!
      }
    }
    return saved
  }

  merge(saved: Int32Array, map: SlotMap): void {
    for (let at = 0; at < saved.length; at += 3)
      this.addMany(mappedSlot(map, saved[at]!), saved[at + 1]!, saved[at + 2]!)
  }

  spread({ segments }: Tracks, { mode, ignoredBases, mismatchRate }: SpreadRules): Float64Array {
    this.flush()
    const { slots, nodes } = this
    const heads = this.heads.values
    const deletions = new Float64Array(slotCount(segments)).fill(0)
    const strand = new StrandView(this.sequences, slots, mismatchRate)
    const spreader = mode === 'aligner' ? null : new DeletionSpreader(mode)
    // The stretch being walked, if it lies whole in the layout: most shares fall there.
    const near = { start: 0, end: 0, offset: 0 }
    const book = (inRna: number, amount: number): void => {
      if ((ignoredBases >> strand.baseAt(inRna)) & 1) return
      const position = strand.mirror(inRna)
      const slot =
        position >= near.start && position < near.end
          ? near.offset + position - near.start
          : slotOf(segments, strand.reference, strand.isMinus ? '-' : '+', position)
      if (slot >= 0) deletions[slot]! += amount
    }
    const spreadOne = (last: number, length: number, count: number): void => {
      if (!spreader) return book(last, count)
      let start = last - length + 1
      // Aligners push a deletion to the reference's left, which on `-` is the 3' end of its region.
      while (strand.isMinus && start > 0 && strand.baseAt(start - 1) === strand.baseAt(start + length - 1))
        start--
      const size = spreader.spread(strand, start, length)
      for (let i = 0; i < size; i++) if (spreader.shares[i]! > 0) book(start + i, count * spreader.shares[i]!)
    }
    for (const part of slots.touched()) {
      const slot = slotOf(segments, part.reference, part.strand, part.start)
      const isLaidOut =
        slot >= 0 &&
        slotOf(segments, part.reference, part.strand, part.end - 1) === slot + part.end - 1 - part.start
      near.start = part.start
      near.end = isLaidOut ? part.end : part.start
      near.offset = slot
      strand.turnTo(part.reference, part.strand === '-')
      slots.forEachStretch(part, (first, position, length) => {
        for (let from = first; from < first + length; from += SEARCHED_SLOTS) {
          const found = this.findChains(heads, from, Math.min(from + SEARCHED_SLOTS, first + length))
          for (let i = 0; i < found; i++) {
            const head = this.foundSlots[i]!
            const last = strand.mirror(position + head - first)
            for (let node = heads[head]!; node !== 0; node = nodes[node + NEXT]!)
              spreadOne(last, nodes[node + LENGTH]!, nodes[node + COUNT]! >>> 0)
          }
        }
      })
    }
    return deletions
  }

  private flush(): void {
    const { queued, queuedSlots, queuedLengths } = this
    if (queued === 0) return
    const heads = this.heads.values
    const order = byRegion(queuedSlots.subarray(0, queued), heads.length)
    for (let i = 0; i < queued; i++) this.count(heads, queuedSlots[order[i]!]!, queuedLengths[order[i]!]!, 1)
    this.queued = 0
  }

  private count(heads: Int32Array, head: number, length: number, count: number): void {
    let previous = 0
    let node = heads[head]!
    while (node !== 0 && this.nodes[node + LENGTH]! < length) node = this.nodes[(previous = node) + NEXT]!
    if (node === 0 || this.nodes[node + LENGTH] !== length) {
      const made = this.filled
      if ((this.filled += NODE) > this.nodes.length) this.nodes = grown(this.nodes, this.filled)
      this.nodes[made + LENGTH] = length
      this.nodes[made + NEXT] = node
      if (previous === 0) heads[head] = made
      else this.nodes[previous + NEXT] = made
      node = made
    }
    this.nodes[node + COUNT]! += count
  }

  /** Lists in `foundSlots` the slots of [from, to) that have deletions, and loads their first nodes. Returns how many. */
  private findChains(heads: Int32Array, from: number, to: number): number {
    const { foundSlots, nodes } = this
    let found = 0
    for (let slot = from; slot < to; slot++) {
      foundSlots[found] = slot
      found += (0 - heads[slot]!) >>> 31
    }
    let loaded = 0
    for (let i = 0; i < found; i++) loaded |= nodes[heads[foundSlots[i]!]!]!
    this.prefetched[0] = loaded
    return found
  }
}

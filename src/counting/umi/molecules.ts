// Groups the copies at each place into molecules, by the directional method of UMI-tools (Smith, Heger and Sudbery,
// Genome Research, 2017): a UMI with a copies takes in one that differs in one letter and has b, if a ≥ 2b − 1.
import { COPY, MARK, NO_RECORD, PLACE_WORDS } from './copy.js'
import type { UmiCensus } from './umi-census.js'
import { KEY_WORDS, NeighbourFinder } from './neighbours.js'
import { copyWords, mixed, RowTable } from './rows.js'
import { UMI_WORDS } from './umi-reader.js'

/** One UMI at one place, with the best of its copies. The place and the UMI are its key. */
const NODE = {
  place: 0,
  umi: 1,
  copies: 4,
  passing: 5,
  rank: 6,
  content: 7,
  firstRecord: 8,
  lastRecord: 9,
} as const
const NODE_WORDS = 10

/** What follows a place's key. A peak is a UMI that no commoner one takes in. */
const PLACE = { copies: 4, peaks: 5 } as const
const PLACE_ROW_WORDS = 6

/** As `NODE.passing`, this beats any copy. It marks reads whose molecule already counts as a pair. */
const COUNTED_AS_PAIR = 3

/** The molecules of some places. It holds one row for each different UMI at a place, however many copies that has. */
export class Molecules {
  private readonly places: RowTable
  private readonly nodes: RowTable
  private readonly key = new Int32Array(KEY_WORDS)

  constructor(capacity: number) {
    this.places = new RowTable(PLACE_WORDS, PLACE_ROW_WORDS, capacity)
    this.nodes = new RowTable(KEY_WORDS, NODE_WORDS, capacity)
  }

  get umis(): number {
    return this.nodes.size
  }

  /** The copy that stands for a UMI is the one that the filters keep most of, and then the first by a hash of its name. */
  add(copy: Int32Array, at: number): void {
    const place = this.places.findOrAdd(copy, at)
    const node = NODE_WORDS * this.nodes.findOrAdd(this.keyOf(place, copy, at), 0)
    const { words } = this.nodes
    const isNew = words[node + NODE.copies]!++ === 0
    this.places.words[place * PLACE_ROW_WORDS + PLACE.copies]!++
    const rank = mixed(copy[at + COPY.name]!, copy[at + COPY.marks]! & MARK.number)
    const lead =
      copy[at + COPY.passing]! - words[node + NODE.passing]! ||
      words[node + NODE.rank]! - rank ||
      words[node + NODE.content]! - copy[at + COPY.content]!
    if (!isNew && lead <= 0) return
    words[node + NODE.passing] = copy[at + COPY.passing]!
    words[node + NODE.rank] = rank
    words[node + NODE.content] = copy[at + COPY.content]!
    words[node + NODE.firstRecord] = copy[at + COPY.firstRecord]!
    words[node + NODE.lastRecord] = copy[at + COPY.lastRecord]!
  }

  /** After every `add`, tells that a pair has a read with this place and UMI. */
  addReadOfPair(read: Int32Array, at: number): void {
    const place = this.places.find(read, at)
    const node = place < 0 ? -1 : this.nodes.find(this.keyOf(place, read, at), 0)
    if (node >= 0) this.nodes.words[node * NODE_WORDS + NODE.passing] = COUNTED_AS_PAIR
  }

  /** Calls `keep` with the records of one copy of each molecule. */
  choose(census: UmiCensus, keep: (record: number) => void): void {
    const { words } = this.nodes
    const keepNode = (node: number): void => {
      const at = node * NODE_WORDS
      if (words[at + NODE.passing] === COUNTED_AS_PAIR) return
      const reference = this.places.words[words[at + NODE.place]! * PLACE_ROW_WORDS + COPY.reference]!
      census.addMolecule(reference, words, at + NODE.umi)
      if (words[at + NODE.firstRecord] !== NO_RECORD) keep(words[at + NODE.firstRecord]!)
      if (words[at + NODE.lastRecord] !== NO_RECORD) keep(words[at + NODE.lastRecord]!)
    }
    const finder = new NeighbourFinder(this.nodes)
    const linked = this.findLinked(finder, census, keepNode)
    const isTaken = new Uint8Array(this.nodes.size)
    const members = new Int32Array(linked.length)
    for (const root of linked.sort((a, b) => this.commonerFirst(a, b))) {
      if (!isTaken[root]) keepNode(this.takeMolecule(finder, root, isTaken, members))
    }
    const places = this.places.words
    for (let at = 0; at < this.places.size * PLACE_ROW_WORDS; at += PLACE_ROW_WORDS)
      census.addPlace(places[at + PLACE.peaks]!, places[at + PLACE.copies]!)
  }

  /** The nodes that have a neighbour. Each of the others is a molecule by itself. */
  private findLinked(
    finder: NeighbourFinder,
    census: UmiCensus,
    keepNode: (node: number) => void,
  ): Int32Array {
    const { words, size } = this.nodes
    const places = this.places.words
    const linked = new Int32Array(size)
    let count = 0
    for (let node = 0; node < size; node++) {
      const place = words[node * NODE_WORDS + NODE.place]! * PLACE_ROW_WORDS
      const found = finder.find(node)
      let isPeak = true
      for (let i = 0; i < found; i++) {
        const other = finder.found[i]!
        if (this.takesIn(other, node) && !this.takesIn(node, other)) isPeak = false
      }
      if (isPeak) {
        places[place + PLACE.peaks]!++
        census.addUmi(words, node * NODE_WORDS + NODE.umi)
      }
      if (found === 0) keepNode(node)
      else linked[count++] = node
    }
    return linked.subarray(0, count)
  }

  /** Takes every free node that `root` reaches, and returns the one whose copy stands for them. */
  private takeMolecule(
    finder: NeighbourFinder,
    root: number,
    isTaken: Uint8Array,
    members: Int32Array,
  ): number {
    let best = root
    isTaken[root] = 1
    members[0] = root
    for (let next = 0, size = 1; next < size; next++) {
      const node = members[next]!
      const lead = this.field(node, NODE.passing) - this.field(best, NODE.passing)
      if ((lead || this.commonerFirst(best, node)) > 0) best = node
      for (let i = finder.find(node) - 1; i >= 0; i--) {
        const other = finder.found[i]!
        if (isTaken[other] || !this.takesIn(node, other)) continue
        isTaken[other] = 1
        members[size++] = other
      }
    }
    return best
  }

  private takesIn(node: number, other: number): boolean {
    return this.field(node, NODE.copies) >= 2 * this.field(other, NODE.copies) - 1
  }

  /** Ties go by the UMIs' letters, so that the order of the records plays no part. */
  private commonerFirst(one: number, other: number): number {
    let order = this.field(other, NODE.copies) - this.field(one, NODE.copies)
    for (let word = UMI_WORDS - 1; word >= 0 && order === 0; word--)
      order = this.field(one, NODE.umi + word) - this.field(other, NODE.umi + word)
    return order
  }

  private field(node: number, field: number): number {
    return this.nodes.words[node * NODE_WORDS + field]!
  }

  private keyOf(place: number, copy: Int32Array, at: number): Int32Array {
    this.key[NODE.place] = place
    copyWords(copy, at + COPY.umi, this.key, NODE.umi, UMI_WORDS)
    return this.key
  }
}

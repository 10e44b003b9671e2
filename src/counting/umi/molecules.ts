// Groups the copies at each place into molecules, by the directional method of UMI-tools (Smith, Heger and Sudbery,
// Genome Research, 2017): a UMI with a copies takes in one that differs in one letter and has b, if a ≥ 2b − 1.
import { COPY, MARK, NO_RECORD, PLACE_WORDS } from './copy.js'
import type { UmiCensus } from './umi-census.js'
import { BitSet, copyWords, mixed, powerOfTwoAbove, RowTable } from './rows.js'
import { LETTER_BITS, LETTER_MASK, LETTER_N, LONGEST_UMI, UMI_WORDS } from './umi-reader.js'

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
const NODE_KEY_WORDS = 1 + UMI_WORDS
const NODE_WORDS = 10

/** What follows a place's key. A peak is a UMI that no commoner one takes in. */
const PLACE = { copies: 4, umis: 5, peaks: 6 } as const
const PLACE_ROW_WORDS = 7

/** As `NODE.passing`, this beats any copy. It marks reads whose molecule already counts as a pair. */
const COUNTED_AS_PAIR = 3

const FILTER_BITS_PER_NODE = 16
const WORD_FACTORS = Int32Array.of(0x2545f491, 0x9e3779b1, 0x85ebca6b, 0xc2b2ae35)

/** The molecules of some places. It holds one row for each different UMI at a place, however many copies that has. */
export class Molecules {
  private readonly places: RowTable
  private readonly nodes: RowTable
  private readonly key = new Int32Array(NODE_KEY_WORDS)
  private readonly neighbours = new Int32Array(LONGEST_UMI * LETTER_N)
  /** Rules out most absent neighbours, and is small enough for the processor's cache. */
  private filter = new BitSet(1)

  constructor(capacity: number) {
    this.places = new RowTable(PLACE_WORDS, PLACE_ROW_WORDS, capacity)
    this.nodes = new RowTable(NODE_KEY_WORDS, NODE_WORDS, capacity)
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
    if (isNew) this.places.words[place * PLACE_ROW_WORDS + PLACE.umis]!++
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
    const linked = this.findLinked(census, keepNode)
    const isTaken = new Uint8Array(this.nodes.size)
    const members = new Int32Array(linked.length)
    for (const root of linked.sort((a, b) => this.commonerFirst(a, b))) {
      if (!isTaken[root]) keepNode(this.takeMolecule(root, isTaken, members))
    }
    const places = this.places.words
    for (let at = 0; at < this.places.size * PLACE_ROW_WORDS; at += PLACE_ROW_WORDS)
      census.addPlace(places[at + PLACE.peaks]!, places[at + PLACE.copies]!)
  }

  /** The nodes that have a neighbour. Each of the others is a molecule by itself. */
  private findLinked(census: UmiCensus, keepNode: (node: number) => void): Int32Array {
    const { words, size } = this.nodes
    const places = this.places.words
    this.filter = new BitSet(powerOfTwoAbove(FILTER_BITS_PER_NODE * size))
    for (let node = 0; node < size; node++) this.filter.add(mixed(weightedSum(words, node * NODE_WORDS), 0))
    const linked = new Int32Array(size)
    let count = 0
    for (let node = 0; node < size; node++) {
      const place = words[node * NODE_WORDS + NODE.place]! * PLACE_ROW_WORDS
      const found = places[place + PLACE.umis] === 1 ? 0 : this.findNeighbours(node)
      let isPeak = true
      for (let i = 0; i < found; i++) {
        const other = this.neighbours[i]!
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
  private takeMolecule(root: number, isTaken: Uint8Array, members: Int32Array): number {
    let best = root
    isTaken[root] = 1
    members[0] = root
    for (let next = 0, size = 1; next < size; next++) {
      const node = members[next]!
      const lead = this.field(node, NODE.passing) - this.field(best, NODE.passing)
      if ((lead || this.commonerFirst(best, node)) > 0) best = node
      for (let i = this.findNeighbours(node) - 1; i >= 0; i--) {
        const other = this.neighbours[i]!
        if (isTaken[other] || !this.takesIn(node, other)) continue
        isTaken[other] = 1
        members[size++] = other
      }
    }
    return best
  }

  /** Fills `neighbours` with the nodes of the same place whose UMI differs in one letter, and returns their number. */
  private findNeighbours(node: number): number {
    const { key, filter, nodes } = this
    copyWords(nodes.words, node * NODE_WORDS, key, 0, NODE_KEY_WORDS)
    const sum = weightedSum(key, 0)
    let count = 0
    for (let word = NODE.umi; word < NODE_KEY_WORDS; word++) {
      const letters = key[word]!
      for (let shift = 0; letters >> shift !== 0; shift += LETTER_BITS) {
        const own = (letters >> shift) & LETTER_MASK
        for (let letter = 1; letter <= LETTER_N; letter++) {
          const change = (letter - own) << shift
          if (change === 0 || !filter.has(mixed(sum + Math.imul(change, WORD_FACTORS[word]!), 0))) continue
          key[word] = letters + change
          const other = nodes.find(key, 0)
          if (other >= 0) this.neighbours[count++] = other
        }
      }
      key[word] = letters
    }
    return count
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

/** A hash of a node's key that one multiplication updates when a letter changes. */
function weightedSum(key: Int32Array, at: number): number {
  let sum = 0
  for (let word = 0; word < NODE_KEY_WORDS; word++)
    sum = (sum + Math.imul(key[at + word]!, WORD_FACTORS[word]!)) | 0
  return sum
}

import type { Condition } from '../../core/detailed-profile.js'
import { Random } from '../../stats/random.js'
import { Copier, type Molecule } from './molecules.js'
import type { ProbingOptions } from './options.js'
import { type SequencedRead, findSpan, Sequencer, type Span } from './reads.js'
import { inKeyOrder } from './record-order.js'
import type { Truth } from './truth.js'

/** An alignment record. Positions are 0-based, and -1 is none. */
export interface SimulatedRecord extends SequencedRead {
  name: string
  flag: number
  reference: number
  position: number
  mapq: number
  mateReference: number
  matePosition: number
  templateLength: number
}

const FLAGS = {
  properPair: 0x3,
  reverse: 0x10,
  mateReverse: 0x20,
  first: 0x40,
  second: 0x80,
  duplicate: 0x400,
}
const UNIQUE_MAPQ = 42
const LANES: Record<Condition, number> = { treated: 1, untreated: 2, denatured: 3 }
const CLUSTERS_PER_ROW = 16
const CLUSTERS_PER_TILE = 500_000
const CLUSTER_SPACING = 2000
const RECORDS_PER_PROGRESS_REPORT = 4096

/**
 * A sample's records, by number: the mates of a fragment are neighbours. Each fragment has its own stream of
 * random numbers, so any record can be made at any time, and a file can be sorted without holding its reads.
 */
export class SimulatedSample {
  readonly recordCount: number
  /** The streams of this seed and of the next two are taken here. */
  readonly seed: number
  private readonly matesPerFragment: number
  private readonly namePrefix: string
  private readonly random = new Random(0)
  private readonly copier: Copier
  private readonly sequencer: Sequencer
  private readonly spans: Span[]

  private fragment = -1
  private molecule!: Molecule
  private firstReadsFromLeft = true
  private firstIsReverse = false
  private original = -1
  private jitter = 0

  constructor(
    truth: Truth,
    condition: Condition,
    private readonly options: ProbingOptions,
  ) {
    this.matesPerFragment = options.paired ? 2 : 1
    this.recordCount = options.reads * this.matesPerFragment
    const seeds = new Random(options.seed, 4 * options.replicate + LANES[condition])
    this.seed = seeds.below(2 ** 20) * 2 ** 32 + seeds.uint32()
    this.namePrefix = `SIM00001:${options.replicate}:HPMSIMDSX:${LANES[condition]}`
    this.copier = new Copier(truth.transcripts, condition, options)
    this.sequencer = new Sequencer(options)
    this.spans = Array.from({ length: this.matesPerFragment }, () => ({ start: 0, end: 0, bases: 0 }))
  }

  /** Every record in the order of the file. Each one is overwritten by the next. */
  *records(onProgress: (fraction: number) => void): Generator<SimulatedRecord> {
    const { recordCount } = this
    const { sorted, references, length } = this.options
    const order = sorted
      ? inKeyOrder(recordCount, references * length, (record) => this.coordinateOf(record))
      : null
    for (let done = 0; done < recordCount; done++) {
      if (done % RECORDS_PER_PROGRESS_REPORT === 0) onProgress(done / recordCount)
      yield this.record(order ? (order.next().value as number) : done)
    }
  }

  /** Where a record starts, counted through all the references. */
  coordinateOf(record: number): number {
    const mate = this.load(record)
    return this.molecule.transcript.reference * this.options.length + this.spans[mate]!.start
  }

  /** Its arrays are overwritten by the next call. */
  record(record: number): SimulatedRecord {
    const mate = this.load(record)
    const { molecule, random, spans } = this
    const { reference } = molecule.transcript
    const { paired } = this.options
    const fromLeft = this.firstReadsFromLeft === (mate === 0)
    const isReverse = this.firstIsReverse === (mate === 0)
    let flag = isReverse ? FLAGS.reverse : 0
    if (paired) flag |= FLAGS.properPair | (mate === 0 ? FLAGS.first : FLAGS.second)
    if (paired && !isReverse) flag |= FLAGS.mateReverse
    if (this.original !== this.fragment) flag |= FLAGS.duplicate

    random.restart(this.seed + 1, record)
    const { cigar, sequence, qualities, tags } = this.sequencer.read(random, molecule, spans[mate]!, fromLeft)
    return {
      name: this.name(),
      flag,
      reference,
      position: spans[mate]!.start,
      mapq: UNIQUE_MAPQ,
      cigar,
      sequence,
      qualities,
      mateReference: paired ? reference : -1,
      matePosition: paired ? spans[1 - mate]!.start : -1,
      templateLength: paired ? (molecule.end - molecule.start) * (fromLeft ? 1 : -1) : 0,
      tags,
    }
  }

  /** The number of the fragment that a record's is a copy of, or its own, and whether the read reaches its far end. */
  describe(record: number): { original: number; coversFragment: boolean } {
    const { start, end } = this.spans[this.load(record)]!
    return {
      original: this.original,
      coversFragment: end - start === this.molecule.end - this.molecule.start,
    }
  }

  /** Makes the record's fragment the current one, and returns which mate the record is. */
  private load(record: number): number {
    const fragment = Math.floor(record / this.matesPerFragment)
    if (fragment !== this.fragment) this.drawFragment(fragment)
    return record % this.matesPerFragment
  }

  /** A duplicate copies an earlier fragment, which may be a duplicate itself, so some families grow large. */
  private originalOf(fragment: number): number {
    const { random } = this
    const { duplicateShare } = this.options
    let original = fragment
    while (duplicateShare > 0 && original > 0) {
      random.restart(this.seed + 2, original)
      if (!random.chance(duplicateShare)) break
      original = random.below(original)
    }
    return original
  }

  private drawFragment(fragment: number): void {
    const { random } = this
    const { library, paired, signal, readLength } = this.options
    const original = this.originalOf(fragment)
    random.restart(this.seed, original)
    this.fragment = fragment
    this.original = original
    this.molecule = this.copier.copy(random)
    this.jitter = random.below(CLUSTER_SPACING)
    const isPlus = this.molecule.transcript.strand === '+'
    const firstIsSense = library === 'unstranded' ? random.chance(0.5) : library === 'forward'
    this.firstIsReverse = firstIsSense !== isPlus
    // A single read of a stop library always starts at the stop, or it would carry no signal.
    this.firstReadsFromLeft = paired || signal === 'mutation' ? !this.firstIsReverse : isPlus
    findSpan(this.molecule, this.firstReadsFromLeft, readLength, this.spans[0]!)
    if (paired) findSpan(this.molecule, !this.firstReadsFromLeft, readLength, this.spans[1]!)
  }

  /** Illumina's form, ending in the tile and the place on it. No two fragments share one. */
  private name(): string {
    const tile = 1101 + Math.floor(this.fragment / CLUSTERS_PER_TILE)
    const cluster = this.fragment % CLUSTERS_PER_TILE
    const x = 1000 + (cluster % CLUSTERS_PER_ROW) * CLUSTER_SPACING + this.jitter
    const y = 1000 + Math.floor(cluster / CLUSTERS_PER_ROW)
    return `${this.namePrefix}:${tile}:${x}:${y}`
  }
}

// The signal at each distance from an amplicon's ends.
import { BASE_CODES, isLowerCase, OTHER_BASE } from '../../../core/bases.js'
import { CHANGE, stretchAt } from '../../../core/read-sample.js'
import { countBelow } from '../../../stats/ranks.js'
import { positionKey } from '../position-index.js'
import {
  type AmpliconEnd,
  END_SPREAD,
  EndFinder,
  isShown,
  isThreePrime,
  recordStep,
} from './amplicon-ends.js'
import { END, inwards, LEFT, opposite, type ReadEnds, type Side, usableQuality } from './read-ends.js'

/** PCR primers have about 15 to 35 bases. */
export const SHORTEST_PRIMER = 15
export const LONGEST_PRIMER = 35
/** The positions from an end that are looked at. Those beyond any primer show what the RNA looks like. */
export const SPAN = 100
/** At a rate of 1%, an end with fewer records has under one event a position, and is pooled with the others. */
const FEWEST_RECORDS_ALONE = 100
/** With this many records, a pool's rates are known better than its floor is. */
const ENOUGH_RECORDS = 5000
/** The quality that counting asks for by default. */
const WANTED_QUALITY = 20

/** Ends of one side that are judged together. The arrays are by the distance from the end. */
export class EndPool {
  readonly ends: AmpliconEnd[] = []
  records = 0
  /** Whether its ends have different sequences, and so perhaps different primers. */
  isMixed = false
  readonly events = new Float64Array(SPAN)
  readonly depth = new Float64Array(SPAN + 1)
  /** From the reads of other amplicons that pass over the end. */
  readonly passingEvents = new Float64Array(SPAN)
  readonly passingDepth = new Float64Array(SPAN + 1)
  /** The share of the records in which the RNA has A or C. */
  readonly acShare = new Float64Array(SPAN)

  /** The mean length of its fragments. */
  get length(): number {
    return this.ends.reduce((sum, end) => sum + end.length * end.records, 0) / this.records
  }
}

/** The FASTA's letters from an end inwards, as far as a sample holds them. */
class Flank {
  private letters: Uint8Array = new Uint8Array(0)
  private first = 0
  private step = 1
  length = 0

  constructor(private readonly files: readonly ReadEnds[]) {}

  moveTo({ reference, position, side }: AmpliconEnd): void {
    this.length = 0
    this.step = inwards(side)
    for (const { sample } of this.files) {
      const stretch = stretchAt(sample, reference, position)
      if (!stretch) continue
      this.letters = stretch.letters
      this.first = position - stretch.start
      this.length = Math.min(SPAN, side === LEFT ? stretch.letters.length - this.first : this.first + 1)
      return
    }
  }

  letter(distance: number): number {
    return this.letters[this.first + this.step * distance]!
  }

  /** A number that ends with the same primer share. */
  get key(): number {
    let key = 1
    for (let d = 0; d < Math.min(this.length, SHORTEST_PRIMER); d++)
      key = key * (OTHER_BASE + 1) + BASE_CODES[this.letter(d)]!
    return key
  }
}

/** For each end, how many letters from it are lower case before an upper-case one. 0 if no such letter is in sight. */
export function lowerCaseLengths(files: readonly ReadEnds[], ends: readonly AmpliconEnd[]): number[] {
  const flank = new Flank(files)
  return ends.map((end) => {
    flank.moveTo(end)
    let length = 0
    while (length < flank.length && isLowerCase(flank.letter(length))) length++
    return length < flank.length ? length : 0
  })
}

/** Ends with one sequence go together, and then all that still have too few records. Returns each end's pool. */
function assignPools(files: readonly ReadEnds[], ends: readonly AmpliconEnd[]): EndPool[] {
  const flank = new Flank(files)
  const keys = ends.map((end) => {
    flank.moveTo(end)
    return flank.key
  })
  const records = new Map<number, number>()
  ends.forEach((end, i) => records.set(keys[i]!, (records.get(keys[i]!) ?? 0) + end.records))
  const pools = new Map<number, EndPool>()
  const assigned = ends.map((end, i) => {
    // Where sequencing merely stopped there is seldom a primer, so such ends have a pool of their own.
    const key = records.get(keys[i]!)! >= FEWEST_RECORDS_ALONE ? keys[i]! : isShown(end) ? -1 : -2
    const pool = pools.get(key) ?? new EndPool()
    pools.set(key, pool)
    pool.ends.push(end)
    pool.records += end.records
    pool.isMixed = key < 0 && pool.ends.length > 1
    flank.moveTo(end)
    const isPlus = isThreePrime(end) !== (end.side === LEFT)
    for (let d = 0; d < flank.length; d++)
      if (BASE_CODES[flank.letter(d)]! < 2 === isPlus) pool.acShare[d]! += end.records
    return pool
  })
  for (const pool of pools.values()) for (let d = 0; d < SPAN; d++) pool.acShare[d]! /= pool.records
  return assigned
}

/** Adds the records of one file to the pools of one side. Depths go in as differences. */
class RateCounter {
  private readonly finder: EndFinder
  private readonly step: number

  constructor(
    private readonly side: Side,
    private readonly ends: readonly AmpliconEnd[],
    private readonly pools: readonly EndPool[],
  ) {
    this.finder = new EndFinder(ends)
    this.step = inwards(side)
  }

  addMutations(reads: ReadEnds, stride: number, withPassing: boolean): void {
    const { side, step } = this
    const { reference, start, end, firstIntron } = reads.records
    const leastQuality = usableQuality(reads.sample, WANTED_QUALITY)
    for (let i = 0; i < reads.count; i += stride) {
      const own = reads.position(i, side)
      const index = reads.kind(i, side) === END.inner ? -1 : this.finder.find(reference[i]!, own)
      if (index >= 0) {
        const { events, depth } = this.pools[index]!
        const origin = this.ends[index]!.position
        const from = (own - origin) * step
        this.addRecord(
          reads,
          i,
          leastQuality,
          origin,
          from,
          from + reads.unsplicedLength(i, side),
          events,
          depth,
        )
      }
      if (!withPassing || firstIntron[i] !== firstIntron[i + 1]) continue
      // A record tells of the RNA only where it is clear of its own primers.
      const first = start[i]! + LONGEST_PRIMER
      const last = end[i]! - 1 - LONGEST_PRIMER
      const { keys } = this.finder
      const lastKey = positionKey(reference[i]!, side === LEFT ? last : end[i]! - END_SPREAD)
      let passed = countBelow(
        keys,
        positionKey(reference[i]!, side === LEFT ? start[i]! + END_SPREAD : first),
      )
      for (; passed < keys.length && keys[passed]! < lastKey; passed++) {
        const origin = this.ends[passed]!.position
        const from = side === LEFT ? first - origin : origin - last
        if (from >= LONGEST_PRIMER - 1 || passed === index) continue
        const { passingEvents, passingDepth } = this.pools[passed]!
        this.addRecord(
          reads,
          i,
          leastQuality,
          origin,
          from,
          from + last - first + 1,
          passingEvents,
          passingDepth,
        )
      }
    }
  }

  /** Counts the record over the distances [from, to) from `origin`. */
  private addRecord(
    { records, sample }: ReadEnds,
    i: number,
    leastQuality: number,
    origin: number,
    from: number,
    to: number,
    events: Float64Array,
    depth: Float64Array,
  ): void {
    const low = Math.max(0, from)
    const high = Math.min(SPAN, to)
    if (low >= high) return
    depth[low]!++
    depth[high]!--
    const { position, kind, length, quality } = sample.changes
    for (let change = records.firstChange[i]!; change < records.firstChange[i + 1]!; change++) {
      if (kind[change] === CHANGE.insertion || quality[change]! < leastQuality) continue
      // A deletion counts at its innermost base, since aligners slide it along a repeat and so into a primer.
      const at = this.side === LEFT ? position[change]! + length[change]! - 1 : position[change]!
      const distance = (at - origin) * this.step
      if (distance >= low && distance < high) events[distance]!++
    }
  }

  /** The stop of a fragment that begins at a primer lies one base beyond its other end. */
  addStops(reads: ReadEnds): void {
    const { side, step } = this
    const { reference, window } = reads.records
    const stopSide = opposite(side)
    const reaches = new Map<EndPool, { fragments: number; longest: number }>()
    let lastStop = -1
    let lastWindow = -1
    for (let i = 0; i < reads.count; i++) {
      const primed = reads.fragmentPosition(i, side)
      if (reads.kind(i, stopSide) !== END.readStart || primed < 0) continue
      const index = this.finder.find(reference[i]!, primed)
      if (index < 0) continue
      const stop = reads.position(i, stopSide) + step
      // A window of a sorted file holds many fragments with one stop, which are one observation.
      if (stop === lastStop && window[i] === lastWindow) continue
      lastStop = stop
      lastWindow = window[i]!
      const pool = this.pools[index]!
      const distance = (stop - this.ends[index]!.position) * step
      if (distance >= 0 && distance < SPAN) pool.events[distance]!++
      const reach = reaches.get(pool) ?? { fragments: 0, longest: 0 }
      reaches.set(pool, reach)
      reach.fragments++
      reach.longest = Math.max(reach.longest, distance)
    }
    for (const [{ depth }, { fragments, longest }] of reaches) {
      depth[0]! += fragments
      depth[Math.min(SPAN, longest)]! -= fragments
    }
  }
}

export interface RateOptions {
  countsStops: boolean
  isTiled: boolean
  anchor: number | null
}

/** `ends` are those of one side, in rising order. */
export function measureEndRates(
  files: readonly ReadEnds[],
  side: Side,
  ends: readonly AmpliconEnd[],
  { countsStops, isTiled, anchor }: RateOptions,
): EndPool[] {
  if (ends.length === 0) return []
  const assigned = assignPools(files, ends)
  const counter = new RateCounter(side, ends, assigned)
  const pools = [...new Set(assigned)]
  const fewest = pools.reduce((least, { records }) => Math.min(least, records), Infinity)
  const stepOfDepth = Math.floor(fewest / ENOUGH_RECORDS) | 1
  for (const reads of files) {
    if (countsStops) counter.addStops(reads)
    else counter.addMutations(reads, stepOfDepth * recordStep(reads, anchor), isTiled)
  }
  for (const { depth, passingDepth } of pools) {
    for (let d = 1; d <= SPAN; d++) {
      depth[d]! += depth[d - 1]!
      passingDepth[d]! += passingDepth[d - 1]!
    }
  }
  return pools
}

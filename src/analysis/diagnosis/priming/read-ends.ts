// What each end of a record says about the end of its fragment.
import type { Chemistry } from '../../../core/diagnosis.js'
import type { ReadSample, SampledRecords } from '../../../core/read-sample.js'
import { FLAG, isFirstReverse } from '../orientation.js'

export const LEFT = 0
export const RIGHT = 1
/** A side on the reference. */
export type Side = typeof LEFT | typeof RIGHT
export const SIDES: readonly Side[] = [LEFT, RIGHT]

export const END = {
  /** Where sequencing began, which is always an end of the fragment. */
  readStart: 0,
  /** The last base of a single read that ran out of fragment, or was trimmed for its quality. */
  shortRead: 1,
  /** The last base of a single read that took every cycle, so its fragment may go on. */
  fullRead: 2,
  /** The last base of a mate. The other mate's start shows that end better. */
  inner: 3,
} as const

/** Trimming of spacers and of a last poor base leaves reads of every cycle this much shorter than the longest. */
const LENGTH_SLACK = 8

export class ReadEnds {
  readonly records: SampledRecords
  readonly count: number
  private readonly fullLength: number
  private readonly library: Chemistry['library']['value']
  private readonly hasOnlyStops: boolean

  constructor(
    readonly sample: ReadSample,
    { library, signal }: Chemistry,
  ) {
    this.library = library.value
    this.hasOnlyStops = signal.value === 'stop'
    this.records = sample.records
    this.count = sample.records.flag.length
    let longest = 0
    for (let i = 0; i < this.count; i++) longest = Math.max(longest, this.records.length[i]!)
    this.fullLength = longest - LENGTH_SLACK
  }

  /** The step that visits at most this many records. An odd one takes both mates of a file in which they alternate. */
  stepFor(records: number): number {
    return Math.ceil(this.count / records) | 1
  }

  /** The side at which sequencing of record `i` began. A single read must show its stop, however it was turned since. */
  private startSide(i: number): Side {
    const flag = this.records.flag[i]!
    if (this.hasOnlyStops && !(flag & FLAG.paired)) return opposite(this.threePrimeSide(i))
    return flag & FLAG.reverse ? RIGHT : LEFT
  }

  /** The side of the RNA's 3' end. Without a known sense the RNA is on +, as it is for the trimmer. */
  threePrimeSide(i: number): Side {
    if (this.library !== 'forward' && this.library !== 'reverse') return RIGHT
    return isFirstReverse(this.records.flag[i]!) === (this.library === 'forward') ? LEFT : RIGHT
  }

  /** One of `END`. */
  kind(i: number, side: Side): number {
    if (side === this.startSide(i)) return END.readStart
    if (this.records.flag[i]! & FLAG.paired) return END.inner
    return this.records.length[i]! - this.clipped(i, side) < this.fullLength ? END.shortRead : END.fullRead
  }

  /** The record's outermost aligned position. */
  position(i: number, side: Side): number {
    return side === LEFT ? this.records.start[i]! : this.records.end[i]! - 1
  }

  /** The fragment's outermost position, or a negative number if the record does not tell. */
  fragmentPosition(i: number, side: Side): number {
    return side === LEFT ? this.records.fragmentStart[i]! : this.records.fragmentEnd[i]! - 1
  }

  clipped(i: number, side: Side): number {
    return side === LEFT ? this.records.clippedLeft[i]! : this.records.clippedRight[i]!
  }

  /** How many positions the record covers from this side, up to its first intron. */
  unsplicedLength(i: number, side: Side): number {
    const { start, end, firstIntron } = this.records
    const first = firstIntron[i]!
    const last = firstIntron[i + 1]! - 1
    if (last < first) return end[i]! - start[i]!
    const { introns } = this.sample
    return side === LEFT ? introns.start[first]! - start[i]! : end[i]! - introns.end[last]!
  }
}

export function opposite(side: Side): Side {
  return side === LEFT ? RIGHT : LEFT
}

/** The step along the reference that leads from an end on this side into its fragment. */
export function inwards(side: Side): number {
  return side === LEFT ? 1 : -1
}

/** How many changes are looked at to learn the run's qualities. */
const QUALITY_PROBES = 2000

/** The highest of `wanted`, 20 and 0 that a tenth of the changes reach, so that noisy long reads keep their evidence. */
export function usableQuality({ changes }: ReadSample, wanted: number): number {
  const step = Math.ceil(changes.quality.length / QUALITY_PROBES)
  const probes: number[] = []
  for (let i = 0; i < changes.quality.length; i += step) probes.push(changes.quality[i]!)
  const isCommon = (least: number): boolean =>
    10 * probes.filter((quality) => quality >= least).length >= probes.length
  return [wanted, 20].find(isCommon) ?? 0
}

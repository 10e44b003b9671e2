// Where the fragments of a sample end.
import type { ReadSample, SampledRecords } from '../../../core/read-sample.js'
import { median } from '../../../stats/quantiles.js'
import { FLAG } from '../orientation.js'
import { type PositionIndex, positionKey, type StrandChoice } from '../position-index.js'

/** The enzyme adds up to this many bases of its own. Where more than is usual are clipped, the aligner chose the end. */
const EXTRA_CLIP = 3
/** Reads within this of the longest were cut by the sequencer, and may be shorter than their fragment. */
const LENGTH_SLACK = 2
/** If this share of single reads is shorter, those alone are used, as they show both ends of their fragment. */
const ENOUGH_SHORT_READS = 0.2
/** A window of a sorted file is wide if its starts span this many positions, so that it holds all the records of a few. */
const WIDE_WINDOW = 4
const ENOUGH_IN_WIDE_WINDOWS = 0.15
/** A window has fallen on an end if this share of its records has it. */
const SHARED_END = 0.25
const RECORDS_LOOKED_AT = 1000

/** One end of the fragments, for each slot of a `PositionIndex`. */
export interface EndCounts {
  count: Int32Array
  /** What chance adds to the count's variance. It is the count itself where records are independent. */
  variance: Float64Array
  /** 1 where the count can be compared with its neighbours'. Null if all can. */
  isComplete: Uint8Array | null
}

export interface FragmentEnds {
  /** The fragments' first slots, and their last ones. */
  first: EndCounts
  last: EndCounts
  /** Whether these are the ends of reads of one length, so that one end only repeats the other. */
  areLinked: boolean
}

interface Reads {
  mostClippedLeft: number
  mostClippedRight: number
  /** Single reads of this length or more are left out. */
  lengthLimit: number
  areLinked: boolean
}

function describeReads(records: SampledRecords): Reads {
  const step = Math.floor(records.flag.length / RECORDS_LOOKED_AT) | 1
  const some = Array.from({ length: Math.ceil(records.flag.length / step) }, (_, i) => i * step)
  // A barcode that was left on is clipped from the start of every read, which is on the right of a reverse one.
  const usualClip = (clips: Uint32Array): number => {
    const onStrand = (flag: number): number[] =>
      some.filter((i) => (records.flag[i]! & FLAG.reverse) === flag).map((i) => clips[i]!)
    return Math.max(median(onStrand(0)) || 0, median(onStrand(FLAG.reverse)) || 0)
  }
  const lengths = some.filter((i) => !(records.flag[i]! & FLAG.paired)).map((i) => records.length[i]!)
  const fullLength = Math.max(0, ...lengths) - LENGTH_SLACK
  const hasShortReads =
    lengths.filter((length) => length < fullLength).length >= ENOUGH_SHORT_READS * lengths.length
  return {
    mostClippedLeft: usualClip(records.clippedLeft) + EXTRA_CLIP,
    mostClippedRight: usualClip(records.clippedRight) + EXTRA_CLIP,
    lengthLimit: hasShortReads && lengths.length > 0 ? fullLength : Infinity,
    areLinked: !hasShortReads && 2 * lengths.length > some.length,
  }
}

/** The records of each window, from `first` up to `past`. */
interface Window {
  first: number
  past: number
}

/** Null unless the sample is of windows in a sorted file, since records are otherwise independent. */
function sortedWindows({ records, isWhole }: ReadSample): Window[] | null {
  if (isWhole) return null
  const windows: Window[] = []
  for (let record = 0; record < records.flag.length; record++) {
    if (record === 0 || records.window[record] !== records.window[record - 1]) {
      windows.push({ first: record, past: record + 1 })
      continue
    }
    const isOnSame = records.reference[record] === records.reference[record - 1]
    if (isOnSame && records.start[record]! < records.start[record - 1]!) return null
    windows.at(-1)!.past++
  }
  return windows
}

function isWide(records: SampledRecords, { first, past }: Window): boolean {
  const isOnOne = records.reference[first] === records.reference[past - 1]
  return isOnOne && records.start[past - 1]! - records.start[first]! >= WIDE_WINDOW
}

function spanOf(records: SampledRecords, record: number): number {
  return records.end[record]! - records.start[record]!
}

/** The span on the reference that most of the windows' records have, if there is one. */
function sharedSpan(records: SampledRecords, windows: Window[]): number | null {
  const spans = windows.map(({ first, past }) => spanOf(records, (first + past) >> 1))
  const usual = median(spans)
  return 2 * spans.filter((span) => span === usual).length > spans.length ? usual : null
}

/** Adds one sample's ends. A left end is a first one on the plus strand, and a last one on the minus strand. */
class EndCounter {
  private readonly records: SampledRecords
  private readonly reads: Reads
  /** The slots of the current window's ends, those of last ends after all the first ones. */
  private readonly inWindow: Int32Array
  private readonly touched: number[] = []

  constructor(
    sample: ReadSample,
    private readonly onMinus: Uint8Array,
    private readonly index: PositionIndex,
    private readonly ends: FragmentEnds,
  ) {
    this.records = sample.records
    this.reads = describeReads(sample.records)
    this.inWindow = new Int32Array(2 * index.bases.length)
  }

  addAll(windows: Window[] | null): void {
    const { records, reads, ends } = this
    ends.areLinked ||= reads.areLinked
    if (!windows) {
      for (let record = 0; record < records.flag.length; record++) {
        this.addLeftEnd(record)
        this.addRightEnd(record)
      }
      this.closeAsIndependent()
      return
    }
    const wide = windows.filter((window) => isWide(records, window))
    const inWide = wide.reduce((sum, { first, past }) => sum + past - first, 0)
    const usesWide = inWide > ENOUGH_IN_WIDE_WINDOWS * records.flag.length
    const span = usesWide ? sharedSpan(records, wide) : null
    if (usesWide) this.addWideWindows(wide, span)
    if (span !== null) return
    for (const { first, past } of windows) {
      for (let record = first; record < past; record++) {
        if (!usesWide) this.addLeftEnd(record)
        this.addRightEnd(record)
      }
      this.closeWindow(past - first)
    }
  }

  /**
   * A window holds every record that starts between its first and its last, so those counts are the file's own. So are
   * the counts of the right ends, if the records share a span.
   */
  private addWideWindows(windows: Window[], span: number | null): void {
    const { records, reads, ends, index } = this
    const first = new Uint8Array(index.bases.length)
    const last = new Uint8Array(index.bases.length)
    ends.first.isComplete = first
    ends.last.isComplete = last
    const markComplete = (from: number, to: number, plus: Uint8Array, minus: Uint8Array): void => {
      const start = index.slotsBefore(from)
      const end = index.slotsBefore(to)
      plus.fill(1, start, end)
      minus.fill(1, index.opposite(end) + 1, index.opposite(start) + 1)
    }
    if (span === null) markComplete(0, Infinity, last, first)
    else {
      reads.lengthLimit = Infinity
      ends.areLinked = !(records.flag[0]! & FLAG.paired)
    }
    for (const window of windows) {
      const origin = positionKey(records.reference[window.first]!, 0)
      const from = origin + records.start[window.first]! + 1
      const to = origin + records.start[window.past - 1]!
      markComplete(from, to, first, last)
      if (span !== null) markComplete(from + span - 1, to + span - 1, last, first)
      for (let record = window.first; record < window.past; record++) {
        this.addLeftEnd(record)
        if (spanOf(records, record) === span) this.addRightEnd(record)
      }
    }
    this.closeAsIndependent()
  }

  /** A mate shows only the end at which it starts. */
  private shows(record: number, flagOfMate: number): boolean {
    const { records } = this
    const flag = records.flag[record]!
    return flag & FLAG.paired
      ? (flag & FLAG.reverse) === flagOfMate
      : records.length[record]! < this.reads.lengthLimit
  }

  private addLeftEnd(record: number): void {
    const { records } = this
    if (!this.shows(record, 0) || records.clippedLeft[record]! > this.reads.mostClippedLeft) return
    const isMinus = this.onMinus[record] === 1
    this.addEnd(positionKey(records.reference[record]!, records.start[record]!), isMinus, isMinus)
  }

  private addRightEnd(record: number): void {
    const { records } = this
    if (!this.shows(record, FLAG.reverse) || records.clippedRight[record]! > this.reads.mostClippedRight)
      return
    const isMinus = this.onMinus[record] === 1
    this.addEnd(positionKey(records.reference[record]!, records.end[record]! - 1), isMinus, !isMinus)
  }

  private addEnd(key: number, isMinus: boolean, isLast: boolean): void {
    const { index } = this
    const slot = index.slotOf(key)
    if (slot < 0) return
    const place = (isMinus ? index.opposite(slot) : slot) + (isLast ? index.bases.length : 0)
    if (this.inWindow[place]!++ === 0) this.touched.push(place)
  }

  private closeAsIndependent(): void {
    this.close((variance, count) => variance + count)
  }

  /**
   * Records that were drawn together and end together are one observation, so their variance is their count squared.
   * Windows are evenly spaced, so the number that fall on one end is known to within one of them.
   */
  private closeWindow(size: number): void {
    this.close((variance, count) =>
      count >= SHARED_END * size ? Math.max(variance, count ** 2) : variance + count ** 2,
    )
  }

  private close(addToVariance: (variance: number, count: number) => number): void {
    const slots = this.index.bases.length
    for (const place of this.touched) {
      const { count, variance } = place < slots ? this.ends.first : this.ends.last
      const slot = place % slots
      count[slot]! += this.inWindow[place]!
      variance[slot] = addToVariance(variance[slot]!, this.inWindow[place]!)
      this.inWindow[place] = 0
    }
    this.touched.length = 0
  }
}

export function countEnds(
  samples: readonly ReadSample[],
  index: PositionIndex,
  strands: StrandChoice,
): FragmentEnds {
  const slots = index.bases.length
  const empty = (): EndCounts => ({
    count: new Int32Array(slots),
    variance: new Float64Array(slots),
    isComplete: null,
  })
  const ends = { first: empty(), last: empty(), areLinked: false }
  const files = samples.map((sample) => ({ sample, windows: sortedWindows(sample) }))
  files.sort((a, b) => b.sample.records.flag.length - a.sample.records.flag.length)
  // The windows of different files are complete in different places, so they cannot be summed.
  const used = files.some(({ windows }) => windows) ? files.slice(0, 1) : files
  for (const { sample, windows } of used) new EndCounter(sample, strands(sample), index, ends).addAll(windows)
  return ends
}

import { BASE_LETTERS } from '../../core/bases.js'
import { CHANGE, type ReadSample, type SampledRecords } from '../../core/read-sample.js'
import type { Sequences } from '../../core/references.js'
import { FIELD } from '../../formats/bam/record.js'
import type { Fragment, FragmentVisitor } from '../scan/fragment.js'
import { type MateFields, setFragmentEnds } from './fragment-ends.js'
import type { PooledRecords } from './record-pool.js'
import { StretchSet } from './stretches.js'

// The fields of a read as it was aligned. kernel/layout.ts has the same numbers.
const CLIPPED_LEFT = 0
const CLIPPED_RIGHT = 1
const CLIP_WORDS = 2
const DIFFERENCE_KIND = 0
const DIFFERENCE_POSITION = 1
const DIFFERENCE_LENGTH = 2
const DIFFERENCE_BASE = 3
const DIFFERENCE_QUALITY = 4
const DIFFERENCE_WORDS = 5

function newRecords(count: number): SampledRecords {
  return {
    window: new Uint32Array(count),
    reference: new Int32Array(count),
    flag: new Uint16Array(count),
    start: new Int32Array(count),
    end: new Int32Array(count),
    fragmentStart: new Int32Array(count),
    fragmentEnd: new Int32Array(count),
    clippedLeft: new Uint32Array(count),
    clippedRight: new Uint32Array(count),
    length: new Uint32Array(count),
    firstChange: new Uint32Array(count + 1),
    firstIntron: new Uint32Array(count + 1),
  }
}

function firstRecords(all: SampledRecords, count: number): SampledRecords {
  if (count === all.flag.length) return all
  const records = newRecords(count)
  for (const name of Object.keys(records) as (keyof SampledRecords)[])
    records[name].set(all[name].subarray(0, records[name].length))
  return records
}

/** Turns the kernel's reading of the pooled records into the columns of a sample. Mates must be kept separate. */
export class SampleBuilder implements FragmentVisitor {
  private count = 0
  private readonly records: SampledRecords
  private readonly mates: MateFields
  private readonly view: DataView
  private readonly stretches: StretchSet
  private readonly intronStarts: number[] = []
  private readonly intronEnds: number[] = []
  /** The changes so far, as the kernel wrote them. */
  private differences = new Int32Array(1 << 16)
  private changeCount = 0
  private words: Int32Array = new Int32Array(0)

  constructor(
    private readonly pooled: PooledRecords,
    private readonly sequences: Sequences,
    private readonly isWhole: boolean,
  ) {
    const { bytes, offsets } = pooled
    this.records = newRecords(offsets.length)
    this.mates = { position: new Int32Array(offsets.length), templateLength: new Uint32Array(offsets.length) }
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
    this.stretches = new StretchSet(sequences)
  }

  add({ kernel, index, serial, reference, first: read }: Fragment): void {
    if (index === 0) this.words = kernel.takeOutput(kernel.call.writeReads(), this.words)
    const { records, words } = this
    const i = this.count++
    const clips = words[index]!
    records.window[i] = this.isWhole ? i : this.pooled.windows[serial]!
    records.reference[i] = reference
    records.flag[i] = read.flag
    records.start[i] = read.start
    records.end[i] = read.end
    records.length[i] = read.length
    records.clippedLeft[i] = words[clips + CLIPPED_LEFT]!
    records.clippedRight[i] = words[clips + CLIPPED_RIGHT]!
    this.addMateFields(i, this.pooled.offsets[serial]!)
    this.addDifferences(this.addSpans(reference, clips + CLIP_WORDS))
    records.firstChange[i + 1] = this.changeCount
    records.firstIntron[i + 1] = this.intronStarts.length
  }

  finish(): ReadSample {
    const { names, lengths } = this.sequences
    // The kernel drops a few records, such as those that run past their reference's end.
    const records = firstRecords(this.records, this.count)
    setFragmentEnds(records, this.mates)
    for (let i = 0; i < this.count; i++)
      records.fragmentEnd[i] = Math.min(records.fragmentEnd[i]!, lengths[records.reference[i]!]!)
    return {
      references: { names, lengths },
      isWhole: this.isWhole,
      records,
      changes: this.changeColumns(),
      introns: { start: Int32Array.from(this.intronStarts), end: Int32Array.from(this.intronEnds) },
      stretches: this.stretches.finish(),
    }
  }

  private addMateFields(i: number, record: number): void {
    const { view, mates } = this
    const isOnSameReference =
      view.getInt32(record + FIELD.mateReference, true) === view.getInt32(record + FIELD.reference, true)
    mates.position[i] = isOnSameReference ? view.getInt32(record + FIELD.matePosition, true) : -1
    mates.templateLength[i] = Math.abs(view.getInt32(record + FIELD.templateLength, true))
  }

  /** Takes the list of bounds at `list`, and returns where it ends. */
  private addSpans(reference: number, list: number): number {
    const { words } = this
    const end = list + 1 + words[list]!
    for (let at = list + 1; at < end; at += 2) {
      this.stretches.add(reference, words[at]!, words[at + 1]!)
      if (at + 2 === end) break
      this.intronStarts.push(words[at + 1]!)
      this.intronEnds.push(words[at + 2]!)
    }
    return end
  }

  private addDifferences(list: number): void {
    const { words } = this
    const size = DIFFERENCE_WORDS * words[list]!
    const used = DIFFERENCE_WORDS * this.changeCount
    if (used + size > this.differences.length) {
      const larger = new Int32Array(2 * (used + size))
      larger.set(this.differences)
      this.differences = larger
    }
    for (let i = 0; i < size; i++) this.differences[used + i] = words[list + 1 + i]!
    this.changeCount += words[list]!
  }

  private changeColumns(): ReadSample['changes'] {
    const { differences, changeCount } = this
    const position = new Int32Array(changeCount)
    const kind = new Uint8Array(changeCount)
    const length = new Uint32Array(changeCount)
    const base = new Uint8Array(changeCount)
    const quality = new Uint8Array(changeCount)
    for (let i = 0, at = 0; i < changeCount; i++, at += DIFFERENCE_WORDS) {
      position[i] = differences[at + DIFFERENCE_POSITION]!
      kind[i] = differences[at + DIFFERENCE_KIND]!
      length[i] = differences[at + DIFFERENCE_LENGTH]!
      quality[i] = differences[at + DIFFERENCE_QUALITY]!
      if (kind[i] === CHANGE.mismatch) base[i] = BASE_LETTERS.charCodeAt(differences[at + DIFFERENCE_BASE]!)
    }
    return { position, kind, length, base, quality }
  }
}

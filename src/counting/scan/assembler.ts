import type { NamedFile } from '../../core/files.js'
import type { Interval, Sequences } from '../../core/references.js'
import { placed, type RecordBatch } from '../../formats/record-batch.js'
import type { IntervalList } from '../interval-list.js'
import type { ReadFilters } from '../options.js'
import { UmiSample } from '../umi/umi-sample.js'
import { FAULTS } from './faults.js'
import { FRAGMENT_WORDS, FragmentCursor, type FragmentVisitor } from './fragment.js'
import { type Address, Kernel, LARGEST_WORD } from './kernel.js'
import type { LeftMatesWriter } from './left-mates.js'
import { type HeaderMatch, newRecordFilter } from './record-filter.js'
import { intervalLists } from './regions.js'
import { type MateStretch, readStretch, SpilledMates } from './spilled-mates.js'
import { readTotals, type ScanTotals } from './totals.js'

const MATE_BYTES = 400 << 20
/** This is twice the size of the largest mate, so that each read of a spill file gets a whole one. */
const SPILL_READ_BYTES = 2 << 20

export interface MateSettings {
  /** The folder in which mates wait once memory is full. */
  scratchDir: string
  /** How much memory the waiting mates may take. */
  mateBytes?: number
  /** Give this if the visitor only compares qualities with this one value. A waiting mate then takes less memory. */
  qualityFloor?: number
}

export interface AssemblerSettings extends MateSettings {
  file: NamedFile
  filters: ReadFilters
  header: HeaderMatch
  regions: readonly Interval[]
  /** Null reads no bases, so that a fragment has only its place. */
  sequences: Sequences | null
  /** For a shard. Mates that it cannot keep waiting go here, and it ends with `leaveMates`. */
  leftMates?: LeftMatesWriter
}

/** Has the kernel turn records into fragments, hands those on, and accounts for every record. */
export class Assembler {
  private readonly kernel: Kernel
  private readonly assembler: Address
  private readonly cursor: FragmentCursor
  private readonly spilled: SpilledMates
  private readonly regions: Map<number, IntervalList> | null
  private readonly refused: Record<string, number> = {}
  private readonly umis = new UmiSample()
  private input: Address = 0
  private inputCapacity = 0
  private batchOffset = 0

  constructor(
    private readonly settings: AssemblerSettings,
    private readonly visitor: FragmentVisitor,
  ) {
    const { filters, header, regions, sequences, mateBytes = MATE_BYTES, qualityFloor = null } = settings
    this.spilled = new SpilledMates(settings.scratchDir)
    this.regions = regions.length > 0 ? intervalLists(regions) : null
    const spillTarget = settings.leftMates ?? this.spilled
    this.kernel = new Kernel(sequences, qualityFloor, {
      spill: (part, address, length) => spillTarget.append(part, this.kernel.bytes(address >>> 0, length)),
      refuse: (fault, address, detail) => this.refuse(fault, address >>> 0, detail),
    })
    this.cursor = new FragmentCursor(this.kernel)
    this.assembler = this.kernel.call.newAssembler(
      newRecordFilter(this.kernel, filters, header, regions),
      Math.min(filters.maxEdits ?? Infinity, LARGEST_WORD),
      filters.downsample !== null,
      filters.mates === 'merge' ? mateBytes : 0,
      qualityFloor ?? -1,
    )
  }

  get seen(): number {
    return this.kernel.call.recordsSeen(this.assembler)
  }

  addBatch({ bytes, offset }: RecordBatch): void {
    this.batchOffset = offset
    this.inputOf(bytes.length).set(bytes)
    const { call, sequences } = this.kernel
    for (let at = this.input, end = at + bytes.length; at < end;) {
      at =
        (sequences ? call.takeRecords(this.assembler, at, end) : call.takeSpans(this.assembler, at, end)) >>>
        0
      this.visitRound()
    }
    this.umis.add(bytes)
  }

  /** Ends the scan of a whole file. */
  finish(): ScanTotals {
    this.finishLevel(0)
    return this.totals()
  }

  /** Ends the scan of a shard. Returns what it learned of mates' names, which `pairLeftMates` needs. */
  leaveMates(): Int32Array {
    const { kernel, assembler } = this
    if (kernel.call.mateSeekers(assembler) > 0) kernel.call.spillWaiting(assembler)
    const size = kernel.call.writeFragmentStems(assembler)
    return kernel.takeOutput(size, new Int32Array(size))
  }

  /** Pairs some parts of the mates that all shards of a file left. `stems` is what `leaveMates` gave for each shard. */
  pairLeftMates(
    parts: readonly MateStretch[][],
    stems: readonly Int32Array[],
    report: (fraction: number) => void,
  ): void {
    for (const words of stems)
      for (let at = 0; at < words.length; at += 2)
        this.kernel.call.addFragmentStem(this.assembler, words[at]!, words[at + 1]!)
    parts.forEach((stretches, i) => {
      this.pairPart(stretches, 1)
      report((i + 1) / parts.length)
    })
  }

  totals(): ScanTotals {
    return { ...readTotals(this.kernel, this.assembler, this.refused), umiRepeats: this.umis.repeats() }
  }

  /** Pairs what was spilled, and hands over as singles the records whose mates never came. */
  private finishLevel(level: number): void {
    const { kernel, spilled } = this
    if (spilled.hasFiles) kernel.call.spillWaiting(this.assembler)
    for (let hasMore = true; hasMore; this.visitRound())
      hasMore = Boolean(kernel.call.releaseWaiting(this.assembler))
    for (const file of spilled.takeFiles()) this.pairPart([file], level + 1)
  }

  private pairPart(stretches: readonly MateStretch[], level: number): void {
    this.spilled.level = level
    for (const stretch of stretches) {
      readStretch(
        stretch,
        () => this.inputOf(SPILL_READ_BYTES),
        (filled) => this.addSpilled(filled, stretch.firstSerial),
      )
    }
    this.finishLevel(level)
  }

  private addSpilled(filled: number, firstSerial: number): number {
    const { kernel, assembler, input, spilled } = this
    for (let at = input; ;) {
      const next = kernel.call.takeSpilled(assembler, at, input + filled, spilled.level, firstSerial) >>> 0
      if (next === at) return at - input
      this.visitRound()
      at = next
    }
  }

  private visitRound(): void {
    const { kernel, cursor, visitor, regions } = this
    const size = kernel.call.fragmentWords()
    kernel.round++
    cursor.words = kernel.takeOutput(size, cursor.words)
    cursor.count = size / FRAGMENT_WORDS
    visitor.addRound?.(cursor)
    if (visitor.addRound && !regions) return
    for (cursor.index = 0; cursor.index < cursor.count; cursor.index++) {
      const reason = visitor.addRound ? undefined : visitor.add(cursor)
      if (reason) this.drop(reason, cursor.records)
      else if (regions && !regions.get(cursor.reference)!.overlaps(cursor.start, cursor.end))
        this.drop('regions', cursor.records)
    }
  }

  private inputOf(length: number): Uint8Array {
    if (length > this.inputCapacity) this.input = this.kernel.allocate((this.inputCapacity = 2 * length))
    return this.kernel.bytes(this.input, length)
  }

  private refuse(fault: number, address: Address, detail: number): never {
    const { file, header } = this.settings
    const record = new DataView(this.kernel.words().buffer, address)
    throw placed(FAULTS[fault]!({ file, header, record, detail }), file, this.batchOffset, record, 0)
  }

  private drop(reason: string, records: number): void {
    this.refused[reason] = (this.refused[reason] ?? 0) + records
  }
}

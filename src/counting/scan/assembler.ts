import type { NamedFile } from '../../core/files.js'
import type { Interval, Sequences } from '../../core/references.js'
import { placed, type RecordBatch } from '../../formats/record-batch.js'
import type { ReadLedger } from '../../core/counts.js'
import type { IntervalList } from '../interval-list.js'
import type { ReadFilters } from '../options.js'
import { FAULTS } from './faults.js'
import { readFindings, type ScanFindings } from './findings.js'
import { FRAGMENT_WORDS, FragmentCursor, type FragmentVisitor } from './fragment.js'
import { type Address, Kernel, LARGEST_WORD } from './kernel.js'
import { DROP_REASONS, type HeaderMatch, newRecordFilter } from './record-filter.js'
import { intervalLists } from './regions.js'
import { drainFile, SpilledMates } from './spilled-mates.js'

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
}

/** Has the kernel turn records into fragments, hands those on, and accounts for every record. */
export class Assembler {
  private readonly kernel: Kernel
  private readonly assembler: Address
  private readonly cursor: FragmentCursor
  private readonly spilled: SpilledMates
  private readonly regions: Map<number, IntervalList> | null
  private readonly dropped = new Map<string, number>()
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
    this.kernel = new Kernel(sequences, qualityFloor, {
      spill: (part, address, length) => this.spilled.append(part, this.kernel.bytes(address >>> 0, length)),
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

  /** After `finish`, how many reads 1 found no mate, or how many reads 2 if they are fewer. */
  get unmatchedMates(): number {
    return this.kernel.call.unmatchedMates(this.assembler)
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
  }

  finish(): ReadLedger {
    this.finishLevel(0)
    DROP_REASONS.forEach((reason, i) => this.drop(reason, this.kernel.call.recordsDropped(i)))
    const dropped = [...this.dropped].filter(([, count]) => count > 0).sort(([a], [b]) => (a < b ? -1 : 1))
    const used = dropped.reduce((left, [, count]) => left - count, this.seen)
    return { seen: this.seen, used, dropped: Object.fromEntries(dropped) }
  }

  /** Call it after `finish`. */
  findings(): ScanFindings {
    return readFindings(this.kernel, this.assembler)
  }

  /** Pairs what was spilled, and hands over as singles the records whose mates never came. */
  private finishLevel(level: number): void {
    const { kernel, spilled } = this
    if (spilled.hasFiles) kernel.call.spillWaiting(this.assembler)
    for (let hasMore = true; hasMore; this.visitRound())
      hasMore = Boolean(kernel.call.releaseWaiting(this.assembler))
    for (const path of spilled.takeFiles()) {
      spilled.level = level + 1
      drainFile(
        path,
        () => this.inputOf(SPILL_READ_BYTES),
        (filled) => this.addSpilled(filled),
      )
      this.finishLevel(level + 1)
    }
  }

  private addSpilled(filled: number): number {
    for (let at = this.input; ;) {
      const next =
        this.kernel.call.takeSpilled(this.assembler, at, this.input + filled, this.spilled.level) >>> 0
      if (next === at) return at - this.input
      this.visitRound()
      at = next
    }
  }

  private visitRound(): void {
    const { kernel, cursor, visitor, regions } = this
    const size = kernel.call.fragmentWords()
    kernel.round++
    cursor.words = kernel.takeOutput(size, cursor.words)
    for (cursor.index = 0; cursor.index * FRAGMENT_WORDS < size; cursor.index++) {
      const reason = visitor.add(cursor)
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
    this.dropped.set(reason, (this.dropped.get(reason) ?? 0) + records)
  }
}

// Brings whole records together with their mates, for steps that write records. The scanner's kernel pairs by the
// same rules, but keeps of a waiting mate only what a tally needs.
import { appendFileSync, createReadStream, mkdtempSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import type { Chunk } from '../../formats/bam/bgzf.js'
import { frameRecords } from '../../formats/bam/framing.js'
import { recordSize } from '../../formats/bam/record.js'
import { areNumberedMates, expectsMate, hashStem, haveOneName, isLastMate } from './mate-names.js'
import { NONE, RecordTable } from './record-table.js'

const MOST_WAITING_BYTES = 128 << 20
const SPILL_BITS = 6
/** So many records are handed over between two pauses of `finish`. */
const RECORDS_PER_PAUSE = 256

/** The records are valid only during the call. */
export interface PairVisitor {
  /** `first` is read 1. */
  onPair(first: DataView, firstAt: number, last: DataView, lastAt: number): void
  /** A record that expects no mate, or whose mate never came. */
  onSingle(view: DataView, at: number): void
}

export interface PairerOptions {
  scratchDir: string
  mostWaitingBytes?: number
  /** How often these records have been spilled. Each level has its own hash. */
  level?: number
}

/** Takes records in any order. Past a bound, waiting mates go to files by their names, and each file is paired alone. */
export class MatePairer {
  private waiting: RecordTable
  private spillFolder: string | undefined
  private readonly spillPaths = new Set<string>()

  constructor(
    private readonly visitor: PairVisitor,
    private readonly options: PairerOptions,
  ) {
    this.waiting = this.newTable()
  }

  /** For `forEachRecord`. */
  visit(view: DataView, at: number): void {
    if (!expectsMate(view, at)) return this.visitor.onSingle(view, at)
    const { waiting } = this
    const hash = hashStem(view, at, this.options.level ?? 0)
    let other = waiting.first(hash)
    while (other !== NONE && !haveOneName(view, at, waiting.view, other)) other = waiting.next(other)
    if (other !== NONE) {
      waiting.remove(other)
      if (isLastMate(view, at) !== isLastMate(waiting.view, other)) return this.pair(view, at, other)
      // The file repeats a name. The later record waits, so that no name has a long list.
      this.visitor.onSingle(waiting.view, other)
    }
    if (!waiting.makeRoom(recordSize(view, at))) this.spill()
    waiting.add(hash, view, at)
  }

  /** Hands over every record that still waits. `pause` is awaited now and then, so that output can be written. */
  async finish(pause: () => Promise<void>): Promise<void> {
    if (this.spillFolder === undefined) return this.releaseWaiting(pause)
    this.spill()
    // The memory is given back, since each file needs as much.
    this.waiting = this.newTable()
    for (const path of [...this.spillPaths].sort()) {
      await this.pairSpilled(path, pause)
      rmSync(path)
    }
  }

  private newTable(): RecordTable {
    return new RecordTable(this.options.mostWaitingBytes ?? MOST_WAITING_BYTES)
  }

  private pair(view: DataView, at: number, waitingAt: number): void {
    if (isLastMate(view, at)) this.visitor.onPair(this.waiting.view, waitingAt, view, at)
    else this.visitor.onPair(view, at, this.waiting.view, waitingAt)
  }

  /** No mate of the very same name can come now, so `a/1` and `a/2` are joined. */
  private async releaseWaiting(pause: () => Promise<void>): Promise<void> {
    const { waiting } = this
    const { view } = waiting
    let released = 0
    for (const at of waiting.records()) {
      waiting.remove(at)
      let other = waiting.first(waiting.hashOf(at))
      while (other !== NONE && !areNumberedMates(view, at, other)) other = waiting.next(other)
      if (other === NONE) this.visitor.onSingle(view, at)
      else {
        waiting.remove(other)
        this.pair(view, at, other)
      }
      if (++released % RECORDS_PER_PAUSE === 0) await pause()
    }
  }

  private spill(): void {
    const { waiting } = this
    this.spillFolder ??= mkdtempSync(join(this.options.scratchDir, 'mates-'))
    const parts = Array.from({ length: 1 << SPILL_BITS }, (): number[] => [])
    for (const at of waiting.records()) parts[waiting.hashOf(at) >>> (32 - SPILL_BITS)]!.push(at)
    for (const [part, records] of parts.entries()) {
      if (records.length === 0) continue
      const path = join(this.spillFolder, String(part))
      appendFileSync(path, Buffer.concat(records.map((at) => waiting.bytesOf(at))))
      this.spillPaths.add(path)
    }
    waiting.clear()
  }

  private async pairSpilled(path: string, pause: () => Promise<void>): Promise<void> {
    const pairer = new MatePairer(this.visitor, { ...this.options, level: (this.options.level ?? 0) + 1 })
    const file = { name: 'waiting mates', path, size: statSync(path).size }
    for await (const { bytes } of frameRecords(file, piecesOf(path))) {
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
      for (let at = 0; at < bytes.length; at += recordSize(view, at)) pairer.visit(view, at)
      await pause()
    }
    await pairer.finish(pause)
  }
}

async function* piecesOf(path: string): AsyncGenerator<Chunk> {
  let offset = 0
  for await (const bytes of createReadStream(path) as AsyncIterable<Buffer>) {
    yield { bytes, offset, end: offset + bytes.length }
    offset += bytes.length
  }
}

import { closeSync, openSync, readSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import type { ScoreColumns } from '../../core/scores.js'
import type { Transcript } from '../../core/transcripts.js'

const BYTES = Float64Array.BYTES_PER_ELEMENT

/**
 * Every column of every sample, in a scratch file. They are made a transcript at a time but used a column at a
 * time, and are too many to hold.
 */
export class ColumnStore implements ScoreColumns {
  /** Where each transcript starts in a column. */
  private readonly offsets = new Map<Transcript, number>()
  /** The positions of all the transcripts. */
  readonly length: number = 0
  private readonly descriptor: number

  constructor(
    scratchDir: string,
    readonly columns: readonly string[],
    readonly samples: readonly string[],
    readonly transcripts: readonly Transcript[],
  ) {
    for (const transcript of transcripts) {
      this.offsets.set(transcript, this.length)
      this.length += transcript.length
    }
    this.descriptor = openSync(join(scratchDir, 'columns'), 'w+')
  }

  cellOf(transcript: Transcript, index: number): number {
    return this.offsets.get(transcript)! + index
  }

  write(column: string, sample: number, transcript: Transcript, values: Float64Array): void {
    const start = this.placeOf(column, sample * this.length + this.cellOf(transcript, 0))
    for (let done = 0; done < values.byteLength;) {
      done += writeSync(this.descriptor, values, done, values.byteLength - done, start + done)
    }
  }

  /** `first` counts through the samples, one after another. */
  fill(column: string, first: number, values: Float64Array): Float64Array {
    const start = this.placeOf(column, first)
    for (let done = 0; done < values.byteLength;) {
      const read = readSync(this.descriptor, values, done, values.byteLength - done, start + done)
      if (read === 0) throw new Error(`The column ${column} was read before it was written.`)
      done += read
    }
    return values
  }

  read(column: string, sample: number): Float64Array {
    return this.fill(column, sample * this.length, new Float64Array(this.length))
  }

  valueAt(column: string, sample: number, transcript: Transcript, index: number): number {
    return this.fill(column, sample * this.length + this.cellOf(transcript, index), new Float64Array(1))[0]!
  }

  close(): void {
    closeSync(this.descriptor)
  }

  private placeOf(column: string, cell: number): number {
    return BYTES * (this.columns.indexOf(column) * this.samples.length * this.length + cell)
  }
}

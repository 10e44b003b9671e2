import type { Transcript } from '../../core/transcripts.js'
import { TableWriter } from '../table/writer.js'

const FILE_COLUMNS = ['sample', 'condition', 'replicate', 'file']

/** What was read from one alignment file. */
interface FileReads {
  references: { names: string[]; lengths: number[]; mapped: number[]; unmapped: number[] }
  unplaced: number
  transcripts: { name: string; reads: number; readLengths: [length: number, records: number][] }[]
}

/** The tables of each file's reads: by reference, by transcript and by length. */
export class ReadTables {
  private readonly byReference: TableWriter
  private readonly byTranscript: TableWriter
  private readonly byLength: TableWriter

  constructor(
    pathOf: (name: string) => string,
    private readonly transcripts: readonly Transcript[],
  ) {
    const open = (name: string, columns: string[]): TableWriter =>
      new TableWriter(pathOf(name), [...FILE_COLUMNS, ...columns])
    this.byReference = open('reference-reads.csv', ['reference', 'length', 'mapped', 'unmapped'])
    this.byTranscript = open('transcript-reads.csv', ['transcript', 'length', 'reads'])
    this.byLength = open('read-lengths.csv', ['transcript', 'read_length', 'records'])
  }

  write(
    origin: [sample: string, condition: string, replicate: string, file: string],
    { references, unplaced, transcripts }: FileReads,
  ): void {
    const { names, lengths, mapped, unmapped } = references
    names.forEach((name, i) => this.byReference.row([...origin, name, lengths[i], mapped[i], unmapped[i]]))
    this.byReference.row([...origin, '*', null, 0, unplaced])
    const reads = new Map(transcripts.map(({ name, reads }) => [name, reads]))
    for (const { name, length } of this.transcripts) {
      this.byTranscript.row([...origin, name, length, reads.get(name) ?? 0])
    }
    for (const { name, readLengths } of transcripts) {
      for (const [length, records] of readLengths) this.byLength.row([...origin, name, length, records])
    }
  }

  close(): void {
    for (const table of [this.byReference, this.byTranscript, this.byLength]) table.close()
  }
}

// The tables of a detect job that have a row for each position: counts, aggregated data and scores.
import { PLACE_COLUMNS, type SiteWindow } from '../../core/sites.js'
import { type ReplicateCondition, genomicPositions, type Transcript } from '../../core/transcripts.js'
import { TableWriter } from '../table/writer.js'
import { writePlace } from './place-columns.js'

export interface PositionLayout {
  /** The columns after the base. */
  columns: readonly string[]
  lettersOf(transcript: Transcript): string
  /** Limits the rows to the windows around sites. Null writes every position. */
  subset: { windowsOn(transcript: Transcript): SiteWindow[]; isMerged: boolean } | null
}

/** Every column of the layout, by name, along one transcript. */
type Columns = ReadonlyMap<string, Float64Array>

class PositionTable {
  protected readonly writer: TableWriter

  constructor(
    path: string,
    private readonly layout: PositionLayout,
    firstColumns: string[],
    lastColumns: string[],
  ) {
    const site = layout.subset && !layout.subset.isMerged ? ['site'] : []
    this.writer = new TableWriter(path, [...firstColumns, 'base', ...layout.columns, ...lastColumns, ...site])
  }

  close(): void {
    this.writer.close()
  }

  protected writeRows(
    transcript: Transcript,
    values: Columns,
    writeFirstCells: (index: number) => void,
    writeLastCells: (index: number) => void,
  ): void {
    const { writer, layout } = this
    const letters = layout.lettersOf(transcript)
    const columns = layout.columns.map((name) => values.get(name)!)
    const windows = layout.subset?.windowsOn(transcript) ?? [{ from: 0, to: transcript.length, site: null }]
    for (const { from, to, site } of windows) {
      for (let index = from; index < to; index++) {
        writeFirstCells(index)
        writer.letter(letters.charCodeAt(index))
        for (const column of columns) writer.number(column[index]!, Infinity)
        writeLastCells(index)
        if (site !== null) writer.number(site + 1)
        writer.endRow()
      }
    }
  }
}

/** counts.csv, which can be given to a later job in place of the reads. */
export class ReplicateTable extends PositionTable {
  constructor(path: string, layout: PositionLayout) {
    super(path, layout, ['sample', 'replicate', 'transcript', 'pos'], ['condition'])
  }

  write(
    { sample, replicate, condition }: { sample: string; replicate: string; condition: ReplicateCondition },
    transcript: Transcript,
    values: Columns,
  ): void {
    const { writer } = this
    this.writeRows(
      transcript,
      values,
      (index) =>
        writer
          .text(sample)
          .text(replicate)
          .text(transcript.name)
          .number(index + 1),
      () => writer.text(condition),
    )
  }
}

/** scores.csv or data.csv. With `hasLabels`, a last column says whether a position is a given site. */
export class SampleTable extends PositionTable {
  constructor(
    path: string,
    layout: PositionLayout,
    private readonly hasLabels: boolean,
  ) {
    super(path, layout, PLACE_COLUMNS, hasLabels ? ['labels'] : [])
  }

  /** `sites` holds indices into the transcript. */
  write(sample: string, transcript: Transcript, values: Columns, sites: ReadonlySet<number>): void {
    const { writer, hasLabels } = this
    const positions = genomicPositions(transcript)
    this.writeRows(
      transcript,
      values,
      (index) => writePlace(writer, sample, transcript, index, positions[index]!),
      (index) => hasLabels && writer.text(`${sites.has(index)}`),
    )
  }
}

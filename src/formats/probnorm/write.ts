import type { NormalizedTranscript, TranscriptFit, TranscriptStarts } from '../../core/probnorm.js'
import { writeText } from '../output.js'
import { TableWriter, writeTable } from '../table/writer.js'

const RESULT_COLUMNS = [
  'transcript_id',
  'position',
  'stops_treated',
  'stops_control',
  'stops_norm_control',
  'reactivity',
  'fold_change',
  'p_value',
  'passed_quality_filter',
]
const FIT_COLUMNS = [
  'transcript_id',
  'length',
  'omitted',
  'usable_entries',
  'factor',
  'sigma',
  'scale',
  'cap',
]
const COUNT_COLUMNS = [
  'transcript_id',
  'position',
  'stops_control',
  'stops_treated',
  'cov_control',
  'cov_treated',
]

const ALL_DIGITS = Infinity
/** Folding programs read this as "no data". */
const NO_CONSTRAINT = -999

/** Streams probNORM's table of results. */
export class ProbnormWriter {
  private readonly table: TableWriter

  constructor(path: string) {
    this.table = new TableWriter(path, RESULT_COLUMNS)
  }

  write(transcript: NormalizedTranscript): void {
    const { table } = this
    const { name, firstEntry, usable, reported } = transcript
    const { treated, control, scaledControl, reactivity, foldChange, pValue } = transcript
    const columns = [treated, control, scaledControl, reactivity, foldChange, pValue]
    for (let i = firstEntry; i < reported.length; i++) {
      if (!reported[i]) continue
      table.text(name).number(i + 1 - firstEntry)
      for (const column of columns) table.number(column[i]!, ALL_DIGITS)
      table.text(usable[i] ? 'Y' : 'N').endRow()
    }
  }

  close(): void {
    this.table.close()
  }
}

/** Streams the counts of alignments, as a table that `forEachTranscript` reads. */
export class StopCountWriter {
  private readonly table: TableWriter

  constructor(path: string) {
    this.table = new TableWriter(path, COUNT_COLUMNS)
  }

  write(
    name: string,
    { treated, control }: Record<'treated' | 'control', TranscriptStarts>,
    hasRow: (entry: number) => boolean,
  ): void {
    const { table } = this
    for (let i = 0; i < control.starts.length; i++) {
      if (!hasRow(i)) continue
      table.text(name).number(i + 1)
      table.number(control.starts[i]!).number(treated.starts[i]!)
      table.number(control.coverage[i]!).number(treated.coverage[i]!).endRow()
    }
  }

  close(): void {
    this.table.close()
  }
}

export function writeFits(path: string, fits: readonly TranscriptFit[]): void {
  writeTable(path, FIT_COLUMNS, (table) => {
    for (const { name, length, omitted, usableEntries, factor, sigma, scale, cap } of fits) {
      table.text(name).number(length)
      table.text(omitted ?? '')
      for (const value of [usableEntries, factor, sigma, scale, cap]) table.number(value ?? NaN, ALL_DIGITS)
      table.endRow()
    }
  })
}

/** Writes a SHAPE constraint file, which has a line for every position. */
export function writeConstraints(path: string, transcript: NormalizedTranscript): void {
  const { firstEntry, reactivity, usable, reported } = transcript
  writeText(path, (output) => {
    for (let i = firstEntry; i < usable.length; i++) {
      const value = usable[i] && reported[i] ? reactivity[i]! : NO_CONSTRAINT
      output.text(`${i + 1 - firstEntry} ${value}\n`)
    }
  })
}

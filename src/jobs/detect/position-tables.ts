import { columnsOf, replicateColumn } from '../../analysis/modifications/data-types.js'
import { type Site, sitesByTranscript, type Window, windowsOf } from '../../analysis/modifications/sites.js'
import { COUNT_COLUMNS, genomicPositions, type Transcript } from '../../core/transcripts.js'
import { TableWriter } from '../../formats/table/writer.js'
import type { StepContext } from '../../engine/definition.js'
import { PLACE_COLUMNS, writePlace } from '../../formats/modifications/place-columns.js'
import type { LoadedSample } from '../inputs/modifications/counted-samples.js'
import type { Analysis } from './scope.js'

/** A table that has a row for each position, or for each position of some windows. */
interface PositionTable {
  writer: TableWriter
  /** The columns after the base. */
  columns: readonly string[]
  isSubset: boolean
  hasLabels: boolean
}

/** The tables with a row per position: counts, aggregated data and scores, whole and at the sites. */
export class PositionTables {
  private readonly counts: PositionTable[] = []
  private readonly results: PositionTable[] = []
  private readonly sites: Map<string, Site[]>

  constructor(
    context: StepContext,
    private readonly analysis: Analysis,
  ) {
    const { study, detector, dataTypes, aggregates, sites, job } = analysis
    this.sites = sitesByTranscript(sites)
    const open = (
      name: string,
      start: string[],
      columns: readonly string[],
      end: string[],
    ): PositionTable => {
      const isSubset = name.startsWith('site-')
      const header = [
        ...start,
        'base',
        ...columns,
        ...end,
        ...(isSubset && !job.sites!.subset.merge ? ['site'] : []),
      ]
      const writer = new TableWriter(context.artifactPath(name), header)
      return { writer, columns, isSubset, hasLabels: end.includes('labels') }
    }
    const labels = job.sites ? ['labels'] : []
    const used: string[] = columnsOf(detector?.dataTypes ?? [])
    const sums = COUNT_COLUMNS.filter((column) => used.includes(column))
    const counted = [...new Set([...study.columns, ...sums, ...columnsOf(dataTypes)])]
    const listed = aggregates.filter(({ isListed }) => isListed).map(({ name }) => name)
    for (const prefix of job.sites ? ['', 'site-'] : ['']) {
      this.counts.push(
        open(`${prefix}counts.csv`, ['sample', 'replicate', 'transcript', 'pos'], counted, ['condition']),
      )
      if (detector) this.results.push(open(`${prefix}scores.csv`, PLACE_COLUMNS, detector.scores, labels))
      if (listed.length > 0) this.results.push(open(`${prefix}data.csv`, PLACE_COLUMNS, listed, labels))
    }
  }

  writeCounts({ replicates, countsOf }: LoadedSample): void {
    const names = this.counts[0]!.columns as ReturnType<typeof columnsOf>
    replicates.forEach(({ sample, replicate, condition }, number) => {
      for (const transcript of this.analysis.transcripts) {
        const counts = countsOf(transcript)[number]!
        const columns = names.map((name) => replicateColumn(counts, name))
        for (const table of this.counts) {
          this.writeRows(table, transcript, columns, {
            before: (row, index) =>
              row
                .text(sample)
                .text(replicate)
                .text(transcript.name)
                .number(index + 1),
            after: (row) => row.text(condition),
          })
        }
      }
    })
  }

  writeResults(sample: string, transcript: Transcript, values: ReadonlyMap<string, Float64Array>): void {
    const positions = genomicPositions(transcript)
    const labelled = new Set(this.sites.get(transcript.name)?.map(({ index }) => index))
    for (const table of this.results) {
      const columns = table.columns.map((column) => values.get(column)!)
      this.writeRows(table, transcript, columns, {
        before: (row, index) => writePlace(row, sample, transcript, index, positions[index]!),
        after: (row, index) => table.hasLabels && row.text(`${labelled.has(index)}`),
      })
    }
  }

  close(): void {
    for (const { writer } of [...this.counts, ...this.results]) writer.close()
  }

  private windowsIn({ isSubset }: PositionTable, { name, length }: Transcript): Window[] {
    if (!isSubset) return [{ from: 0, to: length, site: null }]
    const { flanking, merge } = this.analysis.job.sites!.subset
    return windowsOf(this.sites.get(name) ?? [], flanking, merge)
  }

  private writeRows(
    table: PositionTable,
    transcript: Transcript,
    columns: Float64Array[],
    cells: Record<'before' | 'after', (row: TableWriter, index: number) => unknown>,
  ): void {
    const { writer } = table
    const letters = this.analysis.lettersOf(transcript)
    for (const { from, to, site } of this.windowsIn(table, transcript)) {
      for (let index = from; index < to; index++) {
        cells.before(writer, index)
        writer.letter(letters.charCodeAt(index))
        for (const column of columns) writer.number(column[index]!, Infinity)
        cells.after(writer, index)
        if (site !== null) writer.number(site + 1)
        writer.endRow()
      }
    }
  }
}

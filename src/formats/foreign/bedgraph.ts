import type { NamedFile } from '../../core/files.js'
import type { Strand } from '../../core/references.js'
import { quote } from '../../core/wording.js'
import { LIMITS, pastLimit } from '../limits.js'
import { COUNT, newPileupRow, type PileupRow } from '../pileup/columns.js'
import type { PileupSource } from '../pileup/read.js'
import { firstDataRow, holdsCount, openBedGraphRows } from '../reactivity/read-tracks.js'
import { looksNumeric } from '../table/numbers.js'
import type { TableRow } from '../table/reader.js'
import { isTrackLine } from '../transcripts/bed.js'
import { type ForeignOptions, warnOfFilteredRows } from './options.js'

const LAYOUTS =
  'A bedGraph line is reference, start, end and coverage, then perhaps the strand, or else `stops depth strand` after the end.'

/** One strand's coverage, an interval at a time. Stops are the coverage gained just 3' of a position. */
class StrandCoverage {
  private readonly row: PileupRow
  private readonly finished = new Set<string>()
  private lastPosition = Infinity
  /** The last position of the last interval waits here, since its stops on `+` depend on the next. */
  private held = { position: 0, depth: 0, stops: 0 }
  private derivesStops = true

  constructor(
    private readonly file: NamedFile,
    strand: Strand,
    private readonly options: ForeignOptions,
    private readonly visit: (row: PileupRow) => void,
  ) {
    this.row = { ...newPileupRow(), strand }
  }

  /** Covers the 1-based positions `start` + 1 to `end`. `stops` is given by files that have their own. */
  add(line: TableRow, start: number, end: number, depth: number, stops: number | undefined): void {
    const name = line.name(0)
    if (name !== this.row.name) this.startReference(name, line)
    if (start < this.held.position) {
      throw line.error(
        'the interval overlaps or precedes the one before. Sort the file with `sort -k1,1 -k2,2n`.',
      )
    }
    this.row.line = line.line
    this.derivesStops = stops === undefined
    if (start > this.held.position) this.extend(start, 0, 0)
    if (end > this.lastPosition && (depth > 0 || stops))
      this.options.book.locate(this.file, { ...this.row, position: end })
    this.extend(end, depth, stops ?? 0)
  }

  endReference(): void {
    if (this.row.name === '') return
    this.extend(this.held.position + 2, 0, 0)
    this.held = { position: 0, depth: 0, stops: 0 }
  }

  private startReference(name: string, line: TableRow): void {
    this.endReference()
    this.finished.add(this.row.name)
    if (this.finished.has(name)) {
      throw line.error(
        `${quote(name)} comes back after another reference. Sort the file with \`sort -k1,1 -k2,2n\`.`,
      )
    }
    const { book } = this.options
    const reference = book.numberOf(this.file, { name, line: line.line })
    this.row.name = name
    this.lastPosition = book.sequences?.lengths[reference] ?? LIMITS.referenceBases
  }

  /** Gives every position after the held one, up to `end`, this depth. */
  private extend(end: number, depth: number, stops: number): void {
    const { held } = this
    const gain = this.derivesStops ? depth - held.depth : 0
    const isPlus = this.row.strand === '+'
    this.emit(held.position, held.depth, held.stops + (isPlus ? Math.max(0, gain) : 0))
    const first = held.position + 1
    const firstStops = stops + (isPlus ? 0 : Math.max(0, -gain))
    if (first < end) this.emit(first, depth, firstStops)
    if (depth + stops > 0)
      for (let position = first + 1; position < end; position++) this.emit(position, depth, stops)
    held.position = end
    held.depth = depth
    held.stops = first === end ? firstStops : stops
  }

  private emit(position: number, depth: number, stops: number): void {
    if (position < 1 || position > this.lastPosition || depth + stops === 0) return
    const { row } = this
    row.position = position
    row.counts[COUNT.depth] = depth
    row.counts[COUNT.stops] = stops
    this.visit(row)
  }
}

function coverageIn(row: TableRow): number {
  if (holdsCount(row, 3) || !looksNumeric(row.text(3))) return row.integer(3)
  throw row.error(
    `${quote(row.text(3))} is no count of reads. If these are reactivities, set "format" to bedgraph-reactivity.`,
  )
}

/** Whether the file has a column of strands. */
export async function isStrandedBedGraph(file: NamedFile): Promise<boolean> {
  const first = firstDataRow(await openBedGraphRows(file))
  return first.length > 4 && first.at(-1) !== '.'
}

export async function openBedGraph(file: NamedFile, options: ForeignOptions): Promise<PileupSource> {
  const table = await openBedGraphRows(file)
  return {
    async scan(visit, readOptions) {
      const strands = {
        '+': new StrandCoverage(file, '+', options, visit),
        '-': new StrandCoverage(file, '-', options, visit),
      }
      let allowance: number = LIMITS.bedGraphPositions
      let filtered = 0
      let width = 0
      await table.forEachRow((row) => {
        if (isTrackLine(row.text(0))) return
        if (row.width !== (width ||= row.width) || width < 4 || width > 6)
          throw row.error(`the line has ${row.width} columns. ${LAYOUTS}`)
        const start = row.integer(1, 0, LIMITS.referenceBases - 1)
        const end = row.integer(2, start + 1, LIMITS.referenceBases)
        const depth = width === 6 ? row.integer(4) : coverageIn(row)
        const stops = width === 6 ? row.integer(3) : undefined
        const strand = row.strand(width > 4 ? width - 1 : -1, options.strand)
        const statesStrand = width > 4 && row.character(width - 1) !== 0x2e
        if (statesStrand && options.keptStrand !== 'both' && options.keptStrand !== strand) {
          filtered++
          return
        }
        if ((allowance += LIMITS.bedGraphPositionsPerLine - (depth > 0 || stops ? end - start : 0)) < 0) {
          const unit = `positions and ${LIMITS.bedGraphPositionsPerLine} more for each line`
          throw pastLimit(
            file,
            `covers too much by line ${row.line}`,
            LIMITS.bedGraphPositions,
            unit,
            'Give coverage at the resolution of single bases.',
          )
        }
        strands[strand].add(row, start, end, depth, stops)
      }, readOptions)
      strands['+'].endReference()
      strands['-'].endReference()
      warnOfFilteredRows(file, filtered, options)
    },
  }
}

import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import type { PileupCounts } from '../../core/pileup.js'
import type { Sequences } from '../../core/references.js'
import type { Tracks } from '../../core/tracks.js'
import { quote } from '../../core/wording.js'
import type { ReadOptions } from '../bytes.js'
import { readPlace, ReferenceBook } from '../positions/place.js'
import { readIntoTracks } from '../positions/track-builder.js'
import { columnKey } from '../table/layout.js'
import { looksNumeric } from '../table/numbers.js'
import { openTable, type Table, type TableRow } from '../table/reader.js'
import {
  COUNT,
  COUNT_COLUMNS,
  type ExtraDepths,
  newPileupRow,
  type PileupRow,
  PLACE_COLUMNS,
} from './columns.js'

export const PILEUP_COLUMN_NAMES = [...Object.values(PLACE_COLUMNS), ...COUNT_COLUMNS].flat()

/** A file of counts by position, in any format. */
export interface PileupSource extends ExtraDepths {
  scan(visit: (row: PileupRow) => void, options?: ReadOptions): Promise<void>
}

function checkCounts(counts: Float64Array, row: TableRow): void {
  const mutations = counts[COUNT.mutations]!
  const depth = Math.max(counts[COUNT.depth]!, counts[COUNT.effectiveDepth]!)
  if (mutations > depth) {
    throw row.error(
      `${mutations} mutations are more than the depth of ${depth}. Check the names of the columns.`,
    )
  }
}

/** Any text passes for a table, and a log saved under a BAM file's name must not be asked for a column. */
function refuseOtherText({ file, header, sample }: Table): void {
  const keys = new Set(PILEUP_COLUMN_NAMES.map(columnKey))
  const known = [...header.keys()].filter((column) => keys.has(columnKey(header[column]!)))
  const hasNumbers = known.some((column) => sample.some((cells) => looksNumeric(cells[column] ?? '')))
  if (hasNumbers || 2 * known.length > header.length) return
  throw new InputError('WRONG_FILE_FORMAT', {
    message:
      `${quote(file.name)} is not alignments, nor a table of counts: it is text such as ${quote(header.join(' '))}. ` +
      'Check that it is the right file, and that the program which made it did not write its messages there.',
    details: { file: file.name },
  })
}

/** Our pileup table or ModTector's. Columns are found by name, since ModTector's order is not the documented one. */
export async function openPileupTable(file: NamedFile): Promise<PileupSource> {
  const table = await openTable(file, { columns: PILEUP_COLUMN_NAMES })
  refuseOtherText(table)
  const place = {
    name: table.require(...PLACE_COLUMNS.name),
    strand: table.find(...PLACE_COLUMNS.strand),
    position: table.require(...PLACE_COLUMNS.position),
    letter: table.find(...PLACE_COLUMNS.letter),
  }
  const columns = COUNT_COLUMNS.map((names, count) =>
    count <= COUNT.depth ? table.require(...names) : table.find(...names),
  )
  const result = newPileupRow()
  return {
    effectiveDepth: columns[COUNT.effectiveDepth]! >= 0,
    stopDepth: columns[COUNT.stopDepth]! >= 0,
    scan: (visit, options) =>
      table.forEachRow((row) => {
        readPlace(row, place, result)
        for (let count = 0; count < columns.length; count++) {
          if (columns[count]! >= 0) result.counts[count] = row.integer(columns[count]!)
        }
        checkCounts(result.counts, row)
        visit(result)
      }, options),
  }
}

function emptyPileup(tracks: Tracks, { effectiveDepth, stopDepth }: ExtraDepths): PileupCounts {
  const zeros = (width = 1): Uint32Array => new Uint32Array(width * tracks.letters.length)
  return {
    tracks,
    depth: zeros(),
    effectiveDepth: effectiveDepth ? zeros() : null,
    stopDepth: stopDepth ? zeros() : null,
    stops: zeros(),
    mutations: zeros(),
    insertions: zeros(),
    deletions: zeros(),
    bases: zeros(4),
    ends5: null,
    ends3: null,
  }
}

/** With `sequences`, the tracks have the FASTA's references and letters, and the table is checked against them. */
export async function readPileupTable(file: NamedFile, sequences?: Sequences): Promise<PileupCounts> {
  const source = await openPileupTable(file)
  const book = new ReferenceBook(sequences)
  // A table made without the FASTA cannot know that a stop fell off the end.
  const fellOff = (row: PileupRow): boolean =>
    row.counts[COUNT.depth] === 0 &&
    !!sequences &&
    row.position === book.lengths[book.numberOf(file, row)]! + 1
  const scan = (visit: (row: PileupRow) => void): Promise<void> =>
    source.scan((row) => {
      if (!fellOff(row)) visit(row)
    })
  return readIntoTracks<PileupRow, PileupCounts>(file, sequences, scan, (tracks) => {
    const pileup = emptyPileup(tracks, source)
    const fill = (slot: number, { counts }: PileupRow): void => {
      pileup.stops[slot] = counts[COUNT.stops]!
      pileup.mutations[slot] = counts[COUNT.mutations]!
      pileup.depth[slot] = counts[COUNT.depth]!
      pileup.insertions[slot] = counts[COUNT.insertions]!
      pileup.deletions[slot] = counts[COUNT.deletions]!
      for (let base = 0; base < 4; base++) pileup.bases[4 * slot + base] = counts[COUNT.bases + base]!
      if (pileup.effectiveDepth) pileup.effectiveDepth[slot] = counts[COUNT.effectiveDepth]!
      if (pileup.stopDepth) pileup.stopDepth[slot] = counts[COUNT.stopDepth]!
    }
    return { result: pileup, fill }
  })
}

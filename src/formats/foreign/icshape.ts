import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { listSome, quote } from '../../core/wording.js'
import { LIMITS } from '../limits.js'
import { COUNT, newPileupRow } from '../pileup/columns.js'
import type { PileupSource } from '../pileup/read.js'
import { letterIn, NO_LETTER, readPlace } from '../positions/place.js'
import { forEachWordRow } from '../table/reader.js'
import { type ForeignOptions, warnOfFilteredRows } from './options.js'

interface Header {
  /** 0-based, by name. */
  columns: Map<string, number>
  lastLine: number
}

async function readHeader(file: NamedFile): Promise<Header> {
  const header: Header = { columns: new Map(), lastLine: 0 }
  await forEachWordRow(file, (row, cells) => {
    const word = cells.cell(0)
    if (!word.startsWith('@') || header.columns.size > LIMITS.tableColumns) return false
    if (word !== '@ColNum') header.columns.set(word.slice(1), row.integer(1, 1, LIMITS.tableColumns) - 1)
    header.lastLine = row.line
    return true
  })
  return header
}

function missing(file: NamedFile, what: string, remedy: string): InputError {
  return new InputError('COLUMN_MISSING', {
    message: `${quote(file.name)} has no ${what}. ${remedy}`,
    details: { file: file.name },
  })
}

/** The columns of stops and depth: `RT_<file>` and `BD_<file>`, or `N_RT` and `N_BD` in a score table. */
function sampleColumns(
  file: NamedFile,
  { columns }: Header,
  wanted: string | undefined,
): { stops: number; depth: number } {
  const samples = [...columns].flatMap(([key, stops]) => {
    const name = /^RT_(.+)$/.exec(key)?.[1] ?? /^(.+)_RT$/.exec(key)?.[1]
    const depth = columns.get(key.startsWith('RT_') ? `BD_${name}` : `${name}_BD`)
    return name === undefined || depth === undefined ? [] : [{ name, stops, depth }]
  })
  const sample = samples.find(({ name }) => name === (wanted ?? name))
  if (sample) return sample
  if (samples.length === 0)
    throw missing(file, 'pair of RT and BD columns', 'Give the output of icSHAPE-pipe countRT.')
  throw missing(
    file,
    `sample ${quote(wanted!)}`,
    `Its samples are ${listSome(samples.map(({ name }) => quote(name)))}.`,
  )
}

/** icSHAPE-pipe's `countRT`. Its stops are already shifted, and its depth leaves out the reads that stopped. */
export async function openIcshape(file: NamedFile, options: ForeignOptions): Promise<PileupSource> {
  const header = await readHeader(file)
  const column = (name: string): number => {
    const found = header.columns.get(name)
    if (found === undefined)
      throw missing(file, `header line @${name}`, 'Give the output of icSHAPE-pipe countRT.')
    return found
  }
  const place = { name: column('ChrID'), strand: column('Strand'), position: column('ChrPos'), letter: -1 }
  const letter = header.columns.get('Base') ?? -1
  const { stops, depth } = sampleColumns(file, header, options.sample)
  const result = newPileupRow()
  return {
    async scan(visit, readOptions) {
      let filtered = 0
      await forEachWordRow(
        file,
        (row) => {
          if (row.line <= header.lastLine) return
          readPlace(row, place, result)
          // On `-` the file's base may be the RNA's or the genome's, so only `+` is checked against the FASTA.
          result.letter = result.strand === '+' ? letterIn(row, letter) : NO_LETTER
          result.counts[COUNT.stops] = row.integer(stops)
          result.counts[COUNT.depth] = row.integer(depth)
          if (options.keptStrand === 'both' || options.keptStrand === result.strand) visit(result)
          else filtered++
        },
        readOptions,
      )
      warnOfFilteredRows(file, filtered, options)
    },
  }
}

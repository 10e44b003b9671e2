// Primer schemes as ARTIC and PrimalScheme write them: reference, start, end, name, pool and, in later versions,
// strand and sequence. BED counts from 0 and excludes the end, as the code does.
import type { NamedFile } from '../../core/files.js'
import { LONGEST_PRIMER_SITE, type PlacedPrimer } from '../../core/primers.js'
import { formatCount, quote } from '../../core/wording.js'
import { looksNumeric } from '../table/numbers.js'
import type { Table, TableRow } from '../table/reader.js'
import { isTrackLine } from '../transcripts/bed.js'
import { checkPrimerCount, looksLikeSequence, pairInName, plainLetters } from './entries.js'

const COLUMN = { reference: 0, start: 1, end: 2, name: 3, strand: 5, sequence: 6 }

export const BED_COLUMN_NAMES = ['chrom', 'chromStart', 'chromEnd', 'start', 'end', 'strand']

/** A scheme for qPCR lists its probes too. They prime nothing. */
const PROBE = /_PROBE(_\d+)?$/i

export function isPrimerBed(table: Table): boolean {
  if (table.header.length > 0)
    return (
      table.find('chrom', 'chr') === COLUMN.reference && table.find('chromStart', 'start') === COLUMN.start
    )
  return table.sample.some(
    ([reference = '', start = '', end = '', name = '']) =>
      looksNumeric(start) && looksNumeric(end) && !looksLikeSequence(reference) && !looksLikeSequence(name),
  )
}

function primerOf(row: TableRow): PlacedPrimer {
  const reference = row.name(COLUMN.reference)
  // Some files give a reverse primer's range from its 5' end, which is the greater position.
  const bounds = [row.integer(COLUMN.start), row.integer(COLUMN.end)]
  const start = Math.min(...bounds)
  const end = Math.max(...bounds)
  const name = row.text(COLUMN.name).replace(/^\.$/, '') || `${reference}:${start + 1}-${end}`
  const fault = (problem: string): Error => row.error(`${quote(name)} ${problem}`, 'PRIMERS_INVALID')
  if (end === start) throw fault('has no bases. A BED range counts from 0 and excludes its end.')
  if (end - start > LONGEST_PRIMER_SITE) {
    throw fault(
      `spans ${formatCount(end - start)} bases, which no primer does. Give the scheme's primer.bed, and not its inserts or amplicons.`,
    )
  }
  const pair = pairInName(name)
  if (!pair && /^\.?$/.test(row.text(COLUMN.strand)))
    throw fault('has no strand. Put + or - in column 6, or end the names in _LEFT and _RIGHT.')
  const strand = row.strand(COLUMN.strand, pair?.role === 'reverse' ? '-' : '+')
  const written = row.text(COLUMN.sequence)
  const sequence = looksLikeSequence(written) ? plainLetters(written) : ''
  return { name, line: row.line, sequence, reference, pair, start, end, strand }
}

export async function readPrimerBed(file: NamedFile, table: Table): Promise<PlacedPrimer[]> {
  const primers: PlacedPrimer[] = []
  await table.forEachRow((row) => {
    if (isTrackLine(row.text(0)) || PROBE.test(row.text(COLUMN.name))) return
    checkPrimerCount(file, primers.push(primerOf(row)))
  })
  return primers
}

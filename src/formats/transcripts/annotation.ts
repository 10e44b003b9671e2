import { InputError } from '../../core/errors.js'
import type { InputFile } from '../../core/files.js'
import { splicedLength, type Transcript } from '../../core/transcripts.js'
import { listSome, quote } from '../../core/wording.js'
import { openTable, type Table } from '../table/reader.js'
import { detached } from '../text.js'
import { isBed, isSpacedBed, readBedDrafts } from './bed.js'
import {
  type ChromosomeFilter,
  type Draft,
  DraftBook,
  type Drafts,
  isStrand,
  type Skipped,
  type SkipReason,
} from './drafts.js'
import { exonsOf } from './exons.js'
import { readGffDrafts } from './gff-transcripts.js'

export const CHROMOSOME_COLUMN = ['chromosome', 'chrom', 'chr', 'seqnames', 'reference'] as const
export const TRANSCRIPT_COLUMN = ['transcript', 'transcript_id', 'Parent'] as const

export type AnnotationFile = Pick<InputFile, 'name' | 'path' | 'format'>

/** Which part of an annotation is wanted. The rest is not checked. */
export interface AnnotationFilter {
  chromosome(name: string): boolean
  transcript(name: string): boolean
  /** The length of a wanted chromosome, if it is known. */
  lengthOf?(chromosome: string): number
}

export interface Annotation {
  /** In the file's order. No two have one name. */
  transcripts: Transcript[]
  /** The gene of each transcript that names one. */
  genes: Map<string, string>
  /** Every chromosome that has genes or transcripts, wanted or not. */
  chromosomes: string[]
  /** What was wanted but cannot be used, in the file's order. */
  skipped: Skipped[]
  /** The transcripts that were put together from several lines of BED6. */
  joined: string[]
}

async function readExonTable(table: Table, isWanted: ChromosomeFilter): Promise<Drafts> {
  const transcript = table.require(...TRANSCRIPT_COLUMN)
  const chromosome = table.require(...CHROMOSOME_COLUMN)
  const [start, end, strand] = [table.require('start'), table.require('end'), table.require('strand')]
  const book = new DraftBook(table.file, 'transcripts')
  await table.forEachRow((row) => {
    if (!isWanted(row.name(chromosome))) return
    book.add(row.name(transcript), 'exons', {
      line: row.line,
      chromosome: row.name(chromosome),
      start: row.integer(start, 1) - 1,
      end: row.integer(end),
      strand: /^[.*?]?$/.test(row.text(strand)) ? '.' : row.strand(strand),
    })
  })
  return { transcripts: book.all(), skipped: [] }
}

async function readDrafts(file: AnnotationFile, isWanted: ChromosomeFilter): Promise<Drafts> {
  if (file.format === 'gff') return readGffDrafts(file, isWanted)
  const table = await openTable(file, {
    columns: [...TRANSCRIPT_COLUMN, ...CHROMOSOME_COLUMN, 'start', 'end', 'strand', 'chromStart', 'chromEnd'],
    header: 'optional',
  })
  // BED's only header is a comment. Any other table with `start` and `end` might count from 1.
  const hasBedComment =
    table.header[0]?.startsWith('#') && table.find('start') === 1 && table.find(...TRANSCRIPT_COLUMN) < 0
  if (isBed(table) || isSpacedBed(table) || hasBedComment) return readBedDrafts(file, table, isWanted)
  if (table.header.length > 0) return readExonTable(table, isWanted)
  throw new InputError('COLUMN_MISSING', {
    message:
      `${quote(file.name)} is not GFF3, GTF or BED, and has no header that says what its columns are. A table of exons ` +
      `has transcript, chromosome, start, end and strand. It starts ${listSome(table.sample[0]?.map(quote) ?? [])}.`,
    details: { file: file.name },
  })
}

function transcriptOf(draft: Draft, chromosomeLength: number): Transcript | SkipReason {
  const { name, chromosome, strand, fault } = draft
  if (fault) return fault
  if (!isStrand(strand)) return 'noStrand'
  const exons = exonsOf(draft)
  if (typeof exons === 'string') return exons
  if (exons.at(-1)! > chromosomeLength) return 'pastEnd'
  return { name, chromosome, strand, exons, length: splicedLength(exons) }
}

/** Reads GFF3, GTF, BED or a table of exons. A malformed line is an error; an odd transcript is only skipped. */
export async function readAnnotation(file: AnnotationFile, wanted: AnnotationFilter): Promise<Annotation> {
  const chromosomes = new Map<string, boolean>()
  const drafts = await readDrafts(file, (name) => {
    if (!chromosomes.has(name)) chromosomes.set(detached(name), wanted.chromosome(name))
    return chromosomes.get(name)!
  })
  const byLine = (a: { line: number }, b: { line: number }): number => a.line - b.line
  const transcripts = new Map<string, Transcript>()
  const genes = new Map<string, string>()
  const skipped = drafts.skipped.filter(({ name }) => wanted.transcript(name))
  for (const draft of drafts.transcripts.sort(byLine)) {
    const { name, chromosome, line, parent } = draft
    if (!wanted.transcript(name)) continue
    const made = transcripts.has(name)
      ? 'copy'
      : transcriptOf(draft, wanted.lengthOf?.(chromosome) ?? Infinity)
    if (typeof made === 'string') {
      skipped.push({ name, chromosome, line, reason: made })
      continue
    }
    transcripts.set(name, made)
    if (parent !== undefined) genes.set(name, parent)
  }
  return {
    transcripts: [...transcripts.values()],
    genes,
    chromosomes: [...chromosomes.keys()],
    joined: [...(drafts.joined ?? [])].filter((name) => transcripts.has(name)),
    skipped: skipped
      .sort(byLine)
      .map(({ name, chromosome, line, reason }) => ({ name, chromosome, line, reason })),
  }
}

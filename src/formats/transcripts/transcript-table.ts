import type { Transcript } from '../../core/transcripts.js'
import { type Cell, writeTable } from '../table/writer.js'

const COLUMNS = [
  'file',
  'reference',
  'gene',
  'chromosome',
  'genome_strand',
  'start',
  'end',
  'length',
  'fragments',
  'unique_fragments',
]

/** One file's fragments by transcript, and those of them that are on no other. */
export interface TranscriptFragments {
  file: string
  fragments: Float64Array
  uniqueFragments: Float64Array
}

/** A row for each file and each transcript on which it has reads. */
export function writeTranscriptTable(
  path: string,
  { transcripts, genes }: { transcripts: readonly Transcript[]; genes: readonly string[] },
  files: readonly TranscriptFragments[],
): void {
  function* rows(): Generator<Cell[]> {
    for (const { file, fragments, uniqueFragments } of files) {
      for (const [id, { name, chromosome, strand, exons, length }] of transcripts.entries()) {
        if (fragments[id] === 0) continue
        const place = [chromosome, strand, exons[0]! + 1, exons.at(-1)]
        yield [file, name, genes[id], ...place, length, fragments[id], uniqueFragments[id]]
      }
    }
  }
  writeTable(path, COLUMNS, rows())
}

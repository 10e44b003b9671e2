import type { Transcript } from '../../core/transcripts.js'
import type { TableWriter } from '../table/writer.js'

/** Writes the cells of `PLACE_COLUMNS`. `index` is 0-based, and the genomic `position` is 1-based. */
export function writePlace(
  table: TableWriter,
  sample: string,
  { name, chromosome, strand }: Pick<Transcript, 'name' | 'chromosome' | 'strand'>,
  index: number,
  position: number,
): TableWriter {
  return table
    .text(sample)
    .text(chromosome)
    .number(position)
    .strand(strand)
    .text(name)
    .number(index + 1)
}

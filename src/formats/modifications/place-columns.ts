import type { Transcript } from '../../core/transcripts.js'
import type { TableWriter } from '../table/writer.js'

/** How a table of results says where a row is: in both coordinates. */
export const PLACE_COLUMNS = [
  'sample',
  'chromosome',
  'position',
  'strand',
  'transcript',
  'transcript_position',
]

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

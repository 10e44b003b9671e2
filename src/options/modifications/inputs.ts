// The fields that `detect` and `train` both take.
import { ALIGNMENT_FORMATS, TABLE_FORMATS } from '../../core/files.js'
import { Type } from '../../core/typebox.js'
import type { Library } from '../../counting/options.js'
import { choice, fileId, integer, list, nullable, optional, referenceFile, strictObject } from '../fields.js'

export const nameText = Type.String({ minLength: 1, maxLength: 1024 })
export const SITE_FORMATS = [...TABLE_FORMATS, 'gff'] as const

const replicate = fileId(ALIGNMENT_FORMATS, 'One replicate.')
const countsTable = fileId(TABLE_FORMATS, 'A table of counts.')

export const inputFields = {
  reference: referenceFile,
  annotation: optional(
    fileId(
      ['gff', ...TABLE_FORMATS],
      'GFF3, GTF, BED or a table of exons. Default: each FASTA record is a transcript on the plus strand.',
    ),
  ),
  samples: optional(
    list(
      strictObject({
        name: Type.String({ minLength: 1, maxLength: 200, description: 'Unique among the samples.' }),
        treated: list(replicate, 'Alignments, a file for each replicate.', { maxItems: 100 }),
        control: optional(
          list(replicate, 'Alignments of the control. Default: none.', { minItems: 0, maxItems: 100 }),
        ),
      }),
      'The alignments of each sample. Give this or `counts`.',
      { maxItems: 200 },
    ),
  ),
  counts: optional(
    Type.Union([countsTable, list(countsTable, 'Tables to join.', { maxItems: 200 })], {
      description: "In place of `samples`: a table such as `detect`'s counts.csv, or several to join.",
    }),
  ),
  chromosomes: optional(list(nameText, 'Keep only the transcripts on these. Default: all.')),
  transcripts: optional(list(nameText, 'Keep only these transcripts. Default: all.', { maxItems: 100_000 })),
}

export const readFilterFields = {
  minQuality: integer('The least mapping quality. Default: 5.', { maximum: 255 }),
  minLength: integer('The shortest read, soft clips included. Default: 0, or 9 for alkanilineseq.'),
  maxLength: nullable(
    integer('The longest read. Default: none (null), or 50 for ribomethseq.', { minimum: 1 }),
  ),
  minBaseQuality: integer('The least quality of a base in the pileup. Default: 13.', { maximum: 93 }),
  library: choice(
    ['forward', 'reverse', 'unstranded'],
    "Whether the first mate lies on the RNA's strand, on the other, or on either. Default: forward.",
  ),
}

export const maxDepthField = nullable(
  integer("Thins each position's pileup evenly to this depth. Default: no limit (null).", { minimum: 1 }),
)

export interface TranscriptFilters {
  minQuality: number
  minLength: number
  maxLength: number | null
  minBaseQuality: number
  library: Library
}

export const READ_FILTER_NAMES = Object.keys(readFilterFields) as (keyof TranscriptFilters)[]

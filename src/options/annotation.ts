import { TABLE_FORMATS } from '../core/files.js'
import type { TString } from '../core/typebox.js'
import { fileId, optional } from './fields.js'

/** `use` says what the job type makes of it. */
export function annotationFile(use: string): TString {
  return fileId(['gff', ...TABLE_FORMATS], `GFF3, GTF, BED or a table of exons. ${use}`)
}

/** For the job types that then run on transcripts in place of the genome. */
export const transcriptAnnotation = optional(
  annotationFile(
    "With it, alignments to a genome give results per transcript, 5' to 3'. Every option that names a reference " +
      "then takes a transcript's id, and positions along it.",
  ),
)

import { Type } from '../../core/typebox.js'
import { ALIGNMENT_HELP, alignmentFields, fastqFile, namedMateFiles, sampleName } from '../alignment.js'
import { figuresOption, group, withDefault } from '../defaults.js'
import { fileId, flag, list, optional, requestSchema, strictObject } from '../fields.js'

export const alignSchema = requestSchema({
  reference: fileId(['fasta'], 'The FASTA to align to.'),
  reads: list(
    Type.Union([
      fastqFile,
      strictObject({ file: fastqFile, name: optional(sampleName) }),
      namedMateFiles(sampleName),
    ]),
    "FASTQ files. Mates are paired by their reads' names, and lanes by their files'. Among several samples, one that " +
      'cannot be aligned is named in the summary and left out.',
  ),
  alignment: group(
    {
      ...alignmentFields,
      spliced: withDefault(flag('Let reads cross introns.'), false),
      keep: withDefault(flag('This job always gives the BAM files as artifacts.'), true),
    },
    ALIGNMENT_HELP,
  ),
  figures: figuresOption(true),
})

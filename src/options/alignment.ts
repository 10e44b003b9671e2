// FASTQ in a list of alignments, and how it is aligned.
import type { AlignmentOptions } from '../core/alignment.js'
import { type TObject, type TOptional, type TString, Type } from '../core/typebox.js'
import { conflict } from './conflicts.js'
import { group, type Resolved, withDefault } from './defaults.js'
import { choice, fileId, flag, integer, list, nullable, optional, strictObject } from './fields.js'

export const fastqFile = fileId(['fastq'], 'A FASTQ file, plain or gzipped.')

const mateFields = {
  r1: list(fastqFile, 'Read 1 of each lane. Without `r2`, each file holds single or interleaved reads.'),
  r2: optional(list(fastqFile, 'Read 2 of the same lanes.')),
}

const MATES_HELP = 'The FASTQ files of one sample.'

export const mateFiles = strictObject(mateFields, MATES_HELP)

export const sampleName = Type.String({
  minLength: 1,
  maxLength: 200,
  description: "Its name in the results. Default: from the file's.",
})

/** For a list whose samples have names. */
export function namedMateFiles(name: TString): TObject<typeof mateFields & { name: TOptional<TString> }> {
  return strictObject({ ...mateFields, name: optional(name) }, MATES_HELP)
}

const adapter = Type.String({
  pattern: '^[ACGTUacgtu]{6,100}$',
  description: 'An adapter is 6 to 100 bases.',
})

export const alignmentFields = {
  aligner: withDefault(choice(['auto', 'minimap2', 'bowtie2'], 'The aligner.'), 'auto'),
  reads: withDefault(
    choice(
      ['auto', 'short', 'long'],
      '`long` is nanopore or PacBio, and `short` any other. `auto` looks at the reads.',
    ),
    'auto',
  ),
  spliced: withDefault(
    nullable(flag('Let reads cross introns. Default: only if `annotation` has introns.')),
    null,
  ),
  adapters: withDefault(
    Type.Union([choice(['auto', 'none'], ''), list(adapter, '', { maxItems: 16 })], {
      description:
        "The adapters to cut from the reads' 3' ends: `auto` finds them, `none` cuts nothing, or give their sequences.",
    }),
    'auto',
  ),
  umi: withDefault(
    nullable(
      strictObject(
        {
          location: withDefault(choice(['read1', 'read2', 'both'], 'The mate that starts with it.'), 'read1'),
          length: integer('Its bases, in each mate that has one.', { minimum: 1, maximum: 30 }),
          skip: withDefault(integer('Bases after it that are removed too.', { maximum: 100 }), 0),
        },
        'Moves a UMI from the start of the reads to the end of their names. `counting.umi` is then `name`.',
      ),
    ),
    null,
  ),
}

export const ALIGNMENT_HELP = 'How FASTQ files are trimmed and aligned (docs/methods/alignment.md).'

export const alignmentGroup = group(
  { ...alignmentFields, keep: withDefault(flag('Give the BAM file of each sample as an artifact.'), false) },
  ALIGNMENT_HELP,
)

export type RequestedAlignment = Resolved<typeof alignmentGroup>

export const ALIGNMENT_OPTIONS = Object.keys(alignmentGroup.properties).map((name) => `alignment.${name}`)

/** Finds at submission what needs no look at the reads. */
export function checkAlignment({ aligner, spliced }: RequestedAlignment): void {
  if (aligner === 'bowtie2' && spliced)
    throw conflict('alignment.spliced', 'bowtie2 cannot align across introns. Leave out alignment.aligner.')
}

export function alignmentInForce(
  { aligner, reads, adapters, umi }: RequestedAlignment,
  spliced: boolean,
): AlignmentOptions {
  return { aligner, reads, spliced, adapters, umi }
}

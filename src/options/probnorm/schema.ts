import { TABLE_FORMATS } from '../../core/files.js'
import { type TArray, type TString, type TUnion, Type } from '../../core/typebox.js'
import { alignmentGroup, mateFiles } from '../alignment.js'
import { alignmentFile, indexFile, readFilterFields } from '../counting-schema.js'
import { alias, figuresOption, group, type Resolved, withDefault, withDefaults } from '../defaults.js'
import {
  choice,
  fileId,
  flag,
  integer,
  list,
  nullable,
  number,
  optional,
  ranges,
  requestSchema,
  strictObject,
} from '../fields.js'
import { READ_START_DEFAULTS } from '../presets.js'
import { umiField } from '../prepared-counting.js'

const regionsIndex: TString = {
  ...indexFile,
  description: "The BAM file's index. With `regions`, only their blocks are read; without, it is not needed.",
}

const sampleEntry = Type.Union([
  alignmentFile,
  strictObject({ file: alignmentFile, index: optional(regionsIndex) }),
  mateFiles,
])

function sampleFiles(sample: string): TUnion<[TArray<typeof sampleEntry>, typeof alignmentFile]> {
  const description = `The ${sample} sample's alignments to transcripts: a file, or a list of files that are summed.`
  return Type.Union([list(sampleEntry, description), alignmentFile], { description })
}

// Each record counts by itself and without its bases, so there are no filters by mate, strand or edits.
const { maxEdits, mates, library, strand, regions, ...recordFilterFields } = readFilterFields

export const RECORD_FILTERS = Object.keys(recordFilterFields)

const minDepth = integer('How many records must span a usable position, in both samples of alignments.')

export const probnormSchema = requestSchema({
  counts: optional(
    fileId(
      TABLE_FORMATS,
      'A table of transcript, position, control stops and treated stops, in place of alignments.',
    ),
  ),
  treated: optional(sampleFiles('treated')),
  untreated: optional(sampleFiles('control')),
  reference: optional(fileId(['fasta'], 'The FASTA, needed only to decode CRAM or to align FASTQ.')),
  alignment: alignmentGroup,
  maxPValue: withDefault(number('Leave out rows with a larger p-value.', { minimum: 0, maximum: 1 }), 1),
  minUsablePercent: withDefault(
    integer('Omit a transcript unless this percentage of it has stops in both samples.', { maximum: 100 }),
    20,
  ),
  minDepth: withDefault(minDepth, 0),
  minCoverage: alias('minDepth', minDepth),
  transcripts: withDefault(
    nullable(
      list(Type.String({ minLength: 1, maxLength: 1024 }), 'The transcripts to normalise; null is all.', {
        maxItems: 100_000,
      }),
    ),
    null,
  ),
  regions: withDefault(ranges('Fit and report only these transcripts or ranges. An empty list is all.'), []),
  mask: withDefault(ranges('Ranges that are left out of the fit, and get no value.'), []),
  shift: withDefault(
    flag('Report a stop at the nucleotide before the read start, which is the modified one.'),
    true,
  ),
  constraints: withDefault(flag('Write a SHAPE constraint file for each transcript.'), false),
  exportCounts: withDefault(
    choice(
      ['none', 'usable', 'all'],
      'Which positions of the alignments to write to `counts.tsv`, a table that `counts` takes.',
    ),
    'none',
  ),
  counting: group(
    { ...withDefaults(recordFilterFields, READ_START_DEFAULTS), ...umiField },
    'Which records of the alignments count.',
  ),
  figures: figuresOption(true),
})

export type ProbnormRequest = Resolved<typeof probnormSchema>

/** The options that apply once the stops are counted. */
export type FitOptions = Pick<
  ProbnormRequest,
  | 'maxPValue'
  | 'minUsablePercent'
  | 'minDepth'
  | 'transcripts'
  | 'regions'
  | 'mask'
  | 'shift'
  | 'constraints'
  | 'exportCounts'
  | 'figures'
>

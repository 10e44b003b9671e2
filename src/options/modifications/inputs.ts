// The options that `detect` and `train` both take: transcripts, and their counts from alignments or from tables.
import { InputError } from '../../core/errors.js'
import { TABLE_FORMATS } from '../../core/files.js'
import type { Range } from '../../core/references.js'
import { type TObject, Type } from '../../core/typebox.js'
import { annotationFile } from '../annotation.js'
import { quote } from '../../core/wording.js'
import type { BaseFilters, ReadFilters } from '../../counting/options.js'
import { withReleasedNames } from '../aliases.js'
import { alignmentGroup, mateFiles } from '../alignment.js'
import { conflict } from '../conflicts.js'
import { checkReadFilters } from '../counting.js'
import { alignmentFile, baseFilterFields, readFilterFields } from '../counting-schema.js'
import { alias, type Defaulted, group, type Resolved, withDefault, withDefaults } from '../defaults.js'
import {
  fileId,
  flag,
  integer,
  list,
  nullable,
  optional,
  ranges,
  referenceFile,
  strictObject,
} from '../fields.js'
import { MODIFICATION_DEFAULTS } from '../presets.js'
import { pathsIn, type RequestChecks } from '../resolve.js'
import { primerFileField, umiField } from '../prepared-counting.js'

export const nameText = Type.String({ minLength: 1, maxLength: 1024 })
export const SITE_FORMATS = [...TABLE_FORMATS, 'gff'] as const

export function modifiableBases(description: string): ReturnType<typeof Type.String> {
  return Type.String({ pattern: '^[ACGTUacgtu]{1,5}$', description })
}

const index = fileId(
  ['bai', 'csi'],
  "The BAM file's index. With `chromosomes`, `transcripts` or `regions`, only their chromosomes are read; without, it is not needed.",
)
const replicate = Type.Union([
  alignmentFile,
  strictObject({ file: alignmentFile, index: optional(index) }),
  mateFiles,
])
const untreated = list(replicate, 'Alignments of the untreated control. Default: none.', {
  minItems: 0,
  maxItems: 100,
})
const countsTable = fileId(TABLE_FORMATS, 'A table of counts.')

export const inputFields = {
  reference: referenceFile,
  annotation: optional(annotationFile('Default: each FASTA record is a transcript on the plus strand.')),
  samples: optional(
    list(
      strictObject({
        name: Type.String({ minLength: 1, maxLength: 200, description: 'Unique among the samples.' }),
        treated: list(
          replicate,
          'Alignments, a file for each replicate. FASTQ files of one replicate go together.',
          { maxItems: 100 },
        ),
        untreated: optional(untreated),
        control: alias('untreated', untreated),
      }),
      'The alignments of each sample. Give this or `counts`.',
      { maxItems: 200 },
    ),
  ),
  alignment: alignmentGroup,
  counts: optional(
    Type.Union([countsTable, list(countsTable, 'Tables to join.', { maxItems: 200 })], {
      description: "In place of `samples`: a table such as `detect`'s counts.csv, or several to join.",
    }),
  ),
  ...primerFileField,
  chromosomes: withDefault(
    nullable(list(nameText, 'Keep only the transcripts on these; null is all.')),
    null,
  ),
  transcripts: withDefault(
    nullable(list(nameText, 'Keep only these transcripts; null is all.', { maxItems: 100_000 })),
    null,
  ),
  regions: withDefault(
    ranges(
      'Keep only the transcripts that reach into these ranges of the FASTA, and mask the rest of each. An empty list is all.',
    ),
    [],
  ),
  mask: withDefault(
    ranges('Ranges of the FASTA that get no score or call and are not trained on, on either strand.'),
    [],
  ),
}

// There is no `counting.regions`. A transcript is counted whole, since some data types divide by its total.
const { regions: _, ...wholeTranscriptFilterFields } = readFilterFields
const filterFields = {
  ...wholeTranscriptFilterFields,
  ...baseFilterFields,
  ignoreReadLengthEnds: flag(
    'Count no end where an unpaired read of the full read length stops, since its fragment may go on. The length is found in each file.',
  ),
}
const FILTER_NAMES = Object.keys(filterFields)

export type TranscriptFilters = Omit<ReadFilters, 'regions'> &
  BaseFilters & { ignoreReadLengthEnds: boolean; umi?: string | null }

export const TRANSCRIPT_FILTER_DEFAULTS: TranscriptFilters = {
  ...MODIFICATION_DEFAULTS,
  ignoreReadLengthEnds: false,
}

type CountingFields = { [Name in keyof typeof filterFields]: Defaulted<(typeof filterFields)[Name]> }

/** `alternatives` are the defaults that some detectors have of their own. */
export function countingGroup(
  alternatives: Partial<TranscriptFilters>[] = [],
): Defaulted<TObject<CountingFields & typeof umiField>> {
  const defaults = [{}, ...alternatives].map((own) => ({ ...TRANSCRIPT_FILTER_DEFAULTS, ...own }))
  return group(
    { ...withDefaults(filterFields, ...defaults), ...umiField },
    'Which reads and bases count along the transcripts (docs/methods/modifications.md).',
  )
}

/** The filters that were released in `settings`, with their names there. */
export const RELEASED_FILTER_NAMES = {
  minMapq: 'minQuality',
  minLength: 'minLength',
  maxLength: 'maxLength',
  minBaseQuality: 'minBaseQuality',
  library: 'library',
} as const

/** What the `settings` of both job types have. */
export const inputSettingFields = {
  minQuality: alias('/counting.minMapq', filterFields.minMapq),
  minLength: alias('/counting.minLength', filterFields.minLength),
  maxLength: alias('/counting.maxLength', filterFields.maxLength),
  minBaseQuality: alias('/counting.minBaseQuality', filterFields.minBaseQuality),
  library: alias('/counting.library', filterFields.library),
  maxDepth: withDefault(
    nullable(integer("Thins each position's pileup evenly to this depth; null is no limit.", { minimum: 1 })),
    null,
  ),
}

export type InputRequest = Resolved<TObject<typeof inputFields>> & {
  counting: TranscriptFilters
  settings: { maxDepth: number | null }
}

export interface InputOptions {
  chromosomes: string[] | null
  transcripts: string[] | null
  regions: Range[]
  mask: Range[]
  /** Null with tables. */
  counting: TranscriptFilters | null
  maxDepth: number | null
}

function refuseRepeatedNames(samples: readonly { name: string }[]): void {
  const repeated = samples.find(({ name }, i) => samples.findIndex((other) => other.name === name) < i)
  if (!repeated) return
  throw new InputError('DUPLICATE_NAME', {
    message: `Two samples are named ${quote(repeated.name)}. List a sample's replicates together under one name.`,
    details: { field: 'samples', name: repeated.name },
  })
}

export function checkedInputOptions(request: RequestChecks, options: InputRequest): InputOptions {
  const { samples, counts, counting, chromosomes, transcripts, regions, mask } = options
  if (samples && counts) throw conflict('counts', '"counts" takes the place of "samples". Give one of them.')
  if (samples) {
    checkReadFilters({ ...counting, regions: [] })
    refuseRepeatedNames(samples)
  } else if (counts) {
    request.refuseGiven(
      pathsIn('counting', FILTER_NAMES),
      'on a table of counts, whose reads were already chosen',
    )
  } else {
    throw new InputError('REQUEST_INVALID', {
      message: 'Give "samples", with alignments, or "counts", a table of counts.',
      details: { fields: ['samples'] },
    })
  }
  const { maxDepth } = options.settings
  return { chromosomes, transcripts, regions, mask, counting: samples ? counting : null, maxDepth }
}

/** These options' part of `summary.options`. `settings` are the job type's own. */
export function inputOptionsInForce(options: InputOptions, settings: object): Record<string, unknown> {
  const { chromosomes, transcripts, regions, mask, counting, maxDepth } = options
  const releasedPaths = Object.entries(RELEASED_FILTER_NAMES).map(([name, released]) => [
    `counting.${name}`,
    `settings.${released}`,
  ])
  return withReleasedNames(
    {
      chromosomes,
      transcripts,
      regions,
      mask,
      ...(counting && { counting }),
      settings: { maxDepth, ...settings },
    },
    Object.fromEntries(releasedPaths),
  )
}

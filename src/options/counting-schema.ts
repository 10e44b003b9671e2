import { type TArray, type TInteger, Type } from '../core/typebox.js'
import { ALIGNMENT_FORMATS } from '../core/files.js'
import { mateFiles } from './alignment.js'
import {
  baseLetters,
  choice,
  fileId,
  flag,
  integer,
  list,
  nullable,
  number,
  optional,
  ranges,
  referenceName,
  strictObject,
} from './fields.js'
import {
  alias,
  group,
  optionalGroup,
  type Resolved,
  shorthand,
  withDefault,
  withDefaults,
  withVaryingDefault,
} from './defaults.js'
import { COUNTING_PRESETS, PRESET_NAMES } from './presets.js'
import { umiField } from './prepared-counting.js'

export const presetSchema = choice(
  PRESET_NAMES,
  'A set of option values, which explicit options override. `shape-map` and `dms-map` are for ' +
    "mutational profiling, `rt-stop` for stops, and `cmuts` has that tool's defaults.",
)

/** For a job type that can diagnose its reads. */
export const presetOrAutoSchema = choice(
  [...PRESET_NAMES, 'auto'],
  `${presetSchema.description} \`auto\` takes the preset, the strand and the primers from the reads.`,
)

export const alignmentFile = fileId(
  [...ALIGNMENT_FORMATS, 'fastq'],
  'A BAM, SAM or CRAM file, in any order, or a FASTQ file, which is aligned first.',
)

export const indexFile = fileId(
  ['bai', 'csi'],
  "The BAM file's index. With counting.regions, only their blocks are read; without, it is not needed.",
)

/** A file of alignments, alone or with its index, or FASTQ. */
export const alignmentInput = Type.Union([
  alignmentFile,
  strictObject({ file: alignmentFile, index: optional(indexFile) }),
  mateFiles,
])

const site = (description: string): TArray<TInteger> =>
  list(integer('1-based.', { minimum: 1 }), description, { minItems: 2, maxItems: 2 })

export const readFilterFields = {
  minMapq: integer('The least mapping quality. 255, which STAR gives to unique reads, always passes.', {
    maximum: 255,
  }),
  minLength: integer('The shortest read, soft clips included.'),
  maxLength: nullable(integer('The longest read, soft clips included; null is no limit.', { minimum: 1 })),
  maxEdits: nullable(integer('The most mismatched, inserted and deleted bases in a read; null is no limit.')),
  secondary: flag('Count secondary alignments.'),
  supplementary: flag('Count supplementary alignments.'),
  duplicates: flag('Count records marked as duplicates.'),
  qcFailed: flag('Count records that failed quality control.'),
  orientation: choice(['both', 'forward', 'reverse'], 'Keep only records aligned this way.'),
  downsample: nullable(
    integer(
      'Keep this many fragments per reference, those with the lowest hashes of their names; null keeps all.',
      {
        minimum: 1,
        maximum: 20_000_000,
      },
    ),
  ),
  mates: choice(
    ['merge', 'separate'],
    '`merge` makes a pair one observation; `separate` counts each mate as a read.',
  ),
  library: choice(
    ['unstranded', 'forward', 'reverse'],
    "`forward`: read 1 has the RNA's sense. `reverse`: read 2 has. `unstranded` puts everything on `+`.",
  ),
  strand: choice(['both', '+', '-'], 'Keep only fragments of RNA from this strand.'),
  regions: ranges('Count only these references or ranges. An empty list is all.'),
}

export const regionsShorthand = shorthand('counting.regions', readFilterFields.regions)

export const baseFilterFields = {
  minBaseQuality: integer('The least Phred quality of a base that is believed.', { maximum: 93 }),
  randomPrimerLength: integer(
    "For random primers of n bases, drop the n + 1 bases at each fragment's 3' end; 0 drops none.",
    {
      maximum: 1000,
    },
  ),
  primers: list(
    strictObject({
      reference: referenceName,
      forward: nullable(
        site("The forward primer's [start, end] on the reference; null if the left end has none."),
      ),
      reverse: nullable(
        site("The reverse primer's [start, end] on the reference; null if the right end has none."),
      ),
    }),
    'Amplicon primer sites. A fragment that begins or ends in one loses its bases there.',
    { minItems: 0, maxItems: 100_000 },
  ),
}

export const mutationKindFields = {
  mismatches: flag('Mismatches are mutations.'),
  insertions: flag('Insertions are mutations.'),
  deletions: flag('Deletions are mutations.'),
}

export const eventRuleFields = {
  qualityWindow: integer('This many neighbours on each side of a base must also reach minBaseQuality.', {
    maximum: 1000,
  }),
  maxIndelLength: integer('Longer insertions and deletions are not events.'),
  collapse: integer("A change fewer than this many bases 5' of an event is part of it.", {
    maximum: 1_000_000,
  }),
  ignoreBases: baseLetters(
    'Reference bases, such as `GU`, at which mismatches and deletions are not counted.',
  ),
  filterMatches: flag('Apply the base quality filter to matches.'),
  filterInsertions: flag('Apply the base quality filter to insertions.'),
  filterDeletions: flag('Apply the base quality filter to deletions.'),
  deletionSpread: choice(
    ['informed', 'uniform', 'none', 'aligner'],
    "Where a deletion goes that could lie in several places. `informed`: shared by the file's mismatch rates. " +
      "`uniform`: shared evenly. `none`: at the 3'-most place. `aligner`: at its 3' base as aligned.",
  ),
}

export const pcrBiasWeightsSchema = strictObject(
  {
    weightIncrease: withDefault(number('How strongly depths are raised.', { minimum: 0, maximum: 100 }), 1),
    weightDecrease: withDefault(
      number('How strongly depths are lowered.', { minimum: 0, maximum: 100 }),
      0.5,
    ),
  },
  'Turns the correction on, with these weights.',
)

export const countingFields = {
  ...readFilterFields,
  ...baseFilterFields,
  ...mutationKindFields,
  ...eventRuleFields,
  pcrBiasCorrection: Type.Union([Type.Boolean(), pcrBiasWeightsSchema], {
    description: "For a pileup: ModTector's heuristic, which rescales the effective depth.",
  }),
}

export const COUNTING_HELP =
  'Which reads and bases count, and how changes become events (docs/methods/counting.md).'

/** For a job type that has presets. */
export const countingSchema = group(
  { ...withDefaults(countingFields, ...Object.values(COUNTING_PRESETS)), ...umiField },
  COUNTING_HELP,
)

export type ResolvedCounting = Resolved<typeof countingSchema>

const pairCountingFields = {
  regions: withDefault(
    ranges('Pair only the positions in these references or ranges. An empty list is all.'),
    [],
  ),
  maxDistance: withDefault(
    nullable(integer('Pair only positions at most this far apart; null is no limit.', { minimum: 1 })),
    null,
  ),
  uncalledBases: withVaryingDefault(
    choice(
      ['unobserved', 'unmodified'],
      'What a poor base is, and one where collapsing would have hidden an event.',
    ),
  ),
}

export const pairCountingSchema = optionalGroup(
  pairCountingFields,
  'Given, even empty, it turns on pair counts.',
)

const alpha = number('The family-wise error rate for correlations; 1 keeps all.', {
  exclusiveMinimum: 0,
  maximum: 1,
})

export const pairwiseFields = {
  ...pairCountingFields,
  alpha: withDefault(alpha, 0.05),
  significance: alias('alpha', alpha),
  test: withVaryingDefault(choice(['exact', 'student'], 'The test that filters the correlation matrix.')),
  minDistance: withDefault(
    integer('Nearer pairs are counted, but not listed as significant.', { minimum: 1 }),
    7,
  ),
  ring: withDefault(flag("Also run RING-MaP's test."), false),
}

export const pairwiseGroup = optionalGroup(
  pairwiseFields,
  'Given, even empty, it turns on correlations between positions.',
)

import { Type } from '../../core/typebox.js'
import { alignmentGroup } from '../alignment.js'
import { transcriptAnnotation } from '../annotation.js'
import { alignmentInput, COUNTING_HELP, countingFields, presetOrAutoSchema } from '../counting-schema.js'
import {
  alias,
  figuresOption,
  group,
  shorthand,
  withDefault,
  withDefaults,
  withVaryingDefault,
} from '../defaults.js'
import {
  baseLetters,
  choice,
  flag,
  integer,
  list,
  nullable,
  number,
  optional,
  ranges,
  referenceFile,
  requestSchema,
  strictObject,
} from '../fields.js'
import {
  COUNTING_PRESETS,
  DEFAULT_PRESET,
  PILEUP_DEFAULTS,
  type Preset,
  PRESETS,
  presetTable,
} from '../presets.js'
import { formatList, PROFILE_FORMAT_TABLE, profileInput } from '../reactivity/profile-files.js'
import {
  normalizationSchema,
  reactivitySchema,
  selectionFields,
  WINDOW_DEFAULTS,
} from '../reactivity/schema.js'
import type { CountingOptions } from '../../counting/options.js'
import { primerFileField, umiField } from '../prepared-counting.js'

const share = { minimum: 0, maximum: 1 }
const correlation = { minimum: -1, maximum: 1 }

export const mixtureSchema = group(
  {
    maxStructures: withDefault(integer('The most structures to try.', { minimum: 2, maximum: 5 }), 5),
    bases: withVaryingDefault(
      Type.String({ ...baseLetters("The RNA's bases that the probe reads."), minLength: 1 }),
    ),
    maskLowercase: withVaryingDefault(flag('Leave out positions that the FASTA has in lower case.')),
    maxBackground: withDefault(
      number('Leave out positions whose untreated rate is above this.', share),
      0.02,
    ),
    maxReads: withDefault(integer('Fit at most this many reads of each region.', { minimum: 1000 }), 500_000),
    seed: withDefault(integer('Decides the random starts.'), 1),
  },
  'Options of the method `mixture`.',
)

const window = integer('Positions in a window.', { minimum: 1, maximum: 10_000 })

export const duetSchema = group(
  {
    epsilon: withDefault(number("DBSCAN's radius, in standard deviations.", { exclusiveMinimum: 0 }), 0.75),
    minSamples: withDefault(integer('Reads within that radius of a core read.', { minimum: 1 }), 5),
    window: withDefault(window, 100),
    windowSize: alias('window', window),
    windowStep: withDefault(integer('A window starts every this many positions.', { minimum: 1 }), 50),
    minReactivityCorrelation: withDefault(
      number('Clusters merge only if their supports correlate this well.', correlation),
      0.6,
    ),
    minSharedFraction: withDefault(
      number("To merge, the share of the smaller cluster's positions that both have.", share),
      0.3,
    ),
    minMaxFraction: withDefault(number('The same for the larger cluster.', share), 0.2),
    maxSignalPositionsForMerge: withDefault(
      integer('A group with no more reactive positions than this may join a larger one.'),
      10,
    ),
    minSmallEnsembleCorrelation: withDefault(
      number('The correlation that it needs to join.', correlation),
      0.5,
    ),
  },
  'Options of the method `duet`.',
)

const profileFields = reactivitySchema.properties

/** The part of a profile job's `reactivity` that Duet's summary lists. */
const duetReactivity = strictObject(
  {
    method: withDefault(
      choice(['subtract'], 'The untreated rate is subtracted from the treated one.'),
      'subtract',
    ),
    insertions: profileFields.insertions,
    deletions: profileFields.deletions,
    depthIncludesDeletions: profileFields.depthIncludesDeletions,
    coverageThreshold: profileFields.coverageThreshold,
    blank5p: profileFields.blank5p,
    blank3p: profileFields.blank3p,
    maskLowercase: profileFields.maskLowercase,
    bases: profileFields.bases,
    maxBackground: profileFields.maxBackground,
    minDepth: shorthand('/minDepth', selectionFields.minDepth),
    mask: shorthand('/mask', selectionFields.mask),
  },
  'Which positions get a reactivity, as in a profile job.',
)

const deprecatedProfile = profileInput('The earlier name of `profile`.')
deprecatedProfile.deprecated = true

// `reactivity` was released as the input file, and in the summary as these options. So it takes both, and cannot be an alias.
const reactivity = Type.Union([deprecatedProfile, duetReactivity], {
  description:
    'For `duet` without a `profile`, the options of the one that is computed. As a file, it is the earlier name of `profile`.',
})

function presetDefaults(preset: Preset, counting: CountingOptions = preset.counting): object {
  const { minDepth, ...others } = preset.reactivity
  return {
    minDepth,
    // One read cannot share a deletion between several places.
    counting: { ...counting, deletionSpread: 'aligner' },
    reactivity: others,
    normalization: preset.normalization,
    mixture: { bases: others.bases, maskLowercase: others.maskLowercase },
  }
}

export const ensembleSchema = requestSchema(
  {
    reference: referenceFile,
    annotation: transcriptAnnotation,
    treated: list(alignmentInput, 'The probed sample. The reads of several files are pooled.'),
    untreated: optional(list(alignmentInput, 'The control, which gives the background.')),
    alignment: alignmentGroup,
    method: withDefault(
      choice(
        ['mixture', 'duet'],
        "`mixture` finds structures and their shares by where reads are mutated. `duet` is ModTector's " +
          'clustering by how many stops and mutations they have, which is not evidence of structures.',
      ),
      'mixture',
    ),
    regions: withDefault(
      ranges(
        'Where to look. In a mixture each range is fitted by itself. An empty list, or a range with no start or end, ' +
          "takes the reference's well-covered stretches, in windows if reads do not span them.",
      ),
      [],
    ),
    mask: withDefault(ranges('Ranges whose positions are left out, on either strand.'), []),
    maskVariants: withDefault(
      flag(
        'Also leave out the positions where the RNA differs from the FASTA, as `diagnosis.variants` lists.',
      ),
      false,
    ),
    minDepth: withVaryingDefault(
      integer(
        'A position needs this depth in every sample to get a reactivity. A mixture also needs 1,000 treated calls there.',
      ),
    ),
    preset: withVaryingDefault(nullable(presetOrAutoSchema)),
    ...primerFileField,
    counting: group(
      { ...withDefaults(countingFields, ...Object.values(COUNTING_PRESETS), PILEUP_DEFAULTS), ...umiField },
      COUNTING_HELP,
    ),
    profile: optional(
      profileInput('For `duet`, a normalised profile of the sample. Without it, one is computed.'),
    ),
    reactivity: withDefault(reactivity, {}),
    normalization: normalizationSchema,
    mixture: mixtureSchema,
    duet: duetSchema,
    formats: formatList(PROFILE_FORMAT_TABLE),
    figures: figuresOption(true),
  },
  {
    method: { mixture: { preset: DEFAULT_PRESET }, duet: { preset: null } },
    preset: { ...presetTable(presetDefaults), null: presetDefaults(PRESETS['rt-stop'], PILEUP_DEFAULTS) },
    ...WINDOW_DEFAULTS,
  },
)

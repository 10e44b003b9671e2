import { type Static, Type } from '../../core/typebox.js'
import { DUET_DEFAULTS as DUET } from '../../analysis/ensembles/duet/options.js'
import {
  baseLetters,
  choice,
  figuresFlag,
  flag,
  integer,
  list,
  number,
  optional,
  optionGroup,
  ranges,
  referenceFile,
  requestSchema,
} from '../fields.js'
import { alignmentInput, countingSchema, presetSchema } from '../counting-schema.js'
import { formatList, PROFILE_FORMAT_TABLE, profileInput } from '../reactivity/profile-files.js'
import { normalizationSchema } from '../reactivity/schema.js'

export const MIXTURE_DEFAULTS = { maxStructures: 5, maxBackground: 0.02, maxReads: 500_000, seed: 1 }

export const mixtureSchema = optionGroup(
  {
    maxStructures: integer('The most structures to try. Default: 5.', { minimum: 2, maximum: 5 }),
    bases: Type.String({
      ...baseLetters("The RNA's bases that the probe reads. Default: ACGT, but AC in the dms-map preset."),
      minLength: 1,
    }),
    maskLowercase: flag("Leave out positions that the FASTA has in lower case. Default: the preset's."),
    maxBackground: number('Leave out positions whose untreated rate is above this. Default: 0.02.', {
      minimum: 0,
      maximum: 1,
    }),
    maxReads: integer('Fit at most this many reads of each region. Default: 500,000.', { minimum: 1000 }),
    seed: integer('Decides the random starts. Default: 1.'),
  },
  'Options of the method `mixture`.',
)

const share = { minimum: 0, maximum: 1 }
const correlation = { minimum: -1, maximum: 1 }

const duetSchema = optionGroup(
  {
    epsilon: number(`DBSCAN's radius, in standard deviations. Default: ${DUET.epsilon}.`, {
      exclusiveMinimum: 0,
    }),
    minSamples: integer(`Reads within that radius of a core read. Default: ${DUET.minSamples}.`, {
      minimum: 1,
    }),
    windowSize: integer(`Positions in a window. Default: ${DUET.window}.`, {
      minimum: 1,
      maximum: 10_000,
    }),
    windowStep: integer(`A window starts every this many positions. Default: ${DUET.windowStep}.`, {
      minimum: 1,
    }),
    minReactivityCorrelation: number(
      `Clusters merge only if their supports correlate this well. Default: ${DUET.minReactivityCorrelation}.`,
      correlation,
    ),
    minSharedFraction: number(
      `To merge, the share of the smaller cluster's positions that both have. Default: ${DUET.minSharedFraction}.`,
      share,
    ),
    minMaxFraction: number(`The same for the larger cluster. Default: ${DUET.minMaxFraction}.`, share),
    maxSignalPositionsForMerge: integer(
      `A group with no more reactive positions than this may join a larger one. Default: ${DUET.maxSignalPositionsForMerge}.`,
    ),
    minSmallEnsembleCorrelation: number(
      `The correlation that it needs to. Default: ${DUET.minSmallEnsembleCorrelation}.`,
      correlation,
    ),
  },
  'Options of the method `duet`.',
)

export const ensembleSchema = requestSchema({
  reference: referenceFile,
  treated: list(alignmentInput, 'The probed sample. The reads of several files are pooled.'),
  untreated: optional(list(alignmentInput, 'The control, which gives the background. Default: none.')),
  method: optional(
    choice(
      ['mixture', 'duet'],
      "`mixture` (the default) finds structures and their shares by where reads are mutated. `duet` is ModTector's " +
        'clustering by how many stops and mutations they have, which is not evidence of structures.',
    ),
  ),
  regions: optional(
    ranges(
      'Where to look. In a mixture each range is fitted by itself. Default, and for a range with no start or end: ' +
        "the reference's well-covered stretches, in windows if reads do not span them.",
    ),
  ),
  preset: optional(presetSchema),
  counting: optional(countingSchema),
  reactivity: optional(
    profileInput('For `duet`, a normalised profile of the sample. Default: one is computed.'),
  ),
  normalization: optional(normalizationSchema),
  mixture: optional(mixtureSchema),
  duet: optional(duetSchema),
  formats: optional(formatList(PROFILE_FORMAT_TABLE)),
  figures: figuresFlag,
})

export type EnsembleRequest = Static<typeof ensembleSchema>

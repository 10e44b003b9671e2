import { REACTIVITY_METHODS } from '../../analysis/reactivity/methods.js'
import { NORMALIZERS } from '../../analysis/reactivity/normalizers.js'
import { K_METHODS, type SelectionOptions } from '../../analysis/reactivity/options.js'
import { type TNull, type TNumber, type TOptional, type TUnion, Type } from '../../core/typebox.js'
import {
  alias,
  group,
  type Resolved,
  shorthand,
  withDefault,
  withDefaults,
  withVaryingDefault,
} from '../defaults.js'
import {
  baseLetters,
  choice,
  type DefaultsBy,
  flag,
  integer,
  nullable,
  number,
  optional,
  ranges,
  referenceName,
} from '../fields.js'
import { PRESETS } from '../presets.js'

/** A choice among the entries of a table, each described by its summary. */
export function tableChoice<Name extends string>(
  table: Record<Name, { summary: string }>,
  ending = '',
): ReturnType<typeof choice<Name>> {
  const entries = Object.entries<{ summary: string }>(table).map(
    ([name, { summary }]) => `\`${name}\`: ${summary}.`,
  )
  return choice(Object.keys(table) as Name[], `${entries.join(' ')} ${ending}`.trim())
}

/** The options that say which positions have a value. */
export const selectionFields = {
  minDepth: integer('A position needs this depth in every sample.'),
  coverageThreshold: number(
    'A reference has values only if this share of its positions, up to the last one covered, reach minDepth.',
    { minimum: 0, maximum: 1 },
  ),
  blank5p: integer("Positions at each RNA's 5' end that get no value."),
  blank3p: integer("Positions at each RNA's own 3' end that get no value."),
  mask: ranges('Ranges that get no value, on either strand.'),
  maskLowercase: flag('Give no value where the FASTA is in lower case, unless the whole record is.'),
  bases: Type.String({ ...baseLetters("The RNA's bases that get a value."), minLength: 1 }),
}

/** What the selection is where neither a preset nor a method says otherwise. */
export const selectionShorthands = {
  mask: shorthand('reactivity.mask', selectionFields.mask),
  minDepth: shorthand('reactivity.minDepth', selectionFields.minDepth),
}

export const KEEP_EVERY_POSITION: SelectionOptions = {
  minDepth: 0,
  coverageThreshold: 0,
  blank5p: 0,
  blank3p: 0,
  mask: [],
  maskLowercase: false,
  bases: 'ACGT',
}

const presetSelections = Object.values(PRESETS).map(({ reactivity }) => ({
  ...KEEP_EVERY_POSITION,
  ...reactivity,
}))

const kBackgroundReference = nullable(
  Type.String({
    ...referenceName,
    description:
      'kfactor: the unreactive reference, without which k is 1; with `recursive`, the one that the structures belong to.',
  }),
)

const maxScore = number('ding: the largest value.', { exclusiveMinimum: 0 })

/** The options that only one method reads. */
export const methodFields = {
  k: withDefault(
    nullable(
      number('kfactor: use this k. Null finds it by kPredictionMethod.', { minimum: 0, maximum: 1e6 }),
    ),
    null,
  ),
  kPredictionMethod: withDefault(
    choice(
      K_METHODS,
      'kfactor: find k from an unreactive reference, from the distribution of the rates, or from `structures`.',
    ),
    'background',
  ),
  kBackgroundReference: withDefault(kBackgroundReference, null),
  pseudocount: withDefault(
    number('ding: added to each count before its logarithm.', { exclusiveMinimum: 0, maximum: 1e9 }),
    1,
  ),
  maxScore: withDefault(maxScore, 10),
  minUsablePercent: withDefault(
    integer('probnorm: a reference needs stops in both samples at this percentage of its positions.', {
      maximum: 100,
    }),
    20,
  ),
  maxPValue: withDefault(
    number('probnorm: a position with a larger p-value has no value.', { minimum: 0, maximum: 1 }),
    1,
  ),
}

/** For a request whose presets give `reactivity`. */
export const reactivitySchema = group(
  {
    method: withDefault(tableChoice(REACTIVITY_METHODS), 'subtract'),
    insertions: withDefault(flag('Counted insertions are part of the mutation rate.'), true),
    deletions: withDefault(flag('Counted deletions are part of the mutation rate.'), true),
    depthIncludesDeletions: withVaryingDefault(flag('A deletion counts towards depth.')),
    ...withDefaults(selectionFields, ...presetSelections),
    maxBackground: withVaryingDefault(
      nullable(
        number(
          'A position whose untreated mutation rate is this or more, as at a variant, has no value in either signal. Null is no limit.',
          { exclusiveMinimum: 0, maximum: 1 },
        ),
      ),
    ),
    maskVariants: withDefault(
      flag('Give no value where the RNA differs from the FASTA, as `diagnosis.variants` lists.'),
      false,
    ),
    ...methodFields,
    kBackgroundGeneId: alias('kBackgroundReference', kBackgroundReference),
    maxscore: alias('maxScore', maxScore),
  },
  'How counts become raw reactivities.',
)

const FACTOR_BOUNDS = { minimum: 1e-12, maximum: 1e12 }
const FACTOR_HELP =
  "Divide by this, in place of a method: one number, or one for each base, as a summary's `baseFactors` gives them."

const baseFactor = (base: string): TOptional<TUnion<[TNumber, TNull]>> =>
  optional(nullable(number(`The factor of ${base}. Without one, that base has no values.`, FACTOR_BOUNDS)))

const baseFactorsSchema = Type.Object(
  {
    A: baseFactor('A'),
    C: baseFactor('C'),
    G: baseFactor('G'),
    U: baseFactor('U'),
    T: baseFactor('T, which is U'),
  },
  { additionalProperties: false, minProperties: 1, description: "A factor for each of the RNA's bases." },
)

const windowStep = integer("A window starts every this many positions; 0 is the window's length.")

export const normalizationFields = {
  method: withVaryingDefault(tableChoice(NORMALIZERS, 'With a `factor` it is raw.')),
  scope: optional(
    choice(
      ['pooled', 'reference'],
      'One factor for all, or one per reference and strand. Default: reference for percentile28, boxplot, winsor90 and windows, else pooled.',
    ),
  ),
  factor: withDefault(
    Type.Union([number(FACTOR_HELP, FACTOR_BOUNDS), Type.Null(), baseFactorsSchema], {
      description: FACTOR_HELP,
    }),
    null,
  ),
  minReads: withDefault(
    integer('ubr: only references whose peak depth is above this inform the factor.'),
    500,
  ),
  window: withVaryingDefault(integer('Normalise in windows of this many positions; 0 is none.')),
  windowStep: withDefault(windowStep, 0),
  windowOffset: alias('windowStep', windowStep),
  dynamic: withDefault(flag('Windows count only the positions whose base is in reactivity.bases.'), false),
  clipLow: withDefault(
    nullable(number('Raise lower values to this, after scaling; null is no limit.')),
    null,
  ),
  clipHigh: withDefault(
    nullable(number('Lower higher values to this, after scaling; null is no limit.')),
    null,
  ),
  linear: withDefault(
    flag("Last of all, map values to 0–1 by Zarringhalam's piecewise line. Errors are lost."),
    false,
  ),
  negatives: withDefault(
    choice(['zero', 'shift'], 'With linear: set negative values to 0, or shift all values up.'),
    'zero',
  ),
}

/** A request with this group must have `WINDOW_DEFAULTS` in its `DefaultsBy`, and presets that give `normalization`. */
export const normalizationSchema = group(normalizationFields, 'How reactivities are scaled.')

export type ResolvedNormalization = Resolved<typeof normalizationSchema>

export const WINDOW_DEFAULTS: DefaultsBy = {
  'normalization.dynamic': {
    false: { normalization: { window: 0 } },
    true: { normalization: { window: 50 } },
  },
}

const scaledMethods = Object.entries(REACTIVITY_METHODS).filter(([, method]) => method.isScaled)

/** For the `DefaultsBy` of a request with both groups, after its presets. */
export const PROFILE_DEFAULTS: DefaultsBy = {
  'reactivity.method': Object.fromEntries(
    scaledMethods.map(([name]) => [name, { normalization: { method: 'raw' } }]),
  ),
  ...WINDOW_DEFAULTS,
}

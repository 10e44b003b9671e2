import { type TNull, type TNumber, type TOptional, type TUnion, Type } from '../../core/typebox.js'
import { REACTIVITY_METHODS } from '../../analysis/reactivity/methods.js'
import { NORMALIZERS } from '../../analysis/reactivity/normalizers.js'
import { K_METHODS } from '../../analysis/reactivity/options.js'
import {
  baseLetters,
  choice,
  flag,
  integer,
  nullable,
  number,
  optional,
  optionGroup,
  ranges,
  referenceName,
} from '../fields.js'

/** A choice among the entries of a table, each described by its summary. */
export function tableChoice<Name extends string>(
  table: Record<Name, { summary: string }>,
  ending: string,
): ReturnType<typeof choice<Name>> {
  const entries = Object.entries<{ summary: string }>(table).map(
    ([name, { summary }]) => `\`${name}\`: ${summary}.`,
  )
  return choice(Object.keys(table) as Name[], `${entries.join(' ')} ${ending}`.trim())
}

/** The options that say which positions have a value. */
const selectionFields = {
  minDepth: integer(
    "A position needs this depth in every sample. Default: the preset's; in a normalize job, 50 for percentile28, boxplot and winsor90, else 0.",
  ),
  coverageThreshold: number(
    'A reference has values only if this share of its positions, up to the last one covered, reach minDepth. ' +
      'Default: 0; in a normalize job, 0.2 for percentile28, boxplot and winsor90.',
    { minimum: 0, maximum: 1 },
  ),
  blank5p: integer("Positions at each RNA's 5' end that get no value. Default: 0."),
  blank3p: integer("Positions at each RNA's own 3' end that get no value. Default: 0."),
  mask: ranges('Ranges that get no value, on either strand. Default: none.'),
  maskLowercase: flag(
    'Give no value where the FASTA is in lower case, unless the whole record is. Default: false, but true in the shape-map and dms-map presets.',
  ),
  bases: Type.String({
    ...baseLetters("The RNA's bases that get a value. Default: ACGT, but AC in the dms-map preset."),
    minLength: 1,
  }),
}

export const selectionSchema = optionGroup(selectionFields, 'Which positions keep their value.')

export const reactivitySchema = optionGroup(
  {
    method: tableChoice(REACTIVITY_METHODS, 'Default: subtract.'),
    insertions: flag('Counted insertions are part of the mutation rate. Default: true.'),
    deletions: flag('Counted deletions are part of the mutation rate. Default: true.'),
    depthIncludesDeletions: flag(
      'A deletion counts towards depth. Default: true, but false in the cmuts preset.',
    ),
    ...selectionFields,
    maxBackground: nullable(
      number(
        "A position whose untreated mutation rate is this or more, as at a variant, has no value in either signal. Null is no limit. Default: the preset's.",
        { exclusiveMinimum: 0, maximum: 1 },
      ),
    ),
    k: nullable(
      number('kfactor: use this k. Default: found by kPredictionMethod.', { minimum: 0, maximum: 1e6 }),
    ),
    kPredictionMethod: choice(
      K_METHODS,
      'kfactor: find k from an unreactive reference, from the distribution of the rates, or from `structures`. Default: background.',
    ),
    kBackgroundGeneId: nullable(
      Type.String({
        ...referenceName,
        description:
          'kfactor: the unreactive reference, without which k is 1; with `recursive`, the one that the structures belong to. Default: none.',
      }),
    ),
    pseudocount: number('ding: added to each count before its logarithm. Default: 1.', {
      exclusiveMinimum: 0,
      maximum: 1e9,
    }),
    maxscore: number('ding: the largest value. Default: 10.', { exclusiveMinimum: 0 }),
    minUsablePercent: integer(
      'probnorm: a reference needs stops in both samples at this percentage of its positions. Default: 20.',
      { maximum: 100 },
    ),
    maxPValue: number('probnorm: a position with a larger p-value has no value. Default: 1.', {
      minimum: 0,
      maximum: 1,
    }),
  },
  'How counts become raw reactivities.',
)

const FACTOR_BOUNDS = { minimum: 1e-12, maximum: 1e12 }
const FACTOR_HELP =
  "Divide by this, in place of a method: one number, or one for each base, as a summary's `baseFactors` gives them. Default: none."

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

export const normalizationSchema = optionGroup(
  {
    method: tableChoice(NORMALIZERS, "Default: the preset's, but raw after probnorm."),
    scope: choice(
      ['pooled', 'reference'],
      'One factor for all, or one per reference and strand. Default: reference for percentile28, boxplot, winsor90 and windows, else pooled.',
    ),
    factor: Type.Union([number(FACTOR_HELP, FACTOR_BOUNDS), Type.Null(), baseFactorsSchema], {
      description: FACTOR_HELP,
    }),
    minReads: integer('ubr: only references whose peak depth is above this inform the factor. Default: 500.'),
    window: integer(
      'Normalise in windows of this many positions; 0 is none. Default: 0, or 50 with dynamic.',
    ),
    windowOffset: integer('A window starts every this many positions. Default: 0, which is its length.'),
    dynamic: flag('Windows count only the positions whose base is in reactivity.bases. Default: false.'),
    clipLow: nullable(number('Raise lower values to this, after scaling. Default: null, no limit.')),
    clipHigh: nullable(number('Lower higher values to this, after scaling. Default: null, no limit.')),
    linear: flag(
      "Last of all, map values to 0–1 by Zarringhalam's piecewise line. Errors are lost. Default: false.",
    ),
    negatives: choice(
      ['zero', 'shift'],
      'With linear: set negative values to 0, or shift all values up. Default: zero.',
    ),
  },
  'How reactivities are scaled. A normalize job needs its `method` or `factor`.',
)

export const outputGroup = Type.String({
  pattern: '^(?!\\.+$)[^/\\u0000-\\u001f]+$',
  maxLength: 200,
  description: 'The group of reactivity.h5 that holds the datasets. Default: its root.',
})

import { BACKGROUNDS } from '../../analysis/modifications/models/labels.js'
import { TABLE_FORMATS } from '../../core/files.js'
import { MOD_NAME_PATTERN } from '../../core/modification-names.js'
import { Type } from '../../core/typebox.js'
import {
  alias,
  figuresOption,
  group,
  optionalGroup,
  shorthand,
  withDefault,
  withVaryingDefault,
} from '../defaults.js'
import { choice, fileId, integer, list, nullable, number, optional, requestSchema } from '../fields.js'
import {
  countingGroup,
  inputFields,
  inputSettingFields,
  modifiableBases,
  nameText,
  SITE_FORMATS,
} from '../modifications/inputs.js'

/** The least coverage of a call, for counts that have a coverage. */
export const DEFAULT_CALL_DEPTH = 25

const minDepth = number(
  `The least mean treated coverage of a call. Default: ${DEFAULT_CALL_DEPTH}, or 0 if the counts have no coverage.`,
  { minimum: 0 },
)
const maxBackgroundRows = integer('Train on a random choice of at most this many of them.', {
  minimum: 1,
  maximum: 1_000_000,
})

export const trainSchema = requestSchema(
  {
    ...inputFields,
    sites: fileId(
      SITE_FORMATS,
      'Known sites, as a table, BED or GFF3. Those of another modification are negatives.',
    ),
    negatives: optional(
      fileId(SITE_FORMATS, "Sites known to be unmodified, such as an earlier model's false calls."),
    ),
    mod: optional(
      Type.String({
        pattern: MOD_NAME_PATTERN,
        description: 'The modification to learn. Default: the only one in `sites`.',
      }),
    ),
    bases: optional(
      modifiableBases(
        "The letters it is found on. Default: the modification's base, or the letters at the sites.",
      ),
    ),
    algorithm: withDefault(
      choice(['forest', 'network'], 'A random forest or a small neural network.'),
      'forest',
    ),
    features: withDefault(
      list(nameText, 'Features by name, or the sets `standard` and `position`.', { maxItems: 500 }),
      ['standard'],
    ),
    flanking: withDefault(
      integer('Repeats the features for this many positions on each side.', { maximum: 25 }),
      0,
    ),
    background: withDefault(
      choice(
        BACKGROUNDS,
        'The unlisted positions of those letters to train on as negatives: all, two downstream of each site, or none.',
      ),
      'all',
    ),
    maxBackgroundRows: withDefault(maxBackgroundRows, 50_000),
    maxBackground: alias('maxBackgroundRows', maxBackgroundRows),
    negativeWeight: withVaryingDefault(
      integer(
        'How many rows each of `negatives` counts as. The default is higher if the background is all, which has them already.',
        {
          minimum: 1,
          maximum: 100,
        },
      ),
    ),
    refinement: optionalGroup(
      {
        rounds: withDefault(integer('How many times it is done.', { minimum: 1, maximum: 10 }), 1),
        minScore: withDefault(
          number('A negative with this score is a false call.', { minimum: 0, maximum: 1 }),
          0.8,
        ),
      },
      'Given, even empty, it adds the false calls on the training transcripts as negatives, and trains again.',
    ),
    forest: group(
      {
        trees: withDefault(integer('The number of trees.', { minimum: 1, maximum: 10_000 }), 500),
        featuresPerSplit: optional(
          integer(
            'The features tried at each split. Default: the square root of their number, rounded down.',
            { minimum: 1 },
          ),
        ),
        nodeSize: withDefault(integer('A node of at most this many rows is a leaf.', { minimum: 1 }), 5),
      },
      'The random forest.',
    ),
    network: group(
      {
        hiddenUnits: withDefault(integer('The units of the hidden layer.', { minimum: 1, maximum: 512 }), 32),
        epochs: withDefault(integer('Passes over the training rows.', { minimum: 1, maximum: 10_000 }), 30),
        learningRate: withDefault(number("Adam's step size.", { exclusiveMinimum: 0, maximum: 1 }), 0.003),
      },
      'The neural network.',
    ),
    seed: withDefault(integer('The same request and seed give the same model.', { maximum: 2 ** 53 - 1 }), 1),
    folds: withDefault(integer('Folds of the cross-validation.', { minimum: 2, maximum: 50 }), 5),
    groups: optional(
      fileId(TABLE_FORMATS, 'A table of `transcript` and `group`: related transcripts to keep in one fold.'),
    ),
    minPrecision: withDefault(
      nullable(
        number(
          'Choose the threshold with the best recall at this held-out precision; null chooses the one with the best F1.',
          {
            exclusiveMinimum: 0,
            maximum: 1,
          },
        ),
      ),
      null,
    ),
    minDepth: shorthand('settings.minDepth', minDepth),
    counting: countingGroup(),
    settings: group(
      { ...inputSettingFields, minDepth: optional(minDepth), minCoverage: alias('minDepth', minDepth) },
      'The depth that pileups are thinned to, and the coverage that the model asks of a call.',
    ),
    figures: figuresOption(true),
  },
  {
    background: {
      all: { negativeWeight: 5 },
      downstream: { negativeWeight: 1 },
      none: { negativeWeight: 1 },
    },
  },
)

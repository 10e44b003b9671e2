import { type Static, Type } from '../../core/typebox.js'
import { MOD_NAME_PATTERN } from '../../core/modification-names.js'
import { BACKGROUNDS } from '../../analysis/modifications/models/labels.js'
import { TABLE_FORMATS } from '../../core/files.js'
import {
  choice,
  fileId,
  flag,
  integer,
  list,
  number,
  optional,
  optionGroup,
  requestSchema,
} from '../fields.js'
import {
  inputFields,
  maxDepthField,
  nameText,
  readFilterFields,
  SITE_FORMATS,
} from '../modifications/inputs.js'

export const trainSchema = requestSchema({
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
    Type.String({
      pattern: '^[ACGTUacgtu]{1,5}$',
      description:
        "The letters it is found on. Default: the modification's base, or the letters at the sites.",
    }),
  ),
  algorithm: optional(
    choice(['forest', 'network'], 'A random forest or a small neural network. Default: forest.'),
  ),
  features: optional(
    list(nameText, 'Features by name, or the sets `standard` and `position`. Default: standard.', {
      maxItems: 500,
    }),
  ),
  flanking: optional(
    integer('Repeats the features for this many positions on each side. Default: 0.', { maximum: 25 }),
  ),
  background: optional(
    choice(
      BACKGROUNDS,
      'The unlisted positions of those letters to train on as negatives: all, two downstream of each site, or none. Default: all.',
    ),
  ),
  maxBackground: optional(
    integer('Train on a random choice of at most this many of them. Default: 50,000.', {
      minimum: 1,
      maximum: 1_000_000,
    }),
  ),
  negativeWeight: optional(
    integer(
      'How many rows each of `negatives` counts as. Default: 5 if the background is all, which has them already; else 1.',
      { minimum: 1, maximum: 100 },
    ),
  ),
  refinement: optional(
    optionGroup(
      {
        rounds: integer('Default: 1.', { minimum: 1, maximum: 10 }),
        minScore: number('A negative with this score is a false call. Default: 0.8.', {
          minimum: 0,
          maximum: 1,
        }),
      },
      'Given, even empty, it adds the false calls on the training transcripts as negatives, and trains again.',
    ),
  ),
  forest: optional(
    optionGroup(
      {
        trees: integer('Default: 500.', { minimum: 1, maximum: 10_000 }),
        featuresPerSplit: integer('Default: the square root of their number, rounded down.', { minimum: 1 }),
        nodeSize: integer('A node of at most this many rows is a leaf. Default: 5.', { minimum: 1 }),
      },
      'The random forest.',
    ),
  ),
  network: optional(
    optionGroup(
      {
        hiddenUnits: integer('Default: 32.', { minimum: 1, maximum: 512 }),
        epochs: integer('Passes over the training rows. Default: 30.', { minimum: 1, maximum: 10_000 }),
        learningRate: number("Adam's step size. Default: 0.003.", { exclusiveMinimum: 0, maximum: 1 }),
      },
      'The neural network.',
    ),
  ),
  seed: optional(
    integer('The same request and seed give the same model. Default: 1.', { maximum: 2 ** 53 - 1 }),
  ),
  folds: optional(integer('Folds of the cross-validation. Default: 5.', { minimum: 2, maximum: 50 })),
  groups: optional(
    fileId(TABLE_FORMATS, 'A table of `transcript` and `group`: related transcripts to keep in one fold.'),
  ),
  minPrecision: optional(
    number(
      'Choose the threshold with the best recall at this held-out precision. Default: the one with the best F1.',
      { exclusiveMinimum: 0, maximum: 1 },
    ),
  ),
  settings: optional(
    optionGroup(
      {
        ...readFilterFields,
        maxDepth: maxDepthField,
        minCoverage: number(
          'The least mean treated coverage of a call. Default: 25, or 0 if the counts have no coverage.',
          { minimum: 0 },
        ),
      },
      'The read filters, and the coverage that the model asks of a call.',
    ),
  ),
  figures: optional(flag('Draw the figures and `report.html`. Default: true.')),
})

export type TrainRequest = Static<typeof trainSchema>

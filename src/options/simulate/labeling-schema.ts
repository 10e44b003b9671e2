import { MUTATION_TYPES } from '../../core/conversions.js'
import { type TSchema, type TUnsafe, Type } from '../../core/typebox.js'
import { withDefault } from '../defaults.js'
import { integer, list, nullable, number, optional, strictObject } from '../fields.js'
import { fractionDesignSchema, mutationTypes } from '../labeling-design.js'

export const LABELING_LIMITS = { features: 200_000, reads: 500_000_000 }

/** These are also the rates of a type that a list by type leaves out. */
export const DEFAULT_RATES = { labeledRate: 0.05, unlabeledRate: 0.002 }

/** The released name of each option that has another now. `summary.options` uses these. */
export const RELEASED_LABELING_NAMES = {
  featureCount: 'nfeatures',
  readsPerFeature: 'readVect',
  synthesisConstants: 'ksynVect',
  decayConstants: 'kdegVect',
  logSynthesisMean: 'logksynMean',
  logSynthesisSd: 'logksynSd',
  logDecayMean: 'logkdegMean',
  logDecaySd: 'logkdegSd',
  labeledRate: 'phighs',
  unlabeledRate: 'plows',
} as const

const chance = { minimum: 0, maximum: 1 }
const alpha = { minimum: 0.001, maximum: 1e6 }
const logMean = { minimum: -100, maximum: 100 }
const logSd = { minimum: 0, maximum: 100 }
const perFeature = { maxItems: LABELING_LIMITS.features }
const constant = number('A rate constant.', { exclusiveMinimum: 0 })
const fractionRow = list(number('A fraction.', chance), 'One for each population, summing to 1.', {
  maxItems: 16,
})

function ratePerType(description: string): TUnsafe<number | Record<string, number>> {
  const rates = MUTATION_TYPES.map((type): [string, TSchema] => [
    type,
    optional(number(`For ${type}.`, chance)),
  ])
  return Type.Unsafe(
    Type.Union([number('For every type.', chance), strictObject(Object.fromEntries(rates))], { description }),
  )
}

/** The fields that only a labelling simulation takes. */
export const labelingFields = {
  featureCount: optional(
    integer('The number of features. Required for labeling.', {
      minimum: 1,
      maximum: LABELING_LIMITS.features,
    }),
  ),
  populations: withDefault(mutationTypes('The mutation type of each label.'), ['TC']),
  fractionDesign: optional(fractionDesignSchema),
  fractionsMatrix: withDefault(
    nullable(
      list(
        fractionRow,
        'The true fractions, a row for each feature; null draws them from a Dirichlet distribution.',
        perFeature,
      ),
    ),
    null,
  ),
  alphaMin: withDefault(number('The least of the Dirichlet parameters.', alpha), 3),
  alphaMax: withDefault(number('The greatest of the Dirichlet parameters.', alpha), 6),
  readsPerFeature: withDefault(
    nullable(
      list(integer('A number of reads.'), 'The reads of each feature, in place of `reads`.', perFeature),
    ),
    null,
  ),
  synthesisConstants: withDefault(
    nullable(list(constant, 'The synthesis constant of each feature; null draws them.', perFeature)),
    null,
  ),
  decayConstants: withDefault(
    nullable(
      list(
        constant,
        'The decay constant of each feature, which only sets its abundance; null draws them.',
        perFeature,
      ),
    ),
    null,
  ),
  logSynthesisMean: withDefault(
    number('The mean of ln ksyn, as in EZbakR. It scales all features alike, so no read changes.', logMean),
    2.3,
  ),
  logSynthesisSd: withDefault(number('The standard deviation of ln ksyn.', logSd), 0.7),
  logDecayMean: withDefault(
    number('The mean of ln kdeg, as in EZbakR. It scales all features alike, so no read changes.', logMean),
    -1.9,
  ),
  logDecaySd: withDefault(number('The standard deviation of ln kdeg.', logSd), 0.7),
  labeledRate: withDefault(
    ratePerType('The rate per base in labelled reads: one number, or one by type.'),
    DEFAULT_RATES.labeledRate,
  ),
  unlabeledRate: withDefault(
    ratePerType('The rate per base in unlabelled reads: one number, or one by type.'),
    DEFAULT_RATES.unlabeledRate,
  ),
  uCont: withDefault(number('The chance that a base is U.', chance), 0.25),
  aCont: withDefault(number('The chance that a base is A.', chance), 0.25),
  gCont: withDefault(number('The chance that a base is G.', chance), 0.25),
  cCont: withDefault(number('The chance that a base is C.', chance), 0.25),
  sampleName: withDefault(
    Type.String({ minLength: 1, maxLength: 200, description: 'The name of the sample.' }),
    'sampleA',
  ),
  featurePrefix: withDefault(
    Type.String({ maxLength: 200, description: 'Features are numbered after this.' }),
    'Gene',
  ),
}

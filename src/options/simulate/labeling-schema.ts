import {
  type Static,
  type TObject,
  type TPartial,
  type TSchema,
  type TUnsafe,
  Type,
} from '../../core/typebox.js'
import { MUTATION_TYPES } from '../../core/conversions.js'
import { integer, list, number, optional, strictObject } from '../fields.js'
import { fractionDesignSchema, mutationTypes } from '../labeling-design.js'

export const LABELING_LIMITS = { features: 200_000, reads: 500_000_000 }

const chance = { minimum: 0, maximum: 1 }
const alpha = { minimum: 0.001, maximum: 1e6 }
const logMean = { minimum: -100, maximum: 100 }
const logSd = { minimum: 0, maximum: 100 }
const perFeature = { maxItems: LABELING_LIMITS.features }
const constant = number('A rate constant.', { exclusiveMinimum: 0 })

function ratePerType(description: string): TUnsafe<number | Record<string, number>> {
  const rates = MUTATION_TYPES.map((type): [string, TSchema] => [
    type,
    optional(number(`For ${type}.`, chance)),
  ])
  return Type.Unsafe(
    Type.Union([number('For every type.', chance), strictObject(Object.fromEntries(rates))], { description }),
  )
}

export const labelingFields = {
  nfeatures: integer('The number of features. Required for labeling.', {
    minimum: 1,
    maximum: LABELING_LIMITS.features,
  }),
  populations: mutationTypes('The mutation type of each label. Default: TC.'),
  fractionDesign: fractionDesignSchema,
  fractionsMatrix: list(
    list(number('A fraction.', chance), 'One for each population, summing to 1.', { maxItems: 16 }),
    'The true fractions, a row for each feature. Default: drawn from a Dirichlet distribution.',
    perFeature,
  ),
  alphaMin: number('The least of the Dirichlet parameters. Default: 3.', alpha),
  alphaMax: number('The greatest of the Dirichlet parameters. Default: 6.', alpha),
  readVect: list(
    integer('A number of reads.'),
    'The reads of each feature. Default: `seqdepth`, shared by abundance.',
    perFeature,
  ),
  seqdepth: integer('The reads of all features together. Default: 2,500 for each feature.', { minimum: 1 }),
  ksynVect: list(constant, 'The synthesis constant of each feature. Default: drawn.', perFeature),
  kdegVect: list(
    constant,
    'The decay constant of each feature; it only sets abundance. Default: drawn.',
    perFeature,
  ),
  logksynMean: number(
    'The mean of ln ksyn, as in EZbakR. It scales all features alike, so no read changes. Default: 2.3.',
    logMean,
  ),
  logksynSd: number('The standard deviation of ln ksyn. Default: 0.7.', logSd),
  logkdegMean: number(
    'The mean of ln kdeg, as in EZbakR. It scales all features alike, so no read changes. Default: -1.9.',
    logMean,
  ),
  logkdegSd: number('The standard deviation of ln kdeg. Default: 0.7.', logSd),
  phighs: ratePerType('The rate per base in labelled reads: one number, or one by type. Default: 0.05.'),
  plows: ratePerType('The rate per base in unlabelled reads: one number, or one by type. Default: 0.002.'),
  uCont: number('The chance that a base is U. Default: 0.25.', chance),
  aCont: number('The chance that a base is A. Default: 0.25.', chance),
  gCont: number('The chance that a base is G. Default: 0.25.', chance),
  cCont: number('The chance that a base is C. Default: 0.25.', chance),
  sampleName: Type.String({
    minLength: 1,
    maxLength: 200,
    description: 'The name of the sample. Default: sampleA.',
  }),
  featurePrefix: Type.String({
    maxLength: 200,
    description: 'Features are numbered after this. Default: Gene.',
  }),
}

export type LabelingRequest = Static<TPartial<TObject<typeof labelingFields>>> & { readLength?: number }

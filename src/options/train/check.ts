// The checks between the options of a train request, and the options that pass them.
import type { ModelOptions } from '../../analysis/modifications/models/train-model.js'
import type { Learner } from '../../analysis/modifications/models/training.js'
import { standardName } from '../../core/modification-names.js'
import { rnaLetters } from '../../core/transcripts.js'
import { conflict } from '../conflicts.js'
import { requestedFeatures } from '../modifications/feature-names.js'
import { checkedInputOptions, type InputOptions, inputOptionsInForce } from '../modifications/inputs.js'
import type { ResolvedRequest } from '../resolve.js'
import type { trainSchema } from './schema.js'

type Request = ResolvedRequest<typeof trainSchema>

/** What is left out is decided once the files are read. */
export interface TrainOptions extends InputOptions, Omit<ModelOptions, 'minDepth' | 'groups'> {
  mod?: string
  bases?: string
  minDepth?: number
  /** Null without negatives. */
  negativeWeight: number | null
  figures: boolean
}

function checkedLearner(request: Request, features: number): Learner {
  const { algorithm, forest, network } = request.options
  if (algorithm === 'network') {
    request.refuseGiven(['forest'], 'when the algorithm is network')
    return { algorithm, ...network }
  }
  request.refuseGiven(['network'], 'unless the algorithm is network')
  const { featuresPerSplit = Math.floor(Math.sqrt(features)) } = forest
  if (featuresPerSplit > features) {
    const message = `forest.featuresPerSplit is ${featuresPerSplit}, but there are only ${features} features.`
    throw conflict('forest.featuresPerSplit', message)
  }
  return { algorithm, ...forest, featuresPerSplit }
}

export function checkedTrainOptions(request: Request): TrainOptions {
  const { options } = request
  const { mod, bases, background, maxBackgroundRows, refinement, seed, folds, minPrecision, figures } =
    options
  const hasNegatives = options.negatives !== undefined
  if (!hasNegatives) request.refuseGiven(['negativeWeight'], 'without "negatives"')
  if (background === 'none') request.refuseChanged(['maxBackgroundRows'], 'when the background is none')
  const features = [...new Set(requestedFeatures(options.features, options.flanking, 'features'))]
  return {
    ...checkedInputOptions(request, options),
    mod: mod && standardName(mod),
    bases: bases && rnaLetters(bases),
    minDepth: options.settings.minDepth,
    features,
    background,
    maxBackgroundRows,
    negativeWeight: hasNegatives ? options.negativeWeight : null,
    learner: checkedLearner(request, features.length),
    refinement,
    seed,
    folds,
    minPrecision,
    figures,
  }
}

/** As `summary.options` lists them, with the released names. The features are spelled out, so there is no `flanking`. */
export function trainOptionsInForce(options: TrainOptions): Record<string, unknown> {
  const { negativeWeight, mod, bases, features, background, refinement, seed, folds, minPrecision, figures } =
    options
  const { algorithm, ...learnerOptions } = options.learner
  return {
    ...inputOptionsInForce(options, { minCoverage: options.minDepth }),
    algorithm,
    [algorithm]: learnerOptions,
    ...(negativeWeight !== null && { negativeWeight }),
    mod,
    bases,
    features,
    background,
    maxBackground: options.maxBackgroundRows,
    refinement,
    seed,
    folds,
    minPrecision,
    figures,
  }
}

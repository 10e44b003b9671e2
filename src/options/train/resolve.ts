import type { Background } from '../../analysis/modifications/models/labels.js'
import type { Learner, TrainingOptions } from '../../analysis/modifications/models/training.js'
import { standardName } from '../../core/modification-names.js'
import type { InputFile } from '../../core/files.js'
import { rnaLetters } from '../../core/transcripts.js'
import type { JobFiles } from '../../engine/definition.js'
import { conflict, refuseUnused } from '../conflicts.js'
import { type Inputs, planInputs } from '../../jobs/inputs/modifications/inputs.js'
import { requestedFeatures } from '../modifications/feature-names.js'
import type { TrainRequest } from './schema.js'

/** Null in `mod`, `bases` and `minCoverage` is a default that depends on the files. */
export interface TrainJob extends TrainingOptions {
  inputs: Inputs
  sites: InputFile
  negatives: InputFile | null
  groups: InputFile | null
  mod: string | null
  bases: string | null
  minCoverage: number | null
  features: string[]
  background: Background
  maxBackground: number
  negativeWeight: number
  folds: number
  minPrecision: number | null
  figures: boolean
}

function resolveLearner(request: TrainRequest, features: number): Learner {
  if (request.algorithm === 'network') {
    refuseUnused(request, ['forest'], 'when the algorithm is network')
    return { algorithm: 'network', hiddenUnits: 32, epochs: 30, learningRate: 0.003, ...request.network }
  }
  refuseUnused(request, ['network'], 'unless the algorithm is network')
  const forest = {
    trees: 500,
    featuresPerSplit: Math.floor(Math.sqrt(features)),
    nodeSize: 5,
    ...request.forest,
  }
  if (forest.featuresPerSplit > features) {
    throw conflict(
      'forest.featuresPerSplit',
      `forest.featuresPerSplit is ${forest.featuresPerSplit}, but there are only ${features} features.`,
    )
  }
  return { algorithm: 'forest', ...forest }
}

export function resolveTrain(request: TrainRequest, files: JobFiles): TrainJob {
  const { background = 'all', refinement, negatives, groups, mod, bases } = request
  if (negatives === undefined) refuseUnused(request, ['negativeWeight'], 'without "negatives"')
  if (background === 'none') refuseUnused(request, ['maxBackground'], 'when the background is none')
  const features = [
    ...new Set(requestedFeatures(request.features ?? ['standard'], request.flanking ?? 0, 'features')),
  ]
  return {
    inputs: planInputs(request, files),
    sites: files.get(request.sites),
    negatives: negatives === undefined ? null : files.get(negatives),
    groups: groups === undefined ? null : files.get(groups),
    mod: mod === undefined ? null : standardName(mod),
    bases: bases === undefined ? null : rnaLetters(bases),
    minCoverage: request.settings?.minCoverage ?? null,
    features,
    background,
    maxBackground: request.maxBackground ?? 50_000,
    negativeWeight: request.negativeWeight ?? (background === 'all' ? 5 : 1),
    learner: resolveLearner(request, features.length),
    refinement: refinement ? { rounds: 1, minScore: 0.8, ...refinement } : null,
    seed: request.seed ?? 1,
    folds: request.folds ?? 5,
    minPrecision: request.minPrecision ?? null,
    figures: request.figures ?? true,
  }
}

/** As the summary shows them. */
export function optionsOf(job: TrainJob): Record<string, unknown> {
  const { inputs, sites, negatives, groups, learner, minCoverage, negativeWeight, ...plain } = job
  const { algorithm, ...own } = learner
  return {
    chromosomes: inputs.chromosomes,
    transcripts: inputs.transcripts,
    settings: { ...inputs.filters, maxDepth: inputs.maxDepth, minCoverage },
    algorithm,
    [algorithm]: own,
    ...(negatives && { negativeWeight }),
    ...plain,
  }
}

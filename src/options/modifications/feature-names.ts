import { expandFeatures, featureProblem } from '../../analysis/modifications/models/features.js'
import { InputError } from '../../core/errors.js'
import { MOST_FEATURES } from '../../core/models.js'

/** Spells out the features that a request names. */
export function requestedFeatures(names: readonly string[], flanking: number, field: string): string[] {
  const features = expandFeatures(names, flanking)
  const problem =
    featureProblem(expandFeatures(names)) ??
    featureProblem(features) ??
    (features.length > MOST_FEATURES
      ? `These are ${features.length} features: the limit is ${MOST_FEATURES}.`
      : undefined)
  if (problem) throw new InputError('MODEL_INVALID', { message: `${field}: ${problem}`, details: { field } })
  return features
}

import {
  expandFeatures,
  FEATURE_NAMES,
  isFeature,
  MOST_FEATURES,
} from '../../analysis/modifications/models/features.js'
import { InputError } from '../../core/errors.js'
import { quote, suggest } from '../../core/wording.js'

/** Says which name is no feature, if one is not. */
export function featureProblem(names: readonly string[]): string | undefined {
  const unknown = names.find((name) => !isFeature(name))
  if (unknown === undefined) return undefined
  return (
    `${quote(unknown)} is not a feature that can be computed.${suggest(unknown, FEATURE_NAMES)} ` +
    `The features are ${FEATURE_NAMES.join(', ')}; add _m1 or _p2, say, for a neighbour's.`
  )
}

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

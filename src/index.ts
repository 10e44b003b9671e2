// What `import 'probemill'` gives. Every name here is a promise: see docs/library.md.
export type { Detector, DetectorSite, Setting as DetectorSetting } from './analysis/modifications/detector.js'
export type { TranscriptData as DetectorData } from './analysis/modifications/aggregate.js'
export type { BaseFactors } from './core/factors.js'
export type { LabelingRates } from './core/conversions.js'
export type { InputErrorCode } from './core/error-codes.js'
export { InputError, type Warning } from './core/errors.js'
export { VERSION } from './core/version.js'
export {
  compareCounts,
  compareReactivities,
  type ComparisonOptions,
  type ComparisonResult,
} from './library/comparison.js'
export { type DetectionResult, detectModifications, type ReplicateCounts } from './library/detection.js'
export { type StructureScore, scoreStructure } from './library/evaluation.js'
export {
  type ConversionCounts,
  estimateLabeledFraction,
  estimateLabelingRates,
  type LabeledFraction,
} from './library/labeling.js'
export { fitMixture, type MixtureOptions, type MixtureResult } from './library/mixture.js'
export { findCorrelatedPairs, type PairOptions, type PairResult } from './library/pairs.js'
export { correctPcrBias, type PcrBiasResult } from './library/pcr-bias.js'
export { fitProbnorm, type ProbnormResult } from './library/probnorm.js'
export {
  computeReactivity,
  type NormalizeOptions,
  normalizeReactivity,
  type ReactivityOptions,
  type ReactivityResult,
} from './library/reactivity.js'
export {
  type JobRequest,
  type JobResult,
  type JobType,
  runJob,
  type RunOptions,
  type SummaryOf,
} from './library/run-job.js'
export type { Counts, Profile, Reads, Values } from './library/types.js'

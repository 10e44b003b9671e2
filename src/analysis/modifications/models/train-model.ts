import type { Warn } from '../../../core/errors.js'
import type { Fitted } from '../../../core/models.js'
import { corners, cutoffCurve, type CutoffCurve } from '../cutoffs.js'
import type { CountedSamples } from '../samples.js'
import type { KnownSites } from './known-sites.js'
import { rowsWhere } from './predictor.js'
import { buildRows, type RowOptions, type TrainingRows } from './rows.js'
import { siteFingerprint } from './site-fingerprint.js'
import { fit } from './training.js'
import {
  crossValidate,
  type Threshold,
  thresholdFor,
  type Validation,
  type ValidationOptions,
} from './validation.js'

export interface ModelOptions extends RowOptions, ValidationOptions {
  /** Null chooses the threshold with the best F1. */
  minPrecision: number | null
}

/** How a model was trained, and how well it does. */
export interface TrainingFindings {
  mod: string
  bases: string
  minDepth: number
  samples: number
  /** The sites that were trained on, each once however many samples have it. */
  sites: number
  /** Those of them that have the coverage for a call in some sample. */
  callableSites: number
  training: { positives: number; negatives: number; outOfBagError: number | null }
  crossValidation: Validation['summary'] | null
  threshold: Threshold
  /** The corners of the curve of all held-out scores. */
  heldOutCurve: CutoffCurve | null
  /** The curve that the threshold was chosen on. */
  thresholdCurve: CutoffCurve | null
}

export interface TrainedModel {
  fitted: Fitted
  /** With the weights that the final model was trained with. */
  rows: TrainingRows
  validation: Validation | null
  findings: TrainingFindings
  /** The fingerprints of the sites that were trained on. */
  trainingSites: string[]
}

function warnOfNothingToRefine({ weights }: TrainingRows, minScore: number, warn: Warn): void {
  const cause = weights.includes(0)
    ? `No unused negative scored ${minScore}. Lower refinement.minScore`
    : 'Every negative was trained on from the start. Set "background" to downstream, or list false calls in "negatives"'
  warn({ code: 'NOTHING_TO_REFINE', message: `"refinement" did not change the model. ${cause}.` })
}

/** One row of each site, among those that pass a test. */
function siteRows(rows: TrainingRows, test: (row: number) => boolean = () => true): number[] {
  const positives = rowsWhere(rows.labels.length, (row) => rows.labels[row] === 1 && test(row))
  return [
    ...new Map(
      Array.from(positives, (row) => [`${rows.transcripts[row]} ${rows.indices[row]}`, row]),
    ).values(),
  ]
}

/** Cross-validates, chooses the threshold on the held-out scores, and then trains on every transcript. */
export async function trainModel(
  counted: CountedSamples,
  known: KnownSites,
  options: ModelOptions,
  warn: Warn,
  onProgress: (fraction: number) => void,
): Promise<TrainedModel> {
  const rows = await buildRows(counted, known, options, warn)
  const validation = crossValidate(rows, known.transcripts, options, (done) =>
    onProgress(done / (options.folds + 1)),
  )
  const { threshold, curve } = thresholdFor(rows, validation, options.minPrecision, warn)
  const { fitted, weights, outOfBagError } = fit(rows, options)
  if (options.refinement && weights.every((weight, row) => weight === rows.weights[row])) {
    warnOfNothingToRefine(rows, options.refinement.minScore, warn)
  }
  const trainedOn = (label: number): number =>
    weights.filter((weight, row) => weight > 0 && rows.labels[row] === label).length
  const sites = siteRows(rows)
  const fingerprints = sites.map((row) =>
    siteFingerprint(counted.sequenceOf(known.transcripts[rows.transcripts[row]!]!), rows.indices[row]!),
  )
  const findings: TrainingFindings = {
    mod: known.mod,
    bases: known.bases,
    minDepth: options.minDepth,
    samples: counted.samples.length,
    sites: sites.length,
    callableSites: siteRows(rows, (row) => rows.callable[row] === 1).length,
    training: { positives: trainedOn(1), negatives: trainedOn(0), outOfBagError },
    crossValidation: validation?.summary ?? null,
    threshold,
    heldOutCurve: validation && cutoffCurve(corners(validation.curve)),
    thresholdCurve: curve && cutoffCurve(curve),
  }
  return {
    fitted,
    rows: { ...rows, weights },
    validation,
    findings,
    trainingSites: [...new Set(fingerprints)].sort(),
  }
}

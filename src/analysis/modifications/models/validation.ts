import type { CutoffResult } from '../../../core/cutoffs.js'
import type { Warn } from '../../../core/errors.js'
import type { Transcript } from '../../../core/transcripts.js'
import type { RocCurve } from '../../../stats/roc.js'
import { curveOf, type Performance, performanceOf, resultAtCutoff } from '../cutoffs.js'
import { dealFolds, groupTranscripts } from './folds.js'
import type { TrainingRows } from './rows.js'
import { canCrossValidate, chooseThreshold, heldOutScores, type TrainingOptions } from './training.js'

export interface ValidationOptions extends TrainingOptions {
  folds: number
  /** The group of each transcript that the user put in one. */
  groups: Map<string, string>
}

export interface Validation {
  /** For each row. */
  folds: Uint8Array
  scores: Float64Array
  /** Of all held-out scores together. */
  curve: RocCurve
  summary: Performance & { groups: number; folds: (Performance & { fold: number })[] }
}

export interface Threshold {
  minScore: number
  chosenBy: 'f1' | 'minPrecision' | 'default'
  /** The held-out calls at this threshold, where the coverage allows one. */
  heldOut: (Pick<CutoffResult, 'precision' | 'f1'> & { calls: number; known: number; recall: number }) | null
}

const UNVALIDATED_THRESHOLD = 0.5

/** Null if the sites, or the negatives, are all in one group of transcripts. */
export function crossValidate(
  rows: TrainingRows,
  transcripts: readonly Transcript[],
  options: ValidationOptions,
  onFold: (done: number) => void,
): Validation | null {
  const groups = groupTranscripts(transcripts, options.groups)
  const withSites = new Set(rows.transcripts.filter((_, row) => rows.labels[row] === 1))
  const foldOf = dealFolds(
    groups,
    groups.map((_, number) => withSites.has(number)),
    options.folds,
  )
  const folds = Uint8Array.from(rows.transcripts, (number) => foldOf[number]!)
  if (!canCrossValidate(rows, folds)) return null
  const scores = heldOutScores(rows, folds, options, onFold)
  const curve = curveOf(scores, rows.labels, (row) => rows.eligible[row] === 1)
  const perFold = [...new Set(folds)]
    .sort((a, b) => a - b)
    .map((fold) => ({
      fold: fold + 1,
      ...performanceOf(
        curveOf(scores, rows.labels, (row) => rows.eligible[row] === 1 && folds[row] === fold),
      ),
    }))
  return {
    folds,
    scores,
    curve,
    summary: { ...performanceOf(curve), groups: new Set(groups).size, folds: perFold },
  }
}

/** The curve is that of the positions that can be called. */
export function thresholdFor(
  rows: TrainingRows,
  validation: Validation | null,
  minPrecision: number | null,
  warn: Warn,
): { threshold: Threshold; curve: RocCurve | null } {
  const curve = validation && curveOf(validation.scores, rows.labels, (row) => rows.callable[row] === 1)
  if (!curve || curve.positives === 0) {
    const cause = curve
      ? 'No site has the coverage for a call'
      : 'The sites or the negatives are all in one group of transcripts, so none can be held out'
    warn({
      code: 'THRESHOLD_NOT_VALIDATED',
      message: `${cause}. The threshold is ${UNVALIDATED_THRESHOLD}, and nothing shows that it is a good one.`,
    })
    return { threshold: { minScore: UNVALIDATED_THRESHOLD, chosenBy: 'default', heldOut: null }, curve: null }
  }
  const wanted = chooseThreshold(curve, minPrecision)
  if (Number.isNaN(wanted)) {
    warn({
      code: 'PRECISION_NOT_REACHED',
      message: `No threshold has a held-out precision of ${minPrecision}. The one with the best F1 is used.`,
    })
  }
  const minScore = Number.isNaN(wanted) ? chooseThreshold(curve, null) : wanted
  const { tp, fp, precision, tpr, f1 } = resultAtCutoff(curve, minScore)
  const threshold: Threshold = {
    minScore,
    chosenBy: minPrecision === null || Number.isNaN(wanted) ? 'f1' : 'minPrecision',
    heldOut: { calls: tp + fp, known: tp, precision, recall: tpr, f1 },
  }
  return { threshold, curve }
}

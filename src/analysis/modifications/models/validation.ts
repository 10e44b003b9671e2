import { type CutoffResult, resultAtCutoff } from '../cutoffs.js'
import { dealFolds, groupTranscripts } from './folds.js'
import {
  canCrossValidate,
  chooseThreshold,
  curveOf,
  heldOutScores,
} from './training.js'
import { InputError } from '../../../core/errors.js'
import type { InputFile } from '../../../core/files.js'
import { quote } from '../../../core/wording.js'
import { openTable } from '../../../formats/table/reader.js'
import { TRANSCRIPT_COLUMN } from '../../../formats/transcripts/annotation.js'
import { precisionRecallArea, rocArea, type RocCurve } from '../../../stats/roc.js'
import type { StepContext } from '../../../engine/definition.js'
import type { Catalogue } from '../../../formats/modifications/catalogue.js'
import type { KnownSites } from './known-sites.js'
import type { TrainJob } from '../../../options/train/resolve.js'
import type { TrainingRows } from './rows.js'

export interface Performance {
  positives: number
  negatives: number
  auc: number
  averagePrecision: number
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
  /** Of the positions that can be called. */
  curve: RocCurve | null
}

const UNVALIDATED_THRESHOLD = 0.5

async function readGroups(file: InputFile, { byName }: Catalogue): Promise<Map<string, string>> {
  const table = await openTable(file, { columns: [...TRANSCRIPT_COLUMN, 'group'] })
  const [transcript, group] = [table.require(...TRANSCRIPT_COLUMN), table.require('group')]
  const groups = new Map<string, string>()
  await table.forEachRow((row) => {
    const [name, own] = [row.name(transcript), row.text(group)]
    if (!byName.has(name) || own === '') return
    if ((groups.get(name) ?? own) !== own) throw row.error(`${quote(name)} is in two groups. Keep one.`)
    groups.set(name, own)
  })
  if (groups.size > 0) return groups
  throw new InputError('TABLE_INVALID', {
    message: `${quote(file.name)} gives a group to none of the transcripts. Use the names of the annotation or the FASTA.`,
    details: { file: file.name },
  })
}

function performanceOf(curve: RocCurve): Performance {
  const { positives, negatives } = curve
  return { positives, negatives, auc: rocArea(curve), averagePrecision: precisionRecallArea(curve) }
}

/** Null if the sites, or the negatives, are all in one group of transcripts. */
export async function crossValidate(
  context: StepContext,
  job: TrainJob,
  catalogue: Catalogue,
  known: KnownSites,
  rows: TrainingRows,
): Promise<Validation | null> {
  const groups = groupTranscripts(
    known.transcripts,
    job.groups ? await readGroups(job.groups, catalogue) : new Map(),
  )
  const withSites = new Set(rows.transcripts.filter((_, row) => rows.labels[row] === 1))
  const foldOf = dealFolds(
    groups,
    groups.map((_, number) => withSites.has(number)),
    job.folds,
  )
  const folds = Uint8Array.from(rows.transcripts, (number) => foldOf[number]!)
  if (!canCrossValidate(rows, folds)) return null
  const scores = heldOutScores(rows, folds, job, (done) =>
    context.onProgress({ fraction: done / (job.folds + 1) }),
  )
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

export function thresholdFor(
  context: StepContext,
  { minPrecision }: TrainJob,
  rows: TrainingRows,
  validation: Validation | null,
): Threshold {
  const curve = validation && curveOf(validation.scores, rows.labels, (row) => rows.callable[row] === 1)
  if (!curve || curve.positives === 0) {
    const cause = curve
      ? 'No site has the coverage for a call'
      : 'The sites or the negatives are all in one group of transcripts, so none can be held out'
    context.warn({
      code: 'THRESHOLD_NOT_VALIDATED',
      message: `${cause}. The threshold is ${UNVALIDATED_THRESHOLD}, and nothing shows that it is a good one.`,
    })
    return { minScore: UNVALIDATED_THRESHOLD, chosenBy: 'default', heldOut: null, curve: null }
  }
  const wanted = chooseThreshold(curve, minPrecision)
  if (Number.isNaN(wanted)) {
    context.warn({
      code: 'PRECISION_NOT_REACHED',
      message: `No threshold has a held-out precision of ${minPrecision}. The one with the best F1 is used.`,
    })
  }
  const minScore = Number.isNaN(wanted) ? chooseThreshold(curve, null) : wanted
  const { tp, fp, precision, tpr, f1 } = resultAtCutoff(curve, minScore)
  return {
    minScore,
    chosenBy: minPrecision === null || Number.isNaN(wanted) ? 'f1' : 'minPrecision',
    heldOut: { calls: tp + fp, known: tp, precision, recall: tpr, f1 },
    curve,
  }
}

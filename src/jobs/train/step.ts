import { corners } from '../../analysis/modifications/cutoffs.js'
import { featureDataTypes } from '../../analysis/modifications/models/features.js'
import { fit } from '../../analysis/modifications/models/training.js'
import { genomicPositionOf } from '../../core/transcripts.js'
import { type TableWriter, writeTable } from '../../formats/table/writer.js'
import type { RocCurve } from '../../stats/roc.js'
import type { StepContext } from '../../engine/definition.js'
import { CUTOFF_COLUMNS, writeCutoffs } from '../../formats/modifications/cutoff-tables.js'
import { writeModelFile } from '../../formats/models/model-file.js'
import { PLACE_COLUMNS, writePlace } from '../../formats/modifications/place-columns.js'
import { requireDataTypes, type Study, withStudy } from '../inputs/modifications/counted-samples.js'
import { type KnownSites, loadKnownSites } from '../../analysis/modifications/models/known-sites.js'
import { optionsOf, type TrainJob } from '../../options/train/resolve.js'
import { buildRows, type TrainingRows } from '../../analysis/modifications/models/rows.js'
import { crossValidate, type Threshold, thresholdFor, type Validation } from '../../analysis/modifications/models/validation.js'

export const SAVED_TRAINING = 'training'

const DEFAULT_MIN_COVERAGE = 25

/** What the report shows. */
export interface TrainingFindings {
  mod: string
  bases: string
  minCoverage: number
  training: { positives: number; negatives: number; outOfBagError: number | null }
  crossValidation: Validation['summary'] | null
  curve: RocCurve | null
  threshold: Threshold
}

function writeTables(
  context: StepContext,
  study: Study,
  known: KnownSites,
  rows: TrainingRows,
  validation: Validation | null,
): void {
  const start = [...PLACE_COLUMNS, 'base', 'label']
  const begin = (table: TableWriter, row: number): TableWriter => {
    const [transcript, index] = [known.transcripts[rows.transcripts[row]!]!, rows.indices[row]!]
    writePlace(
      table,
      study.samples[rows.samples[row]!]!,
      transcript,
      index,
      genomicPositionOf(transcript, index),
    )
    return table.letter(study.sequenceOf(transcript).charCodeAt(index)).number(rows.labels[row]!)
  }
  writeTable(context.artifactPath('training.csv'), [...start, 'weight', ...rows.features], (table) => {
    rows.weights.forEach((weight, row) => {
      if (weight === 0) return
      begin(table, row).number(weight)
      for (const column of rows.columns) table.number(column[row]!, Infinity)
      table.endRow()
    })
  })
  if (!validation) return
  writeTable(context.artifactPath('held-out.csv'), [...start, 'fold', 'callable', 'score'], (table) => {
    validation.scores.forEach((score, row) => {
      if (!rows.eligible[row]) return
      begin(table, row)
        .number(validation.folds[row]! + 1)
        .text(`${rows.callable[row] === 1}`)
        .number(score, Infinity)
        .endRow()
    })
  })
  writeTable(context.artifactPath('roc.csv'), CUTOFF_COLUMNS, (table) =>
    writeCutoffs(table, validation.curve),
  )
}

async function trainOn(context: StepContext, job: TrainJob, study: Study): Promise<Record<string, unknown>> {
  const { inputs, features, seed } = job
  const minCoverage = job.minCoverage ?? (study.columns.includes('coverage') ? DEFAULT_MIN_COVERAGE : 0)
  requireDataTypes(study, inputs, featureDataTypes(features), '"features"')
  requireDataTypes(study, inputs, minCoverage > 0 ? ['coverage'] : [], '"settings.minCoverage"')
  const known = await loadKnownSites(context, job, study)
  const { mod, bases } = known
  const rows = await buildRows(context, job, study, known, minCoverage)
  const validation = await crossValidate(context, job, study.catalogue, known, rows)
  const threshold = thresholdFor(context, job, rows, validation)
  const { fitted, weights, outOfBagError } = fit(rows, job)
  writeTables(context, study, known, { ...rows, weights }, validation)

  const trainedOn = (label: number): number =>
    weights.filter((weight, row) => weight > 0 && rows.labels[row] === label).length
  if (job.refinement && weights.every((weight, row) => weight === rows.weights[row])) {
    const cause = rows.weights.includes(0)
      ? `No unused negative scored ${job.refinement.minScore}. Lower refinement.minScore`
      : 'Every negative was trained on from the start. Set "background" to downstream, or list false calls in "negatives"'
    context.warn({ code: 'NOTHING_TO_REFINE', message: `"refinement" did not change the model. ${cause}.` })
  }
  const training = { positives: trainedOn(1), negatives: trainedOn(0), outOfBagError }
  const crossValidation = validation?.summary ?? null
  const { curve: _, ...thresholdSummary } = threshold
  const counting = { ...inputs.filters, maxDepth: inputs.maxDepth }
  const model = { mod, bases, minScore: threshold.minScore, minCoverage, features, counting, ...fitted }
  writeModelFile(context.artifactPath('model.json'), model, {
    seed,
    ...training,
    crossValidation,
    threshold: thresholdSummary,
  })
  const curve = validation && corners(validation.curve)
  const findings: TrainingFindings = { mod, bases, minCoverage, training, crossValidation, curve, threshold }
  if (job.figures) await context.save(SAVED_TRAINING, findings)
  return {
    options: optionsOf({ ...job, mod, bases, minCoverage }),
    training,
    crossValidation,
    threshold: thresholdSummary,
  }
}

export function train(context: StepContext, job: TrainJob): Promise<Record<string, unknown>> {
  return withStudy(context, job.inputs, (study) => trainOn(context, job, study))
}

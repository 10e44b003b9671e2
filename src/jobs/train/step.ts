import { resultsOf } from '../../analysis/modifications/cutoffs.js'
import { featureDataTypes } from '../../analysis/modifications/models/features.js'
import { type KnownSites, knownSites } from '../../analysis/modifications/models/known-sites.js'
import { type TrainedModel, trainModel } from '../../analysis/modifications/models/train-model.js'
import { type CountedSamples, requireDataTypes } from '../../analysis/modifications/samples.js'
import type { Warn } from '../../core/errors.js'
import type { StepContext } from '../../engine/definition.js'
import { readGroups } from '../../formats/models/groups-table.js'
import { writeModelFile } from '../../formats/models/model-file.js'
import {
  type LabelledTable,
  writeHeldOutTable,
  writeTrainingTable,
} from '../../formats/models/training-tables.js'
import { CUTOFF_COLUMNS, writeCutoffs } from '../../formats/modifications/cutoff-tables.js'
import { loadSites } from '../../formats/modifications/sites.js'
import { writeTable } from '../../formats/table/writer.js'
import { optionsOf, type TrainJob } from '../../options/train/resolve.js'
import { withCountedSamples } from '../inputs/modifications/counted-samples.js'

const DEFAULT_MIN_DEPTH = 25

function writeTables(
  context: StepContext,
  counted: CountedSamples,
  known: KnownSites,
  { rows, validation }: TrainedModel,
): void {
  const labelled: LabelledTable = {
    ...rows,
    placeOf(row) {
      const transcript = known.transcripts[rows.transcripts[row]!]!
      const index = rows.indices[row]!
      const sample = counted.samples[rows.samples[row]!]!
      return { sample, transcript, index, base: counted.sequenceOf(transcript)[index]! }
    },
  }
  writeTrainingTable(context.artifactPath('training.csv'), labelled)
  if (!validation) return
  writeHeldOutTable(context.artifactPath('held-out.csv'), labelled, validation.folds, validation.scores)
  writeTable(context.artifactPath('roc.csv'), CUTOFF_COLUMNS, (table) =>
    writeCutoffs(table, resultsOf(validation.curve)),
  )
}

async function trainOn(
  context: StepContext,
  job: TrainJob,
  counted: CountedSamples,
): Promise<Record<string, unknown>> {
  const warn: Warn = (warning) => context.warn(warning)
  const { inputs, features, seed } = job
  const { catalogue } = counted
  const minDepth = job.minCoverage ?? (counted.columns.includes('coverage') ? DEFAULT_MIN_DEPTH : 0)
  requireDataTypes(counted, featureDataTypes(features), '"features"')
  requireDataTypes(counted, minDepth > 0 ? ['coverage'] : [], '"settings.minCoverage"')
  const sites = await loadSites(job.sites, catalogue, warn)
  const negatives = job.negatives && (await loadSites(job.negatives, catalogue, warn))
  const known = knownSites(
    { ...job, sites, negatives, hasIsoforms: inputs.annotation !== null },
    counted,
    warn,
  )
  const groups = job.groups ? await readGroups(job.groups, catalogue) : new Map<string, string>()
  const options = {
    ...job,
    groups,
    minDepth,
    maxDepth: inputs.maxDepth,
    maxBackgroundRows: job.maxBackground,
  }
  const trained = await trainModel(counted, known, options, warn, (fraction) =>
    context.onProgress({ fraction }),
  )
  writeTables(context, counted, known, trained)

  const { mod, bases, training, crossValidation, threshold } = trained.findings
  const counting = { ...inputs.filters, maxDepth: inputs.maxDepth }
  const model = {
    mod,
    bases,
    minScore: threshold.minScore,
    minCoverage: minDepth,
    features,
    counting,
    ...trained.fitted,
  }
  writeModelFile(context.artifactPath('model.json'), model, { seed, ...training, crossValidation, threshold })
  if (job.figures) await context.save('findings', trained.findings)
  return {
    options: optionsOf({ ...job, mod, bases, minCoverage: minDepth }),
    training,
    crossValidation,
    threshold,
  }
}

export function train(context: StepContext, job: TrainJob): Promise<Record<string, unknown>> {
  return withCountedSamples(context, job.inputs, (counted) => trainOn(context, job, counted))
}

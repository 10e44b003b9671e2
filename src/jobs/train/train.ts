import { resultsOf } from '../../analysis/modifications/cutoffs.js'
import { trainingChecks } from '../../analysis/modifications/models/checks.js'
import { featureDataTypes } from '../../analysis/modifications/models/features.js'
import {
  type KnownSites,
  knownSites,
  type LabelSource,
  positiveSites,
} from '../../analysis/modifications/models/known-sites.js'
import {
  type TrainedModel,
  type TrainingFindings,
  trainModel,
} from '../../analysis/modifications/models/train-model.js'
import { type CountedSamples, requireDataTypes } from '../../analysis/modifications/samples.js'
import type { Warn } from '../../core/errors.js'
import type { Catalogue } from '../../core/transcripts.js'
import type { FileOpener, JobFile, TaskContext, TaskOutputs, Workspace } from '../../engine/task.js'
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
import { recordCounting } from '../../options/modifications/recorded-counting.js'
import { type TrainOptions, trainOptionsInForce } from '../../options/train/check.js'
import { DEFAULT_CALL_DEPTH } from '../../options/train/schema.js'
import { withCountedSamples } from '../inputs/modifications/counted-samples.js'
import type { PlannedInputs } from '../inputs/modifications/plan.js'
import { checkSamples } from '../inputs/modifications/sample-checks.js'
import { ignoreWarning, withTranscripts } from '../inputs/modifications/transcripts.js'
import type { TrainSummary } from './summary.js'

interface TrainArgs extends TrainOptions, PlannedInputs {
  sites: JobFile
  negatives: JobFile | null
  groups: JobFile | null
}

async function readLabels(
  context: FileOpener,
  job: TrainArgs,
  catalogue: Catalogue,
  warn: Warn,
): Promise<{ labels: LabelSource; groups: Map<string, string> }> {
  const labels = {
    sites: await loadSites(await context.open(job.sites), catalogue, warn),
    negatives: job.negatives && (await loadSites(await context.open(job.negatives), catalogue, warn)),
    negativeWeight: job.negativeWeight ?? 1,
    mod: job.mod,
    bases: job.bases,
    hasIsoforms: job.annotation !== null,
  }
  return {
    labels,
    groups: job.groups ? await readGroups(await context.open(job.groups), catalogue) : new Map(),
  }
}

/** Opens all but the reads. With tables there is no counting to spare, and the task itself finds these faults. */
export async function checkBeforeCounting(context: Workspace, job: TrainArgs): Promise<void> {
  if (job.replicates.length === 0) return
  await withTranscripts(context, job, ignoreWarning, async ({ catalogue }) => {
    const { labels } = await readLabels(context, job, catalogue, ignoreWarning)
    positiveSites(labels)
  })
}

function writeTables(
  context: TaskOutputs,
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

function writeModel(path: string, job: TrainArgs, { fitted, findings, trainingSites }: TrainedModel): void {
  const { mod, bases, minDepth, training, crossValidation, threshold } = findings
  const rule = { mod, bases, minScore: threshold.minScore, minCoverage: minDepth }
  const model = { ...rule, features: job.features, ...recordCounting(job), trainingSites, ...fitted }
  writeModelFile(path, model, { seed: job.seed, ...training, crossValidation, threshold })
}

/** Returns what the report shows, or null if there is to be none. */
export function train(job: TrainArgs, context: TaskContext<TrainSummary>): Promise<TrainingFindings | null> {
  const { warn, onProgress } = context
  return withCountedSamples(context, job, async (counted) => {
    const minDepth = job.minDepth ?? (counted.columns.includes('coverage') ? DEFAULT_CALL_DEPTH : 0)
    requireDataTypes(counted, featureDataTypes(job.features), '"features"')
    requireDataTypes(counted, minDepth > 0 ? ['coverage'] : [], '"settings.minDepth"')
    const { labels, groups } = await readLabels(context, job, counted.catalogue, warn)
    const known = knownSites(labels, counted, warn)
    const trained = await trainModel(counted, known, { ...job, groups, minDepth }, warn, (fraction) =>
      onProgress({ fraction }),
    )
    writeTables(context, counted, known, trained)
    writeModel(context.artifactPath('model.json'), job, trained)
    await checkSamples(context, job, counted, featureDataTypes(job.features))
    context.addChecks(trainingChecks(trained.findings, job.minPrecision))

    const { mod, bases, training, crossValidation, threshold } = trained.findings
    const options = trainOptionsInForce({ ...job, mod, bases, minDepth })
    context.addToSummary({ options, training, crossValidation, threshold })
    return job.figures ? trained.findings : null
  })
}

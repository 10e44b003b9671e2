import { meanPerformance } from '../../analysis/modifications/evaluation.js'
import type { DetectionFindings } from '../../analysis/modifications/findings.js'
import { countCalls } from '../../analysis/modifications/statistics.js'
import type { Warn } from '../../core/errors.js'
import type { CallRecord } from '../../core/sites.js'
import type { StepContext } from '../../engine/definition.js'
import { ColumnStore } from '../../formats/scores/column-store.js'
import { writeScoresFile } from '../../formats/scores/file.js'
import { type DetectJob, optionsOf } from '../../options/detect/resolve.js'
import { withCountedSamples } from '../inputs/modifications/counted-samples.js'
import { writeCallArtifacts } from './call-artifacts.js'
import { writeComparison, writeEvaluation } from './given-sites.js'
import { chooseDetectors } from './models.js'
import { chooseScope, type DetectionScope } from './scope.js'
import { scoreSamples } from './score-samples.js'
import { writeColumnSummary, writeReadStatistics } from './statistics.js'

const MOST_REPORTED_CALLS = 20

async function writeTables(
  context: StepContext,
  scope: DetectionScope,
  store: ColumnStore,
  calls: CallRecord[],
  settings: DetectJob['settings'],
): Promise<DetectionFindings> {
  const { job, runs, detector, transcripts } = scope
  const sites = job.sites && scope.sites
  writeCallArtifacts(context, scope, calls)
  writeColumnSummary(context, scope, store)
  return {
    samples: store.samples,
    mainScore: detector?.mainScore ?? null,
    thresholds: Object.entries(settings).flatMap(([name, value]) =>
      typeof value === 'number' ? [[name, value] as [string, number]] : [],
    ),
    transcripts: transcripts.length,
    sites: sites && sites.length,
    callCounts: job.findMod
      ? runs.map((run) => countCalls(run.name, calls, run.detector!.modifications, sites))
      : [],
    highestCalls: calls.toSorted((a, b) => b.score - a.score).slice(0, MOST_REPORTED_CALLS),
    comparisons: job.sites ? writeComparison(context, scope, job.sites.comparison, store) : [],
    evaluations: job.sites ? writeEvaluation(context, scope, job.sites.evaluation, store) : [],
    readLengths: await writeReadStatistics(context, scope),
  }
}

async function analyse(
  context: StepContext,
  scope: DetectionScope,
  store: ColumnStore,
  settings: DetectJob['settings'],
): Promise<Record<string, unknown>> {
  const { job, counted, detector, dataTypes, conditions, transcripts, sites, siteMods, lettersOf } = scope
  const calls = await scoreSamples(context, scope, store)
  const findings = await writeTables(context, scope, store, calls, settings)
  const siteOptions = job.sites && {
    ...job.sites,
    siteMods,
    comparison: { ...job.sites.comparison, columns: findings.comparisons.map(({ column }) => column) },
    evaluation: { ...job.sites.evaluation, columns: findings.evaluations.map(({ column }) => column) },
  }
  const options = optionsOf({ ...job, settings, dataTypes, conditions, sites: siteOptions })
  await writeScoresFile(context.artifactPath('scores.h5'), {
    store,
    scores: detector?.scores ?? [],
    plotted: detector ? (detector.plottedScores ?? [detector.mainScore]) : [],
    aggregates: scope.aggregates.map(({ name }) => name),
    lettersOf,
    calls,
    sites,
    options,
  })
  if (job.tracks) await context.save('findings', findings)
  const averaged = findings.evaluations.filter(({ mean }) => mean !== null)
  return {
    options,
    replicates: counted.replicates.map(({ sample, condition, replicate }, i) => ({
      sample,
      condition,
      replicate: /^\d{1,9}$/.test(replicate) ? Number(replicate) : replicate,
      file: job.inputs.alignments[i]?.task.alignments.name ?? null,
    })),
    transcripts: {
      annotated: counted.catalogue.transcripts.length,
      reported: transcripts.length,
      positions: store.length,
    },
    ...(job.findMod && { calls: findings.callCounts }),
    ...(job.sites && {
      sites: sites.length,
      evaluation: findings.evaluations.flatMap(({ samples }) => samples),
    }),
    ...(averaged.length > 0 && { meanEvaluation: averaged.map(meanPerformance) }),
  }
}

export async function detect(context: StepContext, job: DetectJob): Promise<Record<string, unknown>> {
  const warn: Warn = (warning) => context.warn(warning)
  const chosen = await chooseDetectors(job, warn)
  try {
    return await withCountedSamples(context, job.inputs, async (counted) => {
      const scope = await chooseScope(job, counted, chosen.detectors, warn)
      const columns = [...(scope.detector?.scores ?? []), ...scope.aggregates.map(({ name }) => name)]
      const samples = scope.runs.map(({ name }) => name)
      const store = new ColumnStore(context.scratchDir, columns, samples, scope.transcripts)
      return analyse(context, scope, store, chosen.settings).finally(() => store.close())
    })
  } finally {
    await chosen.close()
  }
}

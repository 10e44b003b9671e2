import type { CallRecord } from '../../formats/transcripts/call-files.js'
import type { StepContext } from '../../engine/definition.js'
import { writeScoresFile } from '../../formats/scores/file.js'
import { withStudy } from '../inputs/modifications/counted-samples.js'
import { type Analysis, planAnalysis, siteModsOf } from './scope.js'
import { writeCallArtifacts } from './call-artifacts.js'
import { ColumnStore } from '../../formats/scores/column-store.js'
import { chooseDetectors } from './models.js'
import { type DetectJob, optionsOf } from '../../options/detect/resolve.js'
import { scoreSamples } from './score-samples.js'
import { type Comparison, compareSites } from '../../analysis/modifications/comparison.js'
import { type ColumnEvaluation, evaluateSites, meanEvaluation } from '../../analysis/modifications/evaluation.js'
import { type LengthHistogram, writeColumnSummary, writeReadStatistics } from './statistics.js'

export const SAVED_FINDINGS = 'findings'
export const SCORES_FILE = 'scores.h5'

const MOST_REPORTED_CALLS = 20

export interface CallCount {
  sample: string
  calls: number
  byModification: Record<string, number>
  /** How many of the given sites were called. */
  sitesCalled?: number
}

/** What the report shows beside the tracks. */
export interface Findings {
  samples: readonly string[]
  mainScore: string | null
  transcripts: number
  sites: number
  callCounts: CallCount[]
  highestCalls: CallRecord[]
  comparisons: Comparison[]
  evaluations: ColumnEvaluation[]
  readLengths: LengthHistogram[]
}

function countCalls({ runs, sites, job }: Analysis, calls: readonly CallRecord[]): CallCount[] {
  const known = new Set(sites.map(({ transcript, index }) => `${index + 1} ${transcript.name}`))
  return runs.map(({ name, detector }) => {
    const own = calls.filter(({ sample }) => sample === name)
    const byModification = detector!.modifications.map((mod) => [
      mod,
      own.filter((call) => call.mod === mod).length,
    ])
    const atSites = own.filter((call) => known.has(`${call.transcriptPosition} ${call.transcript}`))
    return {
      sample: name,
      calls: own.length,
      byModification: Object.fromEntries(byModification) as Record<string, number>,
      ...(job.sites && { sitesCalled: atSites.length }),
    }
  })
}

function writeHdf5Scores(
  path: string,
  analysis: Analysis,
  store: ColumnStore,
  calls: CallRecord[],
  options: unknown,
): Promise<void> {
  const { detector, aggregates, transcripts, study, sites } = analysis
  const startOf = (name: string): number => store.offsets.get(study.catalogue.byName.get(name)!)!
  return writeScoresFile(path, {
    samples: store.samples,
    scores: detector?.scores ?? [],
    plotted: detector ? (detector.plottedScores ?? [detector.mainScore]) : [],
    aggregates: aggregates.map(({ name }) => name),
    transcripts,
    lettersOf: analysis.lettersOf,
    fill: (column, first, cells) => store.fill(column, first, cells),
    calls: calls.map(({ sample, transcript, transcriptPosition, mod, score }) => {
      return {
        sample: store.samples.indexOf(sample),
        cell: startOf(transcript) + transcriptPosition - 1,
        mod,
        score,
      }
    }),
    sites: sites.map(({ transcript, index, mod }) => ({
      cell: startOf(transcript.name) + index,
      mod: mod ?? '',
    })),
    options,
  })
}

function describeReplicates({ job, study }: Analysis): object[] {
  return study.replicates.map(({ sample, condition, replicate }, i) => ({
    sample,
    condition,
    replicate: /^\d{1,9}$/.test(replicate) ? Number(replicate) : replicate,
    file: job.inputs.alignments[i]?.task.alignments.name ?? null,
  }))
}

async function analyse(
  context: StepContext,
  analysis: Analysis,
  store: ColumnStore,
  settings: DetectJob['settings'],
): Promise<Record<string, unknown>> {
  const { job, study, detector, dataTypes, conditions, transcripts, sites } = analysis
  const calls = await scoreSamples(context, analysis, store)
  writeCallArtifacts(context, analysis, calls)
  writeColumnSummary(context, analysis, store)
  const findings: Findings = {
    samples: store.samples,
    mainScore: detector?.mainScore ?? null,
    transcripts: transcripts.length,
    sites: sites.length,
    callCounts: job.findMod ? countCalls(analysis, calls) : [],
    highestCalls: calls.toSorted((a, b) => b.score - a.score).slice(0, MOST_REPORTED_CALLS),
    comparisons: job.sites ? compareSites(context, analysis, job.sites.comparison, store) : [],
    evaluations: job.sites ? evaluateSites(context, analysis, job.sites.evaluation, store) : [],
    readLengths: await writeReadStatistics(context, analysis),
  }
  const [compared, evaluated] = [findings.comparisons, findings.evaluations].map((all) =>
    all.map(({ column }) => column),
  )
  const siteOptions = job.sites && {
    ...job.sites,
    siteMods: siteModsOf(job, analysis.runs),
    comparison: { ...job.sites.comparison, columns: compared! },
    evaluation: { ...job.sites.evaluation, columns: evaluated! },
  }
  const options = optionsOf({ ...job, settings, dataTypes, conditions, sites: siteOptions })
  await writeHdf5Scores(context.artifactPath(SCORES_FILE), analysis, store, calls, options)
  if (job.tracks) await context.save(SAVED_FINDINGS, findings)
  const averaged = findings.evaluations.filter(({ mean }) => mean !== null)
  return {
    options,
    replicates: describeReplicates(analysis),
    transcripts: {
      annotated: study.catalogue.transcripts.length,
      reported: transcripts.length,
      positions: store.length,
    },
    ...(job.findMod && { calls: findings.callCounts }),
    ...(job.sites && {
      sites: sites.length,
      evaluation: findings.evaluations.flatMap(({ samples }) => samples),
    }),
    ...(averaged.length > 0 && { meanEvaluation: averaged.map(meanEvaluation) }),
  }
}

export async function detect(context: StepContext, job: DetectJob): Promise<Record<string, unknown>> {
  const chosen = await chooseDetectors(job, (warning) => context.warn(warning))
  try {
    return await withStudy(context, job.inputs, async (study) => {
      const analysis = await planAnalysis(context, job, study, chosen)
      const { detector, aggregates, runs, transcripts } = analysis
      const columns = [...(detector?.scores ?? []), ...aggregates.map(({ name }) => name)]
      const store = new ColumnStore(
        context.scratchDir,
        columns,
        runs.map(({ name }) => name),
        transcripts,
      )
      return analyse(context, analysis, store, chosen.settings).finally(() => store.close())
    })
  } finally {
    await chosen.close()
  }
}

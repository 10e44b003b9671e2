import { setImmediate } from 'node:timers/promises'
import { aggregateOf } from '../../analysis/modifications/aggregate.js'
import { columnsOf, type DataColumn, replicateColumn } from '../../analysis/modifications/data-types.js'
import { DepthSurvey } from '../../analysis/modifications/depth.js'
import { loadSample, type SampleReplicates } from '../../analysis/modifications/samples.js'
import { callsOn, scoreTranscript, withoutMasked } from '../../analysis/modifications/scoring.js'
import { sitesByTranscript, windowsOf } from '../../analysis/modifications/sites.js'
import { InputError } from '../../core/errors.js'
import { type SampleCheck, worstOfSamples } from '../../core/sample-checks.js'
import type { CallRecord } from '../../core/sites.js'
import { COUNT_COLUMNS, type Transcript } from '../../core/transcripts.js'
import { formatCount } from '../../core/wording.js'
import type { TaskOutputs } from '../../engine/task.js'
import {
  type PositionLayout,
  ReplicateTable,
  SampleTable,
} from '../../formats/modifications/position-tables.js'
import type { ColumnStore } from '../../formats/scores/column-store.js'
import { isDetecting } from './args.js'
import type { DetectionScope, DetectorRun } from './scope.js'

const MOST_CALLS = 1_000_000

/** Each table is there once whole and, if sites were given, once more at the sites. */
interface PositionTables {
  counts: ReplicateTable[]
  results: SampleTable[]
}

/** The columns of counts.csv: what was counted, the sums that the detector reads, and the data types asked for. */
function countColumns({ counted, detector, dataTypes }: DetectionScope): DataColumn[] {
  const scored = columnsOf(detector?.dataTypes ?? [])
  const sums = COUNT_COLUMNS.filter((column) => scored.includes(column))
  return [...new Set([...counted.columns, ...sums, ...columnsOf(dataTypes)])]
}

function openTables(context: TaskOutputs, scope: DetectionScope): PositionTables {
  const { job, detector, lettersOf } = scope
  const subsets = new Map<string, PositionLayout['subset']>([['', null]])
  if (job.atSites) {
    const { flanking, merge } = job.atSites.subset
    const sites = sitesByTranscript(scope.sites)
    subsets.set('site-', {
      isMerged: merge,
      windowsOn: ({ name }) => windowsOf(sites.get(name) ?? [], flanking, merge),
    })
  }
  const resultColumns = {
    'scores.csv': detector?.scores ?? [],
    'data.csv': scope.aggregates.filter(({ isListed }) => isListed).map(({ name }) => name),
  }
  const tables: PositionTables = { counts: [], results: [] }
  for (const [prefix, subset] of subsets) {
    const countsPath = context.artifactPath(`${prefix}counts.csv`)
    tables.counts.push(new ReplicateTable(countsPath, { columns: countColumns(scope), lettersOf, subset }))
    for (const [name, columns] of Object.entries(resultColumns)) {
      if (columns.length === 0) continue
      const path = context.artifactPath(prefix + name)
      tables.results.push(new SampleTable(path, { columns, lettersOf, subset }, job.atSites !== null))
    }
  }
  return tables
}

function writeCounts(tables: ReplicateTable[], scope: DetectionScope, sample: SampleReplicates): void {
  const columns = countColumns(scope)
  sample.replicates.forEach((replicate, number) => {
    for (const transcript of scope.transcripts) {
      const counts = sample.countsOf(transcript)[number]!
      const values = new Map(columns.map((name) => [name, replicateColumn(counts, name)]))
      for (const table of tables) table.write(replicate, transcript, values)
    }
  })
}

/** Returns the scores and aggregates by name, and adds the transcript's calls to `calls` and its depth to `depth`. */
async function scoreAndCall(
  { job, counted, aggregates }: DetectionScope,
  { name, detector }: DetectorRun,
  sample: SampleReplicates,
  transcript: Transcript,
  calls: CallRecord[],
  depth: DepthSurvey | null,
): Promise<Map<string, Float64Array>> {
  const data = sample.dataOf(transcript)
  const values = new Map(aggregates.map((aggregate) => [aggregate.name, aggregateOf(data, aggregate)]))
  if (!detector) return values
  const masked = counted.maskOf(transcript)
  const scores = await scoreTranscript(detector, data, job.settings)
  for (const [score, column] of Object.entries(scores)) values.set(score, withoutMasked(column, masked))
  depth?.add(data, scores, masked)
  if (!job.findMod) return values
  for (const call of callsOn({ name, detector }, transcript, data, scores, job.settings, masked)) {
    if (calls.push(call) <= MOST_CALLS) continue
    throw new InputError('LIMIT_EXCEEDED', {
      message: `There are more than ${formatCount(MOST_CALLS)} calls. Raise the thresholds, or set settings.findMod to false.`,
      details: { limit: MOST_CALLS },
    })
  }
  return values
}

/** Scores one sample at a time, into the tables and the store. Returns the calls by sample, transcript and position. */
export async function scoreSamples(
  context: TaskOutputs,
  scope: DetectionScope,
  store: ColumnStore,
): Promise<CallRecord[]> {
  const { job, counted, runs, transcripts } = scope
  const sites = sitesByTranscript(scope.sites)
  const calls: CallRecord[] = []
  const depthChecks: SampleCheck[] = []
  const tables = openTables(context, scope)
  try {
    for (const name of counted.samples) {
      const sample = await loadSample(counted, name, job.maxDepth)
      writeCounts(tables.counts, scope, sample)
      for (const [number, run] of runs.entries()) {
        if (run.sample !== name) continue
        const depth = isDetecting(job) ? new DepthSurvey(run.detector!, job.settings, counted.columns) : null
        for (const transcript of transcripts) {
          const values = await scoreAndCall(scope, run, sample, transcript, calls, depth)
          const labelled = new Set(sites.get(transcript.name)?.map(({ index }) => index))
          for (const [column, cells] of values) store.write(column, number, transcript, cells)
          for (const table of tables.results) table.write(run.name, transcript, values, labelled)
          context.onProgress({
            fraction: (number + store.cellOf(transcript, 0) / store.length) / runs.length,
          })
          // Yielding lets progress reports and a cancellation through.
          await setImmediate()
        }
        if (depth) depthChecks.push({ sample: run.name, check: depth.check(run.name) })
      }
    }
  } finally {
    for (const table of [...tables.counts, ...tables.results]) table.close()
  }
  context.addChecks(worstOfSamples(depthChecks))
  return calls
}

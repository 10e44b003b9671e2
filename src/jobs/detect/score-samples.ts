import { setImmediate } from 'node:timers/promises'
import type { TranscriptData } from '../../analysis/modifications/aggregate.js'
import type { Detector } from '../../analysis/modifications/detector.js'
import { InputError } from '../../core/errors.js'
import { genomicPositionOf, type Transcript } from '../../core/transcripts.js'
import { formatCount } from '../../core/wording.js'
import type { CallRecord } from '../../formats/transcripts/call-files.js'
import type { StepContext } from '../../engine/definition.js'
import { loadSample } from '../inputs/modifications/counted-samples.js'
import type { Analysis } from './scope.js'
import type { ColumnStore } from '../../formats/scores/column-store.js'
import { PositionTables } from './position-tables.js'

const MOST_CALLS = 1_000_000

export async function scoreTranscript(
  detector: Detector,
  data: TranscriptData,
  settings: Record<string, unknown>,
): Promise<Record<string, Float64Array>> {
  const scores = await detector.score(data, settings)
  const entries = detector.scores.map((name): [string, Float64Array] => {
    const column = scores[name]
    if (column?.length !== data.sequence.length) {
      throw new Error(
        `The detector ${detector.name} must give "${name}" a value for every position of the transcript.`,
      )
    }
    return [
      name,
      column instanceof Float64Array ? column : Float64Array.from(column, (value) => value ?? NaN),
    ]
  })
  return Object.fromEntries(entries)
}

export function* callsOn(
  { name: sample, detector }: { name: string; detector: Detector },
  transcript: Transcript,
  data: TranscriptData,
  scores: Record<string, Float64Array>,
  settings: Record<string, unknown>,
): Generator<CallRecord> {
  const { name, chromosome, strand } = transcript
  const { evidence } = detector
  for (let index = 0; index < transcript.length; index++) {
    const site = { index, base: data.sequence[index]!, scores, data }
    const mod = detector.call(site, settings)
    if (!mod) continue
    if (!detector.modifications.includes(mod)) {
      throw new Error(
        `The detector ${detector.name} called ${JSON.stringify(mod)}, which is not among its modifications.`,
      )
    }
    yield {
      sample,
      chromosome,
      position: genomicPositionOf(transcript, index),
      strand,
      transcript: name,
      transcriptPosition: index + 1,
      base: site.base,
      mod,
      score: scores[detector.mainScore]![index]!,
      scores: Object.fromEntries(otherScores(detector).map((score) => [score, scores[score]![index]!])),
      evidence: evidence && { reads: evidence.reads(site), fraction: evidence.fraction(site) },
    }
  }
}

/** What a call has beside its `score`. */
export function otherScores({ scores }: Detector): string[] {
  return scores.filter((name) => name !== 'score')
}

function tooManyCalls(): InputError {
  return new InputError('LIMIT_EXCEEDED', {
    message: `There are more than ${formatCount(MOST_CALLS)} calls. Raise the thresholds, or set settings.findMod to false.`,
    details: { limit: MOST_CALLS },
  })
}

/** Scores one sample at a time, into the tables and the store. Returns the calls by sample, transcript and position. */
export async function scoreSamples(
  context: StepContext,
  analysis: Analysis,
  store: ColumnStore,
): Promise<CallRecord[]> {
  const { job, study, runs, transcripts, aggregates } = analysis
  const calls: CallRecord[] = []
  const tables = new PositionTables(context, analysis)
  try {
    for (const sample of study.samples) {
      const loaded = await loadSample(study, sample, job.inputs.maxDepth)
      tables.writeCounts(loaded)
      for (const [number, { name, detector }] of runs.entries()) {
        if (runs[number]!.sample !== sample) continue
        for (const transcript of transcripts) {
          const data = loaded.dataOf(transcript)
          const scores = detector ? await scoreTranscript(detector, data, job.settings) : {}
          const values = new Map(Object.entries(scores))
          for (const { name, condition, column, statistic } of aggregates) {
            values.set(
              name,
              data[condition]?.[statistic](column) ?? new Float64Array(transcript.length).fill(NaN),
            )
          }
          for (const [column, cells] of values) store.write(column, number, transcript, cells)
          tables.writeResults(name, transcript, values)
          if (detector && job.findMod) {
            for (const call of callsOn({ name, detector }, transcript, data, scores, job.settings)) {
              if (calls.push(call) > MOST_CALLS) throw tooManyCalls()
            }
          }
          context.onProgress({
            fraction: (number + store.offsets.get(transcript)! / store.length) / runs.length,
          })
          // Lets progress and a cancellation through.
          await setImmediate()
        }
      }
    }
  } finally {
    tables.close()
  }
  return calls
}

import { Replicates } from '../analysis/modifications/aggregate.js'
import { missingCounts } from '../analysis/modifications/data-types.js'
import type { Detector } from '../analysis/modifications/detector.js'
import { callsOn, inAlphabetOf, scoreTranscript } from '../analysis/modifications/scoring.js'
import { COUNT_COLUMNS, type PositionCounts, wholeReferences } from '../core/transcripts.js'
import { validate } from '../engine/validate.js'
import { conflict } from '../options/conflicts.js'
import { BUILT_IN, checkDetector, detectorSchema } from '../options/detect/detectors.js'
import { settingsSchema } from '../options/detect/settings.js'
import { resolveRequest } from '../options/resolve.js'
import { checkedSequence, column, invalid, refuseOtherFields, withoutUndefined } from './arguments.js'

/** One replicate's counts along a transcript. Only the columns that the detector reads are needed. */
export type ReplicateCounts = Partial<
  Record<
    'A' | 'C' | 'G' | 'U' | 'del' | 'end5' | 'end3' | 'end' | 'protected_end' | 'coverage',
    ArrayLike<number>
  >
>

export interface DetectionResult {
  /** Each of the detector's scores, at every position. */
  scores: Record<string, Float64Array>
  /** Positions are 1-based. `score` is the detector's main one. */
  calls: { position: number; base: string; mod: string; score: number }[]
}

type Samples = ReplicateCounts | readonly ReplicateCounts[]

function detectorOf(asked: unknown): Detector {
  if (typeof asked !== 'string') return checkDetector(validate(detectorSchema, asked, 'The detector'), [])
  const detector = BUILT_IN.find(({ name }) => name === asked)
  if (detector) return detector
  throw invalid(
    'detector',
    `must be one of ${BUILT_IN.map(({ name }) => name).join(', ')}, or a detector of your own.`,
  )
}

function settingsOf(detector: Detector, given: unknown): Record<string, unknown> {
  const schema = settingsSchema(detector)
  const settings: Record<string, unknown> = resolveRequest(
    schema,
    validate(schema, withoutUndefined(given), 'The options'),
  ).options
  const problem = detector.checkSettings?.(settings)
  if (problem) throw invalid('settings', `do not fit together: ${problem}`)
  return settings
}

function replicatesOf(
  field: string,
  samples: Samples,
  { name, dataTypes }: Detector,
  length: number,
): Replicates {
  const counts = [samples ?? []].flat().map((replicate, i): PositionCounts => {
    refuseOtherFields(replicate, COUNT_COLUMNS)
    const given = COUNT_COLUMNS.filter((one) => replicate[one])
    const missing = new Set(dataTypes.flatMap((type) => missingCounts(type, given)))
    if (missing.size > 0)
      throw invalid(`${field}[${i}]`, `lacks ${[...missing].join(', ')}, which ${name} needs.`)
    return Object.fromEntries(
      given.map((one) => [one, column(`${field}[${i}].${one}`, replicate[one]!, 'count', length)]),
    )
  })
  if (counts.length === 0) throw invalid(field, `is required by ${name}.`)
  return new Replicates(counts, length)
}

/** Scores one transcript and calls its modifications, as the `detect` job does. A list of counts is replicates. */
export async function detectModifications<Settings = Record<string, unknown>>(
  detector: 'inosine' | 'ribomethseq' | 'alkanilineseq' | Detector<Settings>,
  data: {
    sequence: string
    treated: Samples
    untreated?: Samples
    /** @deprecated The earlier name of `untreated`. */
    control?: Samples
  },
  settings: Partial<NoInfer<Settings>> = {},
): Promise<DetectionResult> {
  refuseOtherFields(data, ['sequence', 'treated', 'untreated', 'control'])
  if (data.untreated && data.control) {
    throw conflict('control', '"control" and "untreated" are two names of one field. Give only "untreated".')
  }
  const untreatedField = 'control' in data && !data.untreated ? 'control' : 'untreated'
  const untreated = data[untreatedField]
  const chosen = detectorOf(detector)
  const resolved = settingsOf(chosen, settings)
  const sequence = checkedSequence(data.sequence)
    .toUpperCase()
    .replaceAll('T', 'U')
    .replace(/[^ACGU]/g, 'N')
  const { length } = sequence
  const transcriptData = {
    sequence,
    treated: replicatesOf('treated', data.treated, chosen, length),
    control:
      untreated || chosen.needsControl ? replicatesOf(untreatedField, untreated ?? [], chosen, length) : null,
  }
  const scores = await scoreTranscript(chosen, transcriptData, resolved)
  const [transcript] = wholeReferences({ names: ['RNA'], lengths: [length] })
  const calls = callsOn({ name: '', detector: chosen }, transcript!, transcriptData, scores, resolved)
  return {
    scores,
    calls: Array.from(calls, ({ position, base, mod, score }) => ({
      position,
      base: inAlphabetOf(chosen, base),
      mod,
      score,
    })),
  }
}

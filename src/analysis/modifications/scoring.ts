// Runs a detector on one transcript. Detectors may be users' code, so what they return is checked.
import type { CallRecord } from '../../core/sites.js'
import { genomicPositionOf, type Transcript } from '../../core/transcripts.js'
import type { TranscriptData } from './aggregate.js'
import type { Detector } from './detector.js'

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
  masked?: Uint8Array,
): Generator<CallRecord> {
  const { name, chromosome, strand } = transcript
  const { evidence } = detector
  for (let index = 0; index < transcript.length; index++) {
    if (masked?.[index]) continue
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

/** A copy that has no score at the masked positions. */
export function withoutMasked(scores: Float64Array, masked: Uint8Array): Float64Array {
  return masked.includes(1) ? scores.map((score, index) => (masked[index] ? NaN : score)) : scores
}

/** RNA letters as the detector's results write them. */
export function inAlphabetOf(detector: Detector | null, letters: string): string {
  return detector?.sequenceType === 'DNA' ? letters.replaceAll('U', 'T') : letters
}

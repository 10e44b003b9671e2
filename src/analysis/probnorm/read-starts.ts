import type { TranscriptStarts } from '../../core/probnorm.js'
import { indexByName } from '../../core/references.js'
import type { ReadStarts } from '../../counting/tallies/read-starts.js'
import type { StopCounts } from './probnorm.js'

/** The sum over a sample's files, by the transcript's name. Transcripts without a read are absent. */
export type SampleStarts = Map<string, TranscriptStarts>

function sumOf(one: Uint32Array, other: Uint32Array): Uint32Array {
  return one.map((count, i) => count + other[i]!)
}

/** Adds one file's counts to its sample's. The file's arrays are never changed. */
export function addReadStarts(sample: SampleStarts, { references, transcripts }: ReadStarts): void {
  for (const [name, reference] of indexByName(references)) {
    const added = transcripts[reference]
    if (!added) continue
    const earlier = sample.get(name)
    if (!earlier) sample.set(name, added)
    else {
      const starts = sumOf(earlier.starts, added.starts)
      sample.set(name, { starts, coverage: sumOf(earlier.coverage, added.coverage) })
    }
  }
}

export function noStarts(length: number): TranscriptStarts {
  const zeros = new Uint32Array(length)
  return { starts: zeros, coverage: zeros }
}

export function toStopCounts(treated: TranscriptStarts, control: TranscriptStarts): StopCounts {
  const coverage = treated.coverage.map((count, i) => Math.min(count, control.coverage[i]!))
  return { treated: treated.starts, control: control.starts, coverage }
}

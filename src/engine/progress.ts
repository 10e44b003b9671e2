import type { TaskProgress } from './definition.js'

export interface CountingProgress {
  /** The share of all the alignment files' bytes that has been read. */
  fraction: number
  reads: number
  readsPerSecond: number | null
  secondsLeft: number | null
}

/** `tasks` follows `plan.counts`; `seconds` is the time since the first of them began. */
export function countingProgress(
  { counts }: { counts: readonly { alignments: { size: number } }[] },
  tasks: readonly (TaskProgress | undefined)[],
  seconds: number,
): CountingProgress {
  let bytes = 0
  let bytesRead = 0
  let reads = 0
  counts.forEach(({ alignments }, index) => {
    bytes += alignments.size
    bytesRead += alignments.size * (tasks[index]?.fraction ?? 0)
    reads += tasks[index]?.reads ?? 0
  })
  const fraction = bytes > 0 ? bytesRead / bytes : 0
  const isMeasurable = seconds > 0 && fraction > 0
  return {
    fraction,
    reads,
    readsPerSecond: isMeasurable ? Math.round(reads / seconds) : null,
    secondsLeft: isMeasurable ? (seconds * (1 - fraction)) / fraction : null,
  }
}

export interface CountingProgress {
  /** The share of all the alignment files' bytes that has been read. */
  fraction: number
  reads: number
  readsPerSecond: number | null
  secondsLeft: number | null
}

/** `seconds` is the time for which counts have run. */
export function countingProgress(fraction: number, reads: number, seconds: number): CountingProgress {
  const isMeasurable = seconds > 0 && fraction > 0
  return {
    fraction,
    reads,
    readsPerSecond: isMeasurable ? Math.round(reads / seconds) : null,
    secondsLeft: isMeasurable ? (seconds * (1 - fraction)) / fraction : null,
  }
}

// Estimates for the local runner's budget. Unlike other tallies, these tasks hold every read.
import type { JobFile } from '../../engine/task.js'

/** What a task takes beside the reads. */
export const ANALYSIS_BYTES = 300e6

/** The packed reads, a pooled copy and their order, against the size of a compressed file. */
const BYTES_PER_FILE_BYTE = 3
/** The tally refuses a file whose packed reads pass half of this. */
const MOST_BYTES_PER_FILE = 1.2e9

export function readMemory(alignments: readonly JobFile[]): number {
  return alignments.reduce(
    (sum, { size }) => sum + Math.min(BYTES_PER_FILE_BYTE * size, MOST_BYTES_PER_FILE),
    0,
  )
}

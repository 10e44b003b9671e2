// For a tally that may have to read a file again, with what the first pass has shown.
import type { Scan } from './scanner.js'

function progressFrom(start: number, { onProgress }: Scan): Scan['onProgress'] {
  return ({ fraction, reads }) => onProgress?.({ fraction: start + fraction / 2, reads })
}

export function firstOfTwoPasses(scan: Scan): Scan {
  return { ...scan, onProgress: progressFrom(0, scan) }
}

/** It has nothing that watches the reads or warns of them, since the first pass has done that. */
export function secondOfTwoPasses(scan: Scan): Scan {
  const { alignments, index, reference, sequences, filters, scratchDir } = scan
  return { alignments, index, reference, sequences, filters, scratchDir, onProgress: progressFrom(0.5, scan) }
}

// Reading a part of an alignment file, spread over all of it.
import type { ReferenceList } from '../core/references.js'

/** Whole records in BAM's encoding that lay together in the file. They are valid until the next window. */
export interface RecordWindow {
  bytes: Uint8Array
  /** How many of the file's bytes they stand for. */
  storedBytes: number
}

/** Records in BAM's encoding, each of which had the chance `share` of being chosen. */
export interface ThinnedBatch {
  bytes: Uint8Array
  share: number
}

export interface WindowedSource {
  references: ReferenceList
  /** For a file that can be entered at any byte. */
  seekable?: {
    storedBytes: number
    /** About `share` of the records, from up to `count` evenly spaced places. */
    windows(count: number, share: number): Iterable<RecordWindow>
  }
  /** Whether `batches` passes over parts of the file. Each batch then comes from one place. */
  skipsParts?: boolean
  /** Goes through the file. It may leave out all but `wantedShare()` of the records, where that saves time. */
  batches(wantedShare: () => number): AsyncIterable<ThinnedBatch>
  close(): Promise<void>
}

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2

/** Chooses `share` of all numbers evenly. Unlike a stride, it does not fall into step with mates that alternate. */
export function isChosen(serial: number, share: number): boolean {
  return (serial * GOLDEN_RATIO) % 1 < share
}

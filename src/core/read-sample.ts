// A bounded sample of an alignment file's records, from which the experiment is diagnosed.
import type { ReferenceList } from './references.js'

export const CHANGE = { mismatch: 0, deletion: 1, insertion: 2 } as const

/**
 * A column for each property of the sampled records, which are mapped and primary. Mates are separate records, and a
 * record's mate need not be in the sample. Positions are 0-based on the reference, and ends are excluded.
 */
export interface SampledRecords {
  /**
   * Records that lay together in the file share a window. In a sorted file they are neighbours on the reference too,
   * so they are not independent: they share their starts far more often than the file's records do.
   */
  window: Uint32Array
  /** An index into the FASTA's references. */
  reference: Int32Array
  flag: Uint16Array
  start: Int32Array
  end: Int32Array
  /**
   * The ends of the whole fragment: the record's own if it has no mate, or both -1 where its fields do not tell.
   * A forward mate's `fragmentEnd` is from TLEN, and so is a few bases off if the aligner counts soft clips in that.
   */
  fragmentStart: Int32Array
  fragmentEnd: Int32Array
  /** Soft-clipped bases before `start` and after `end`. */
  clippedLeft: Uint32Array
  clippedRight: Uint32Array
  /** Soft clips included. */
  length: Uint32Array
  /** The changes of record `i` are from `firstChange[i]` up to `firstChange[i + 1]`, and likewise its introns. */
  firstChange: Uint32Array
  firstIntron: Uint32Array
}

/** Differences from the reference, as aligned and in rising order within a record. An N on either side is none. */
export interface SampledChanges {
  /** Of an insertion, the position before it. */
  position: Int32Array
  /** One of `CHANGE`. */
  kind: Uint8Array
  /** 1 for a mismatch. */
  length: Uint32Array
  /** The base that was read, as an upper-case letter on the reference's strand. Only for a mismatch. */
  base: Uint8Array
  /** Phred. For a deletion, the lower of its neighbours'. 255 if the record has none. */
  quality: Uint8Array
}

/** A part of a reference that sampled records cover. Its letters keep the FASTA's case, with T for U. */
export interface SampledStretch {
  reference: number
  start: number
  letters: Uint8Array
}

export interface ReadSample {
  references: ReferenceList
  /** Whether every record of the file was looked at. Each is then a window of its own. */
  isWhole: boolean
  records: SampledRecords
  changes: SampledChanges
  introns: { start: Int32Array; end: Int32Array }
  /** In rising order, and apart. They hold every aligned position and two more on each side, so also the ends of introns. */
  stretches: SampledStretch[]
}

/** The samples of a job's files, by their condition. There is at least one treated. */
export interface ExperimentSample {
  treated: ReadSample[]
  untreated: ReadSample[]
  denatured: ReadSample[]
}

/** The stretch that holds a 0-based position, if any does. */
export function stretchAt(
  { stretches }: Pick<ReadSample, 'stretches'>,
  reference: number,
  position: number,
): SampledStretch | undefined {
  let low = 0
  let high = stretches.length
  while (low < high) {
    const middle = (low + high) >>> 1
    const stretch = stretches[middle]!
    const order = stretch.reference - reference || stretch.start - position
    if (order <= 0) low = middle + 1
    else high = middle
  }
  const found = stretches[low - 1]
  return found?.reference === reference && position < found.start + found.letters.length ? found : undefined
}

/** The FASTA's letter at a 0-based position, as ASCII in its own case. 0 if the sample does not hold it. */
export function letterAt(sample: Pick<ReadSample, 'stretches'>, reference: number, position: number): number {
  const stretch = stretchAt(sample, reference, position)
  return stretch ? stretch.letters[position - stretch.start]! : 0
}

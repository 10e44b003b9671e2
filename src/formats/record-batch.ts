import type { NamedFile } from '../core/files.js'
import type { ReferenceList } from '../core/references.js'
import { quote } from '../core/wording.js'
import { corrupt } from './bam/faults.js'
import {
  FIELD,
  MalformedRecord,
  recordName,
  recordSize,
  SHORT_RECORD,
  tagsOffset,
  UNKNOWN_REFERENCE,
} from './bam/record.js'

/** Whole records in BAM's encoding, each with its leading size. They are valid until the next batch. */
export interface RecordBatch {
  bytes: Uint8Array
  /** The records come from this byte of the file or soon after. */
  offset: number
  /** The share of the file that has been read. */
  fraction: number
}

/** A shard of a file: the BGZF blocks or CRAM containers that start in [from, to). */
export interface ShardRange {
  from: number
  to: number
  /** A BAM record may cross a block's border, so the blocks at `from` and at `to` are cut after so many inflated bytes. */
  fromOffset: number
  toOffset: number
}

/** A shard's end was no record's, so the shard and the next must be read as one. */
export class MissedCut extends Error {}

/** An alignment file of any format. */
export interface AlignmentSource {
  /** As its header lists them: a record's reference is an index into these. */
  references: ReferenceList
  /** Starts from the first record at each call. */
  batches(): AsyncIterable<RecordBatch>
  close(): Promise<void>
}

/** Decoders read whole words, and so may touch this many bytes after a record. */
export const SLACK_BYTES = 8

function viewWithSlack(bytes: Uint8Array): DataView {
  const length = bytes.length + SLACK_BYTES
  if (bytes.byteOffset + length <= bytes.buffer.byteLength) {
    return new DataView(bytes.buffer, bytes.byteOffset, length)
  }
  const padded = new Uint8Array(length)
  padded.set(bytes)
  return new DataView(padded.buffer)
}

export interface RecordVisitor {
  /** The record's fields fit its size, and its reference is -1 or in the header. */
  visit(view: DataView, at: number): void
}

/** Turns a `MalformedRecord`, from here or from the visitor, into an error that names the place. */
export function forEachRecord(
  file: NamedFile,
  { references }: AlignmentSource,
  batch: RecordBatch,
  visitor: RecordVisitor,
): void {
  const view = viewWithSlack(batch.bytes)
  const end = batch.bytes.length
  const referenceCount = references.names.length
  let at = 0
  try {
    while (at < end) {
      const next = at + recordSize(view, at)
      const reference = view.getInt32(at + FIELD.reference, true)
      if (tagsOffset(view, at) > next || view.getInt32(at + FIELD.sequenceLength, true) < 0) {
        throw new MalformedRecord(SHORT_RECORD)
      }
      if (reference < -1 || reference >= referenceCount) {
        throw new MalformedRecord(UNKNOWN_REFERENCE)
      }
      visitor.visit(view, at)
      at = next
    }
  } catch (error) {
    throw placed(error, file, batch.offset, view, at)
  }
}

/** Gives a `MalformedRecord` the file, the batch's offset and the record's name. Other errors stay as they are. */
export function placed(error: unknown, file: NamedFile, offset: number, view: DataView, at: number): unknown {
  if (!(error instanceof MalformedRecord)) return error
  return corrupt(file, offset, `the record ${quote(recordName(view, at))} after it ${error.message}`)
}

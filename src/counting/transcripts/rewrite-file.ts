// Streams genome alignments through the rewriter, as a whole file or as a shard of one.
import type { InputFile } from '../../core/files.js'
import type { Sequences } from '../../core/references.js'
import { openAlignments } from '../../formats/alignments.js'
import { recordBytes, recordSize } from '../../formats/bam/record.js'
import type { BamWriter } from '../../formats/bam-writer/write-bam.js'
import { forEachRecord, placed, type RecordBatch, type ShardRange } from '../../formats/record-batch.js'
import { expectsMate } from '../records/mate-names.js'
import { MatePairer, type PairVisitor } from '../records/mate-pairer.js'
import type { RewriteFindings } from './findings.js'
import { type RewriteOptions, Rewriter } from './rewriter.js'

/** A record may be written to hundreds of isoforms, so the output is flushed after this much input. */
const PIECE_BYTES = 1 << 16

export interface RewriteInput {
  alignments: InputFile
  /** Only CRAM needs it. */
  genome?: Sequences
  range?: ShardRange
  scratchDir: string
  /** For tests of the spill to disk. */
  mostWaitingBytes?: number
  onProgress?: (fraction: number) => void
}

function* piecesOf(batch: RecordBatch): Generator<RecordBatch> {
  const { bytes } = batch
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    while (end < bytes.length && end < start + PIECE_BYTES) end += recordSize(view, end)
    yield { ...batch, bytes: bytes.subarray(start, end) }
  }
}

/** The mate of a read that a shard leaves alone may be in another shard. */
function leavingLoneMates(rewriter: Rewriter, loneMates: BamWriter): PairVisitor {
  return {
    onPair: rewriter.onPair.bind(rewriter),
    onSingle(view, at) {
      if (expectsMate(view, at)) loneMates.addEncoded(recordBytes(view, at), 0, recordSize(view, at))
      else rewriter.onSingle(view, at)
    },
  }
}

/** Writes the records on their transcripts to `out`. With `loneMates`, reads whose mates did not come go there unchanged. */
export async function rewriteFile(
  { alignments, genome, range, onProgress, ...pairing }: RewriteInput,
  options: RewriteOptions,
  out: BamWriter,
  loneMates?: BamWriter,
): Promise<RewriteFindings> {
  const tags = options.tag === null ? [] : [options.tag]
  const source = await openAlignments(alignments, { sequences: genome, range, tags })
  try {
    const rewriter = new Rewriter(options, source.references, out)
    const pairer = new MatePairer(loneMates ? leavingLoneMates(rewriter, loneMates) : rewriter, pairing)
    const flush = async (): Promise<void> => {
      await out.flush()
      await loneMates?.flush()
    }
    for await (const batch of source.batches()) {
      for (const piece of piecesOf(batch)) {
        forEachRecord(alignments, source, piece, pairer)
        await flush()
      }
      onProgress?.(batch.fraction)
    }
    await pairer.finish(flush).catch((error: unknown) => {
      throw placed(error, alignments, range?.from ?? 0, rewriter.latest.view, rewriter.latest.at)
    })
    return rewriter.findings
  } finally {
    await source.close()
  }
}

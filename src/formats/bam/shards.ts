// Splitting a BAM file that has no index. A cut is a guess at where a record starts, and the shard before it proves
// the guess: that shard starts at a true record, so if its last record ends exactly at the cut, the cut is true too.
import { InputError } from '../../core/errors.js'
import { MissedCut, type RecordBatch, type ShardRange } from '../record-batch.js'
import { type Chunk, inflateBlocks } from './bgzf.js'
import { BlockCursor } from './block-cursor.js'
import type { BamFile } from './chunks.js'
import { frameRecords } from './framing.js'
import type { BamHeader } from './header.js'
import { firstRecord } from './record-starts.js'

/** A long read can fill several blocks, in which no record starts. */
const MOST_BLOCKS_TRIED = 64

interface Cut {
  block: number
  offset: number
}

/** The first record that starts in a block of [from, to), if one is found. */
function findCut(cursor: BlockCursor, header: BamHeader, from: number, to: number): Cut | null {
  for (let tried = 0; tried < MOST_BLOCKS_TRIED; tried++) {
    const block = cursor.seek(from, to)
    if (!block) return null
    const offset = firstRecord(cursor, block.inflatedSize, header.references)
    if (offset >= 0) return { block: block.offset, offset }
    from = block.offset + block.size
  }
  return null
}

/** At most `count` shards of about the same number of bytes. */
export function splitBam(file: BamFile, header: BamHeader, count: number): ShardRange[] {
  const cursor = new BlockCursor(file)
  const placeOf = (index: number): number =>
    header.storedEnd + Math.floor((index * (file.size - header.storedEnd)) / count)
  const cuts: Cut[] = [{ block: 0, offset: header.size }]
  for (let index = 1; index < count; index++) {
    const cut = findCut(cursor, header, placeOf(index), placeOf(index + 1))
    if (cut) cuts.push(cut)
  }
  cuts.push({ block: file.size, offset: 0 })
  return cuts.slice(1).map((end, i) => ({
    from: cuts[i]!.block,
    fromOffset: cuts[i]!.offset,
    to: end.block,
    toOffset: end.offset,
  }))
}

async function* shardChunks(file: BamFile, { from, to, toOffset }: ShardRange): AsyncGenerator<Chunk> {
  let end = from
  for await (const chunk of inflateBlocks(file, { from, to })) {
    end = chunk.end
    yield chunk
  }
  if (end !== to) throw new MissedCut()
  if (toOffset === 0) return
  for await (const chunk of inflateBlocks(file, { from: to, to: to + 1, singly: true }))
    yield { bytes: chunk.bytes.subarray(0, toOffset), offset: to, end: to }
}

/** Throws `MissedCut` if the shard does not end with a whole record. */
export async function* shardBatches(file: BamFile, range: ShardRange): AsyncGenerator<RecordBatch> {
  const { from, to, fromOffset } = range
  try {
    for await (const batch of frameRecords(file, shardChunks(file, range), fromOffset))
      yield { ...batch, fraction: (batch.fraction * file.size - from) / (to - from) }
  } catch (error) {
    const isCutShort = error instanceof InputError && error.code === 'ALIGNMENTS_TRUNCATED'
    throw isCutShort && to < file.size ? new MissedCut() : error
  }
}

// Cuts the reads of some lanes into shards of plain FASTQ. The cuts follow from the reads alone.
import { appendFile } from 'node:fs/promises'
import { promisify } from 'node:util'
import { constants, gzip } from 'node:zlib'
import { type LaneFiles, type LaneTotals, readLane, type ReadSink } from './lane-reader.js'
import { PlainReads } from './plain-reads.js'

/** About 50,000 pairs of 150 bases, which take some seconds to align. */
export const SHARD_BYTES = 32 << 20

const PIECE_BYTES = 1 << 20

/** Shards after so many are compressed, which halves their size on disk for a twentieth of what aligning them costs. */
const PLAIN_SHARDS = 32

const gzipInPool = promisify(gzip)

export interface FastqShard {
  /** One for each mate. */
  paths: string[]
  isCompressed: boolean
  /** A pair is two. */
  reads: number
}

export interface Splitting {
  /** Where to write a mate of a shard. Both count from 0. */
  pathOf: (shard: number, mate: number) => string
  shardBytes: number
}

function matesOf(lanes: readonly LaneFiles[]): PlainReads[] {
  return Array.from({ length: lanes[0]!.isPaired ? 2 : 1 }, () => new PlainReads())
}

/** The lanes are all paired or all single. Every record is checked. */
export async function splitLanes(
  lanes: readonly LaneFiles[],
  { pathOf, shardBytes }: Splitting,
): Promise<LaneTotals & { shards: FastqShard[] }> {
  const mates = matesOf(lanes)
  const shards: FastqShard[] = []
  let room = 0
  const waiting = (): number => mates[0]!.size + (mates[1]?.size ?? 0)
  const sink: ReadSink = {
    mates,
    isFull: () => waiting() >= Math.min(PIECE_BYTES, room > 0 ? room : shardBytes),
    async drain() {
      if (room <= 0) {
        const paths = mates.map((_, mate) => pathOf(shards.length, mate))
        shards.push({ paths, isCompressed: shards.length >= PLAIN_SHARDS, reads: 0 })
        room = shardBytes
      }
      room -= waiting()
      const shard = shards.at(-1)!
      shard.reads += mates.length * mates[0]!.count
      const { paths, isCompressed } = shard
      const write = async (reads: Buffer, path: string): Promise<void> =>
        appendFile(
          path,
          isCompressed ? await gzipInPool(reads, { strategy: constants.Z_HUFFMAN_ONLY }) : reads,
        )
      await Promise.all(mates.map((mate, i) => write(mate.take(), paths[i]!)))
      return true
    },
  }
  const totals = { reads: 0, empty: 0 }
  for (const lane of lanes) {
    const { reads, empty } = await readLane(lane, sink)
    totals.reads += reads
    totals.empty += empty
  }
  if (waiting() > 0) await sink.drain()
  return { ...totals, shards }
}

/** The letters of the first reads of each mate, up to `count` of them or a shard's worth. */
export async function firstReads(lanes: readonly LaneFiles[], count: number): Promise<string[][]> {
  const mates = matesOf(lanes)
  const letters = mates.map((): string[] => [])
  let bytes = 0
  const wantsMore = (): boolean => letters[0]!.length < count && bytes < SHARD_BYTES
  const sink: ReadSink = {
    mates,
    isFull: () => mates[0]!.size > 0,
    drain() {
      for (const [i, mate] of mates.entries()) {
        const read = mate.take()
        const start = read.indexOf('\n') + 1
        letters[i]!.push(read.toString('latin1', start, read.indexOf('\n', start)))
        bytes += read.length
      }
      return wantsMore()
    },
  }
  for (const lane of lanes) if (wantsMore()) await readLane(lane, sink)
  return letters
}

import { readFile } from 'node:fs/promises'
import { BAI, CSI } from '@gmod/bam'
import { InputError } from '../../core/errors.js'
import type { InputFile } from '../../core/files.js'
import type { Interval } from '../../core/references.js'
import { quote } from '../../core/wording.js'
import type { RecordBatch } from '../record-batch.js'
import { type Chunk, inflateBlocks } from './bgzf.js'
import type { BamFile } from './chunks.js'
import { frameRecords } from './framing.js'
import type { BamHeader } from './header.js'
import { FIELD } from './record.js'

/** A virtual offset: a block of the file, and a byte of its inflated data. */
interface Place {
  blockPosition: number
  dataPosition: number
}

interface Stretch {
  minv: Place
  maxv: Place
}

function compare(a: Place, b: Place): number {
  return a.blockPosition - b.blockPosition || a.dataPosition - b.dataPosition
}

/** Joined where they overlap, so that no record is read twice. */
function disjoint(stretches: Stretch[]): Stretch[] {
  const joined: Stretch[] = []
  for (const { minv, maxv } of stretches.sort((a, b) => compare(a.minv, b.minv))) {
    const last = joined.at(-1)
    if (!last || compare(minv, last.maxv) > 0) joined.push({ minv, maxv })
    else if (compare(maxv, last.maxv) > 0) last.maxv = maxv
  }
  return joined
}

async function* chunksBetween(file: BamFile, { minv, maxv }: Stretch): AsyncGenerator<Chunk> {
  yield* inflateBlocks(file, { from: minv.blockPosition, to: maxv.blockPosition })
  if (maxv.dataPosition === 0) return
  for await (const last of inflateBlocks(file, { from: maxv.blockPosition, to: maxv.blockPosition + 1 })) {
    yield { ...last, bytes: last.bytes.subarray(0, maxv.dataPosition) }
  }
}

/** The reference of the record `skip` inflated bytes after a block's start; -1 if it has none, or the file ends. */
async function referenceAt(file: BamFile, from: number, skip: number): Promise<number> {
  const chunks = inflateBlocks(file, { from, singly: true })
  for await (const { bytes } of frameRecords(file, chunks, skip)) {
    return new DataView(bytes.buffer, bytes.byteOffset).getInt32(FIELD.reference, true)
  }
  return -1
}

/** A stale index would lose reads in silence, so its last record must be the file's last placed one. */
async function fits(file: BamFile, header: BamHeader, index: BAI | CSI): Promise<boolean> {
  const parsed = await index.parse()
  if (parsed.refCount !== header.references.names.length) return false
  for (let reference = parsed.refCount - 1; reference >= 0; reference--) {
    const stretches = Object.values<Stretch[]>(parsed.indices(reference)?.binIndex ?? {}).flat()
    if (stretches.length === 0) continue
    const { minv, maxv } = stretches.reduce((a, b) => (compare(a.maxv, b.maxv) > 0 ? a : b))
    return (
      (await referenceAt(file, minv.blockPosition, minv.dataPosition)) === reference &&
      (await referenceAt(file, maxv.blockPosition, maxv.dataPosition)) === -1
    )
  }
  return (await referenceAt(file, 0, header.size)) === -1
}

/** The records of the blocks that the index lists for `intervals`, whose references are the header's. */
export async function indexedBatches(
  file: BamFile,
  header: BamHeader,
  indexFile: InputFile,
  intervals: readonly Interval[],
): Promise<() => AsyncGenerator<RecordBatch>> {
  const filehandle = { readFile: () => readFile(indexFile.path) } as unknown as BAI['filehandle']
  const index = indexFile.format === 'csi' ? new CSI({ filehandle }) : new BAI({ filehandle })
  const found: Stretch[][] = []
  try {
    if (file.compression !== 'bgzf' || !(await fits(file, header, index))) throw new Error('wrong index')
    for (const { reference, start, end } of intervals)
      found.push(await index.blocksForRange(reference, start, end))
  } catch (cause) {
    throw new InputError('INDEX_INVALID', {
      message:
        `${quote(indexFile.name)} is damaged, or is not the index of ${quote(file.name)}. ` +
        'Make it anew with `samtools index`, or leave it out.',
      details: { file: file.name, index: indexFile.name },
      cause,
    })
  }
  const stretches = disjoint(found.flat())
  return async function* () {
    for (const stretch of stretches) {
      yield* frameRecords(file, chunksBetween(file, stretch), stretch.minv.dataPosition)
    }
  }
}

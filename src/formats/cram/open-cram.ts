import { setImmediate } from 'node:timers/promises'
import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import type { ReferenceList, Sequences } from '../../core/references.js'
import { quote } from '../../core/wording.js'
import { LIMITS } from '../limits.js'
import type { AlignmentSource, RecordBatch, ShardRange } from '../record-batch.js'
import type { ThinnedBatch, WindowedSource } from '../record-windows.js'
import { type Container, CramFile } from './cram-file.js'
import { asInputError } from './faults.js'
import { CramReference } from './reference.js'
import { SliceDecoder } from './slice-decoder.js'
import { type Slice, SliceReader } from './slices.js'

/** A batch of this size is still in the processor's cache when it is counted. */
const BATCH_BYTES = 1 << 18
/** This is 40 slices of the size that samtools writes. */
const MOST_SAMPLED_RECORDS = 400_000

interface CramOptions {
  /** Only the containers that start in this range of bytes are read. */
  range?: Pick<ShardRange, 'from' | 'to'>
  /** The records have no other tags. MD and NM are given where the file stores them, and are not computed. */
  tags?: readonly string[]
}

interface SlicePlace {
  container: Container
  index: number
}

async function* placesIn(containers: AsyncIterable<Container>): AsyncGenerator<SlicePlace> {
  for await (const container of containers) {
    for (const index of container.landmarks.keys()) yield { container, index }
  }
}

/** Reads one slice ahead, so that its gzipped blocks are inflated on the thread pool while the one before is decoded. */
async function* readAhead(
  reader: SliceReader,
  places: AsyncIterable<SlicePlace>,
): AsyncGenerator<{ container: Container; slice: Promise<Slice> }> {
  let waiting
  for await (const { container, index } of places) {
    const slice = reader.read(container, index)
    // A failure is reported when that slice's turn comes.
    slice.catch(() => {})
    // This lets the reading reach the thread pool, and timers run.
    await setImmediate()
    if (waiting) yield waiting
    waiting = { container, slice }
  }
  if (waiting) yield waiting
}

async function* decodeSlices(
  cram: CramFile,
  reference: CramReference,
  places: AsyncIterable<SlicePlace>,
  { tags = [], batchBytes }: Pick<CramOptions, 'tags'> & { batchBytes: number },
): AsyncGenerator<{ container: Container; bytes: Uint8Array }> {
  const wantsTag = (name: string): boolean => tags.includes(name)
  const decoder = new SliceDecoder(cram, reference, wantsTag('RG'))
  for await (const { container, slice } of readAhead(new SliceReader(cram, wantsTag), places)) {
    try {
      for (const bytes of decoder.decode(await slice, batchBytes)) yield { container, bytes }
    } catch (error) {
      throw asInputError(cram.file, container.offset, error)
    }
  }
}

export async function listCramReferences(file: NamedFile): Promise<ReferenceList> {
  const cram = await CramFile.open(file)
  await cram.close()
  return cram.header.references
}

/** Bases come from `sequences` alone. The places that the header names (`UR`) are never looked at. */
export async function openCram(
  file: NamedFile,
  sequences: Sequences | undefined,
  { range, tags }: CramOptions = {},
): Promise<AlignmentSource> {
  if (!sequences) {
    throw new InputError('REQUEST_INVALID', {
      message: `${quote(file.name)} is CRAM, which cannot be read without its FASTA. Give that as "reference".`,
      details: { field: 'reference', file: file.name },
    })
  }
  const cram = await CramFile.open(file)
  const reference = new CramReference(file, cram.header, sequences)
  const from = range?.from ?? 0
  const to = Math.min(range?.to ?? Infinity, cram.size)
  async function* batches(): AsyncGenerator<RecordBatch> {
    const places = placesIn(cram.containers(from, to))
    for await (const { container, bytes } of decodeSlices(cram, reference, places, {
      tags,
      batchBytes: BATCH_BYTES,
    })) {
      yield { bytes, offset: container.offset, fraction: Math.min(1, (container.end - from) / (to - from)) }
    }
  }
  return { references: cram.header.references, batches, close: () => cram.close() }
}

/** A slice can only be decoded whole, so a large file gives a few slices, evenly spaced among its records. */
export async function openCramWindows(file: NamedFile, sequences: Sequences): Promise<WindowedSource> {
  const cram = await CramFile.open(file)
  const reference = new CramReference(file, cram.header, sequences)
  let total = 0
  try {
    for await (const { records } of cram.containers()) total += records
  } catch (error) {
    await cram.close()
    throw error
  }
  const sliceShare = Math.min(1, MOST_SAMPLED_RECORDS / total)
  /** Every slice has the same chance, and so has every record. */
  async function* chosenPlaces(): AsyncGenerator<SlicePlace> {
    let due = 0.5
    for await (const place of placesIn(cram.containers())) {
      if ((due += sliceShare) < 1) continue
      due--
      yield place
    }
  }
  /** Each batch is a whole slice. Leaving records out of it would save no time. */
  async function* batches(): AsyncGenerator<ThinnedBatch> {
    const slices = decodeSlices(cram, reference, chosenPlaces(), { batchBytes: LIMITS.cramSliceBytes })
    for await (const { bytes } of slices) yield { bytes, share: 1 }
  }
  return {
    references: cram.header.references,
    skipsParts: sliceShare < 1,
    batches,
    close: () => cram.close(),
  }
}

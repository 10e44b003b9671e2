// A bounded sample of an alignment file, which is the same at every run and fair in any record order.
import { InputError } from '../../core/errors.js'
import type { InputFile, NamedFile } from '../../core/files.js'
import type { ReadSample } from '../../core/read-sample.js'
import { NO_SEQUENCES, type Sequences } from '../../core/references.js'
import { openWindows } from '../../formats/alignments.js'
import { openFasta } from '../../formats/fasta.js'
import type { WindowedSource } from '../../formats/record-windows.js'
import type { ReadFilters } from '../options.js'
import { Assembler } from '../scan/assembler.js'
import type { HeaderMatch } from '../scan/record-filter.js'
import { matchReferences } from '../scan/reference-match.js'
import { type PooledRecords, RecordPool } from './record-pool.js'
import { SampleBuilder } from './sample-builder.js'

const WINDOWS = 1024
/** Reading a file of this size takes about as long as seeking through a large one. */
const MOST_BYTES_READ_WHOLE = 6 << 20
/** This bounds the work on a file of which few records are mapped. */
const MOST_BYTES_IN_WINDOWS = 64 << 20
/** A first few windows show how many bytes a full sample takes. */
const TRIAL_WINDOWS = 48
const TRIAL_WINDOW_BYTES = 4096
/** The kernel copies what it is given, so it gets this many records at a time. */
const RECORDS_PER_BATCH = 1024

const NO_FILTERS: ReadFilters = {
  minMapq: 0,
  minLength: 0,
  maxLength: null,
  maxEdits: null,
  secondary: false,
  supplementary: false,
  duplicates: true,
  qcFailed: false,
  orientation: 'both',
  downsample: null,
  mates: 'separate',
  library: 'unstranded',
  strand: 'both',
  regions: [],
}

const NO_RECORDS: PooledRecords = { bytes: new Uint8Array(0), offsets: [], windows: [] }

export interface SampledFiles {
  alignments: InputFile
  reference: NamedFile
  scratchDir: string
}

/** The count of the same file reports bad input, so here it only ends the reading. */
async function untilBadInput<Result>(read: () => Promise<Result> | Result): Promise<Result | undefined> {
  try {
    return await read()
  } catch (error) {
    if (error instanceof InputError) return undefined
    throw error
  }
}

/** The share of the file that windows should cover, or 1 if it is better read whole. */
function shareToRead({ seekable }: WindowedSource, header: HeaderMatch): number {
  if (!seekable || seekable.storedBytes <= MOST_BYTES_READ_WHOLE) return 1
  const trial = new RecordPool(header.indices)
  const trialShare = (TRIAL_WINDOWS * TRIAL_WINDOW_BYTES) / seekable.storedBytes
  let trialBytes = 0
  for (const { bytes, storedBytes } of seekable.windows(TRIAL_WINDOWS, trialShare)) {
    trial.add(bytes, 0)
    trialBytes += storedBytes
  }
  const neededBytes = trial.load > 0 ? (trialBytes * trial.share) / trial.load : Infinity
  const share = Math.min(neededBytes, MOST_BYTES_IN_WINDOWS) / seekable.storedBytes
  return share > 0.5 ? 1 : share
}

/** Returns whether every record was looked at. */
async function fillPool(pool: RecordPool, source: WindowedSource, header: HeaderMatch): Promise<boolean> {
  const share = shareToRead(source, header)
  let window = 0
  if (share < 1) {
    for (const { bytes } of source.seekable!.windows(WINDOWS, share)) pool.add(bytes, window++)
    return false
  }
  for await (const batch of source.batches(() => pool.share)) pool.add(batch.bytes, window++, batch.share)
  return !source.skipsParts
}

async function sampleSource(
  source: WindowedSource,
  sequences: Sequences,
  files: SampledFiles,
): Promise<ReadSample> {
  const indices = matchReferences(source.references, sequences, files)
  const header = { lengths: source.references.lengths, indices }
  const pool = new RecordPool(indices)
  const isWhole = (await untilBadInput(() => fillPool(pool, source, header))) ?? false
  const pooled = pool.finish()
  const builder = new SampleBuilder(pooled, sequences, isWhole)
  const { alignments: file, scratchDir } = files
  const assembler = new Assembler(
    { file, scratchDir, header, sequences, filters: NO_FILTERS, regions: [] },
    builder,
  )
  await untilBadInput(() => {
    for (let first = 0; first < pooled.offsets.length; first += RECORDS_PER_BATCH) {
      const bytes = pooled.bytes.subarray(pooled.offsets[first], pooled.offsets[first + RECORDS_PER_BATCH])
      assembler.addBatch({ bytes, offset: 0, fraction: 0 })
    }
  })
  return builder.finish()
}

function emptySample(sequences: Sequences): ReadSample {
  return new SampleBuilder(NO_RECORDS, sequences, false).finish()
}

/** Bad input gives what could be read before it, which may be nothing. */
export async function sampleReads(files: SampledFiles): Promise<ReadSample> {
  const sequences = await untilBadInput(() => openFasta(files.reference, files.scratchDir))
  if (!sequences) return emptySample(NO_SEQUENCES)
  try {
    const sample = await untilBadInput(async () => {
      const source = await openWindows(files.alignments, sequences)
      return sampleSource(source, sequences, files).finally(() => source.close())
    })
    return sample ?? emptySample(sequences)
  } finally {
    await sequences.close()
  }
}

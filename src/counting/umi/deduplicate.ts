// Writes a BAM file in which each molecule has one copy. The alignments are read twice: to choose, and to write.
import { setImmediate } from 'node:timers/promises'
import type { ReadLedger } from '../../core/counts.js'
import { InputError } from '../../core/errors.js'
import type { InputFile } from '../../core/files.js'
import type { Sequences } from '../../core/references.js'
import { formatCount, quote } from '../../core/wording.js'
import { openAlignments } from '../../formats/alignments.js'
import { FIELD, FLAG, flagOf, recordName, recordSize } from '../../formats/bam/record.js'
import { QUICK_LEVEL } from '../../formats/bam-writer/bgzf.js'
import { withBamWriter } from '../../formats/bam-writer/write-bam.js'
import { LIMITS, pastLimit } from '../../formats/limits.js'
import { type AlignmentSource, forEachRecord } from '../../formats/record-batch.js'
import { type CopyFilters, CopyReader, takesPart } from './copy-reader.js'
import { CopySorter } from './copy-sorter.js'
import { COPY, MARK } from './copy.js'
import type { UmiFindings } from './umi-census.js'
import type { BitSet } from './rows.js'
import { LONGEST_UMI, UmiReader } from './umi-reader.js'

/** The shares of the time that reading and choosing take. Writing takes the rest. */
const READING_SHARE = 0.4
const CHOOSING_SHARE = 0.2

export interface Deduplication {
  alignments: InputFile
  /** For CRAM, and for `filters.maxEdits`. */
  sequences?: Sequences
  /** `name`, or a tag. */
  umi: string
  filters: CopyFilters
  scratchDir: string
  bufferedRows?: number
  onProgress?: (progress: { fraction: number; reads: number }) => void
}

export interface Deduplicated {
  /** `used` is how many records were written. */
  reads: ReadLedger
  findings: UmiFindings
}

interface RecordCounts {
  seen: number
  /** Aligned primary records, and those of them that have a UMI, whatever its letters. */
  primary: number
  labelled: number
  /** The first of the others. */
  unlabelled?: { name: string; hasUmiInName: boolean }
}

async function readCopies(
  job: Deduplication,
  source: AlignmentSource,
  sorter: CopySorter,
): Promise<RecordCounts> {
  const { alignments } = job
  const reader = new CopyReader(job.umi, job.filters, source.references, job.sequences)
  const counts: RecordCounts = { seen: 0, primary: 0, labelled: 0 }
  const visit = (view: DataView, at: number): void => {
    const serial = counts.seen++
    if (!takesPart(view, at, job.filters)) return
    reader.read(view, at, serial)
    sorter.addRecord(reader.copy)
    if (reader.copy[COPY.marks]! & MARK.followsPrimary) return
    counts.primary++
    if (reader.umiState === 'tooLong') {
      const what = `has a UMI that is too long, in the record ${quote(recordName(view, at))}`
      throw pastLimit(alignments, what, LONGEST_UMI, 'letters', 'Shorten the UMIs to their random letters.')
    }
    if (reader.umiState !== 'missing') counts.labelled++
    else {
      counts.unlabelled ??= {
        name: recordName(view, at),
        hasUmiInName: new UmiReader('name').read(view, at) !== 'missing',
      }
    }
  }
  for await (const batch of source.batches()) {
    forEachRecord(alignments, source, batch, { visit })
    if (counts.seen > LIMITS.umiRecords)
      throw pastLimit(
        alignments,
        'is too large for counting.umi',
        LIMITS.umiRecords,
        'records',
        'Split it by reference.',
      )
    job.onProgress?.({ fraction: READING_SHARE * batch.fraction, reads: counts.seen })
  }
  return counts
}

function umisNotFound(
  { alignments, umi }: Deduplication,
  counts: RecordCounts,
  withoutUmi: number,
): InputError {
  const { primary, labelled, unlabelled } = counts
  const share = `${formatCount(withoutUmi)} of the ${formatCount(primary)} aligned records of ${quote(alignments.name)}`
  let message = `${share} have a UMI with more than one N, which cannot be told to its molecule. Leave counting.umi out, or cut those letters from the UMIs.`
  if (unlabelled && primary - labelled > withoutUmi / 2) {
    const where = umi === 'name' ? 'at the end of their names' : `in the tag ${umi}`
    let remedy =
      'Name the tag that holds its letters, such as RX, or leave counting.umi out if the library has no UMIs.'
    if (unlabelled.hasUmiInName) remedy = 'That name ends in one, so set counting.umi to "name".'
    else if (umi === 'name')
      remedy = `A name must end as in read_ACGTACGT or read:ACGT+TTGA; for FASTQ, set alignment.umi. ${remedy}`
    message = `${share} have no UMI ${where}, such as ${quote(unlabelled.name)}. ${remedy}`
  }
  return new InputError('UMI_NOT_FOUND', {
    message,
    details: { file: alignments.name, field: 'counting.umi' },
  })
}

/** Records that took no part are written too, so that the scan drops them for their own reasons. Returns how many were. */
function writeKept(job: Deduplication, source: AlignmentSource, kept: BitSet, path: string): Promise<number> {
  const header = { references: source.references, sortOrder: 'unsorted' } as const
  // A flag that was set by position alone says nothing once the UMIs have decided, unless the request goes by it.
  const keptFlags = job.filters.duplicates ? ~FLAG.duplicate : ~0
  return withBamWriter(path, { header, level: QUICK_LEVEL }, async (writer) => {
    let serial = 0
    let written = 0
    for await (const batch of source.batches()) {
      const visit = (view: DataView, at: number): void => {
        if (!kept.has(serial++) && takesPart(view, at, job.filters)) return
        const size = recordSize(view, at)
        const start = writer.reserve(size)
        writer.bytes.set(batch.bytes.subarray(at, at + size), start)
        writer.view.setUint16(start + FIELD.flag, flagOf(view, at) & keptFlags, true)
        writer.commit(start + size)
        written++
      }
      forEachRecord(job.alignments, source, batch, { visit })
      await writer.flush()
      const done = READING_SHARE + CHOOSING_SHARE
      job.onProgress?.({ fraction: done + (1 - done) * batch.fraction, reads: serial })
    }
    return written
  })
}

export async function deduplicate(job: Deduplication, path: string): Promise<Deduplicated> {
  const { alignments, sequences, umi, filters, scratchDir, bufferedRows } = job
  const source = await openAlignments(alignments, { sequences, tags: umi === 'name' ? [] : [umi] })
  try {
    const hasFollowers = filters.secondary || filters.supplementary
    const references = source.references.names.length
    const sorter = new CopySorter({ file: alignments, references, scratchDir, hasFollowers, bufferedRows })
    const counts = await readCopies(job, source, sorter)
    const { seen } = counts
    const { kept, withoutUmi, findings } = await sorter.choose(seen, (fraction) => {
      job.onProgress?.({ fraction: READING_SHARE + CHOOSING_SHARE * fraction, reads: seen })
      return setImmediate()
    })
    if (2 * withoutUmi > counts.primary) throw umisNotFound(job, counts, withoutUmi)
    const used = await writeKept(job, source, kept, path)
    const dropped = { ...(withoutUmi > 0 && { noUmi: withoutUmi }), umiDuplicates: seen - used - withoutUmi }
    return { reads: { seen, used, dropped }, findings }
  } finally {
    await source.close()
  }
}

import type { CramFile, CramRecord } from '@gmod/cram'
import { InputError, messageOf } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import type { ReferenceList, Sequences } from '../../core/references.js'
import { quote } from '../../core/wording.js'
import { LIMITS, pastLimit } from '../limits.js'
import type { AlignmentSource, RecordBatch, ShardRange } from '../record-batch.js'
import { isChosen, type ThinnedBatch, type WindowedSource } from '../record-windows.js'
import { BatchBuilder, blankRecord, NO_BASES } from '../sam/batch-builder.js'
import { parseCigar } from '../sam/cigar.js'
import { asInputError, type OpenCram, openCramFile, SMALLER_SLICES } from './cram-file.js'
import { CramReference, otherSequence } from './reference.js'

type ByteRange = Pick<ShardRange, 'from' | 'to'>
type Container = ReturnType<CramFile['getContainerAtPosition']>
type Slice = ReturnType<Container['getSlice']>
type Region = Parameters<CramRecord['addReferenceSequence']>[0]

interface SliceFields {
  numRecords: number
  refSeqId?: number
  refBaseBlockId?: number
}

/** Reference bases fetched beyond a record's end, for the records that follow. */
const BASES_AHEAD = 2048
/** This is 40 slices of the size that samtools writes. */
const MOST_SAMPLED_RECORDS = 400_000

/** Turns the slices of a CRAM file into BAM records. */
class SliceDecoder {
  private readonly batch = new BatchBuilder()
  private readonly record = blankRecord()
  private window: (Region & { id: number }) | undefined

  constructor(
    private readonly file: NamedFile,
    private readonly opened: OpenCram,
    private readonly reference: CramReference,
  ) {}

  /** All but `share` of the records are passed over. */
  decodeAt({ slice, offset }: PlacedSlice, share = 1): Promise<Uint8Array> {
    return this.decode(slice, share).catch((error: unknown) => {
      throw asInputError(this.file, offset, error)
    })
  }

  private async decode(slice: Slice, share: number): Promise<Uint8Array> {
    const { cram, header } = this.opened
    cram.inflatedBytes = 0
    const content: SliceFields = (await slice.getHeader()).parsedContent
    if (content.numRecords > LIMITS.cramSliceRecords) {
      throw pastLimit(
        this.file,
        'has a slice of too many records',
        LIMITS.cramSliceRecords,
        'records',
        SMALLER_SLICES,
      )
    }
    const { refSeqId: id = -1, refBaseBlockId: embeddedBlock = -1 } = content
    // The header's checksum covers the whole reference, and costs far less than the library's for each slice.
    cram.options.checkSequenceMD5 = header.checksums[id] === undefined
    const records = await this.recordsOf(slice, id)
    const embedded = embeddedBlock >= 0 ? await slice.getReferenceRegion() : undefined
    const scheme = (await slice.container.getCompressionScheme())!
    for (const [index, record] of records.entries()) {
      if (!isChosen(index, share)) continue
      if (2 * record.readLength > LIMITS.alignmentRecordBytes) {
        throw pastLimit(
          this.file,
          'has a read that is too long',
          LIMITS.alignmentRecordBytes / 2,
          'bases',
          'Filter it out.',
        )
      }
      if (!record.isSegmentUnmapped() && !record.isUnknownBases()) {
        record.addReferenceSequence(embedded ?? this.regionOf(record), scheme)
      }
      this.add(record)
    }
    return this.batch.take()
  }

  /**
   * The filter keeps no record, so that the library fetches no reference for them. In an unsorted file it would fetch
   * whole chromosomes for every slice, and it would use the FASTA in place of a reference embedded in the file.
   */
  private async recordsOf(slice: Slice, id: number): Promise<CramRecord[]> {
    const records: CramRecord[] = []
    try {
      await slice.getRecords((record) => records.push(record) < 0)
    } catch (error) {
      if (messageOf(error).startsWith('MD5 checksum'))
        throw otherSequence(this.file, this.opened.header.references.names[id]!)
      throw error
    }
    return records
  }

  private regionOf({ sequenceId: id, alignmentStart, lengthOnRef, readLength }: CramRecord): Region {
    const end = alignmentStart + (lengthOnRef || readLength) - 1
    const { window } = this
    if (window?.id === id && window.start <= alignmentStart && end <= window.end) return window
    const length = this.opened.header.references.lengths[id] ?? 0
    if (alignmentStart < 1 || end > length + readLength)
      throw new RangeError('a record lies outside its reference')
    const range = {
      start: Math.max(1, alignmentStart - BASES_AHEAD),
      end: Math.max(end, Math.min(end + BASES_AHEAD, length)),
    }
    this.window = { id, ...range, seq: this.reference.fetch(id, range.start, range.end) }
    return this.window
  }

  private add(from: CramRecord): void {
    const { record } = this
    const bases = from.getReadBases()
    const cigar = Buffer.from(from.getCigarString() || '*', 'latin1')
    if (!parseCigar(cigar, 0, cigar.length, record.cigar))
      throw new RangeError('a record has an impossible CIGAR')
    if (!bases && from.readLength > 0 && !from.isUnknownBases())
      throw new RangeError('the bases of a record cannot be decoded')
    record.name = from.readName ?? String(from.uniqueId)
    record.flag = from.flags
    record.reference = from.sequenceId
    record.position = from.alignmentStart - 1
    record.mapq = from.mappingQuality ?? 0
    record.sequence = bases ? Buffer.from(bases, 'latin1') : NO_BASES
    record.qualities = (bases && from.qualityScores) || null
    record.mateReference = from.mate?.sequenceId ?? -1
    record.matePosition = (from.mate?.alignmentStart ?? 0) - 1
    record.templateLength = from.templateSize ?? from.templateLength ?? 0
    this.batch.add(record)
  }
}

interface PlacedSlice {
  /** Its container's place in the file, and the share of the file up to that container's end. */
  offset: number
  fraction: number
  /** The mean of its container's slices. */
  records: number
  slice: Slice
}

/** Walks the containers in order, so no index is needed. */
async function* slicesOf(file: NamedFile, opened: OpenCram, range?: ByteRange): AsyncGenerator<PlacedSlice> {
  const from = range?.from ?? 0
  const to = Math.min(range?.to ?? Infinity, opened.size)
  let offset = opened.firstContainer
  try {
    while (offset < to) {
      const container = opened.cram.getContainerAtPosition(offset)
      const { length, landmarks, numRecords, _endPosition } = await container.getHeader()
      if (length < 0) throw new RangeError('a container has a negative length')
      const fraction = Math.min(1, (_endPosition + length - from) / (to - from))
      for (const [index, start] of (numRecords > 0 && offset >= from ? landmarks : []).entries()) {
        const slice = container.getSlice(start, (landmarks[index + 1] ?? length) - start)
        yield { offset, fraction, records: numRecords / landmarks.length, slice }
      }
      offset = _endPosition + length
    }
  } catch (error) {
    throw asInputError(file, offset, error)
  }
}

export async function listCramReferences(file: NamedFile): Promise<ReferenceList> {
  const opened = await openCramFile(file)
  await opened.close()
  return opened.header.references
}

async function openWithReference(
  file: NamedFile,
  sequences: Sequences,
): Promise<{ opened: OpenCram; reference: CramReference }> {
  const opened = await openCramFile(file, (id, start, end) =>
    Promise.resolve(reference.fetch(id, start, end)),
  )
  const reference: CramReference = new CramReference(file, opened.header, sequences)
  return { opened, reference }
}

/** Bases come from `sequences` alone. The places that the header names (`UR`) are never looked at. */
export async function openCram(
  file: NamedFile,
  sequences: Sequences | undefined,
  range?: ByteRange,
): Promise<AlignmentSource> {
  if (!sequences) {
    throw new InputError('REQUEST_INVALID', {
      message: `${quote(file.name)} is CRAM, which cannot be read without its FASTA. Give that as "reference".`,
      details: { field: 'reference', file: file.name },
    })
  }
  const { opened, reference } = await openWithReference(file, sequences)
  async function* batches(): AsyncGenerator<RecordBatch> {
    const decoder = new SliceDecoder(file, opened, reference)
    for await (const placed of slicesOf(file, opened, range))
      yield { bytes: await decoder.decodeAt(placed), offset: placed.offset, fraction: placed.fraction }
  }
  return { references: opened.header.references, batches, close: () => opened.close() }
}

/** A slice can only be decoded whole, so a large file gives a few slices, evenly spaced among its records. */
export async function openCramWindows(file: NamedFile, sequences: Sequences): Promise<WindowedSource> {
  const { opened, reference } = await openWithReference(file, sequences)
  let total = 0
  try {
    for await (const { records } of slicesOf(file, opened)) total += records
  } catch (error) {
    await opened.close()
    throw error
  }
  const sliceShare = Math.min(1, MOST_SAMPLED_RECORDS / total)
  async function* batches(wantedShare: () => number): AsyncGenerator<ThinnedBatch> {
    const decoder = new SliceDecoder(file, opened, reference)
    // Every slice has the same chance, and so has every record.
    let due = 0.5
    for await (const placed of slicesOf(file, opened)) {
      if ((due += sliceShare) < 1) continue
      due--
      const share = wantedShare()
      yield { bytes: await decoder.decodeAt(placed, share), share }
    }
  }
  const { references } = opened.header
  return { references, skipsParts: sliceShare < 1, batches, close: () => opened.close() }
}

import { InputError, type Warning } from '../../core/errors.js'
import type { InputFile, NamedFile } from '../../core/files.js'
import {
  indexByName,
  type Interval,
  nameFilter,
  type ReferenceList,
  type Sequences,
  toIntervals,
} from '../../core/references.js'
import { formatCount, quote } from '../../core/wording.js'
import { openAlignments } from '../../formats/alignments.js'
import { type AlignmentSource, forEachRecord, type RecordVisitor } from '../../formats/record-batch.js'
import type { ReadLedger } from '../../core/counts.js'
import type { ReadFilters, SpanFilters } from '../options.js'
import { Assembler, type AssemblerSettings, type MateSettings } from './assembler.js'
import { SampleChooser } from './downsample.js'
import type { ScanFindings } from './findings.js'
import type { FragmentVisitor } from './fragment.js'
import type { HeaderMatch } from './record-filter.js'
import { matchReferences, missingReference } from './reference-match.js'
import { withMargin } from './regions.js'

/** What every scan is given. */
export interface FileScan extends MateSettings {
  alignments: InputFile
  /** A BAI or CSI index, for `filters.regions`. */
  index?: InputFile
  /** Sees every record once, before any filter. */
  inspector?: RecordVisitor
  onProgress?: (progress: { fraction: number; reads: number }) => void
  warn?: (warning: Warning) => void
  /** Told once, at the end of a scan that succeeds. */
  onFindings?: (findings: ScanFindings) => void
}

/** A scan that compares the reads with a FASTA. */
export interface Scan extends FileScan {
  reference: NamedFile
  sequences: Sequences
  filters: ReadFilters
}

/** A scan that finds only where each record lies. */
export interface SpanScan extends FileScan {
  /** Only CRAM needs them, to be decoded. */
  sequences?: Sequences
  /** `transcripts` names the references whose records count. Null is all. */
  filters: SpanFilters & { transcripts: readonly string[] | null }
}

/** What differs between the two kinds of scan. */
interface ScanTarget {
  /** The references that fragments and regions are numbered by. */
  references: ReferenceList
  regions: readonly Interval[]
  /** The bases that reads are compared with, or null if they are not. */
  bases: Sequences | null
  matchHeader(header: ReferenceList): HeaderMatch
}

function toHeaderIntervals(
  regions: readonly Interval[],
  references: ReferenceList,
  header: ReferenceList,
): Interval[] {
  const indices = indexByName(header)
  return withMargin(regions).flatMap(({ reference, start, end }) => {
    const index = indices.get(references.names[reference]!)
    return index === undefined
      ? []
      : [{ reference: index, start, end: Math.min(end, header.lengths[index]!) }]
  })
}

async function onePass(
  source: AlignmentSource,
  settings: AssemblerSettings & Pick<FileScan, 'inspector'>,
  visitor: FragmentVisitor,
  report: (fraction: number, reads: number) => void,
): Promise<{ ledger: ReadLedger; assembler: Assembler }> {
  const assembler = new Assembler(settings, visitor)
  for await (const batch of source.batches()) {
    assembler.addBatch(batch)
    if (settings.inspector) forEachRecord(settings.file, source, batch, settings.inspector)
    report(batch.fraction, assembler.seen)
  }
  const ledger = assembler.finish()
  return { ledger, assembler }
}

/** Filters leave some reads without a mate. If most reads 1 and most reads 2 have none, their names do not match. */
function warnOfUnmatchedMates(
  { warn }: FileScan,
  { seen, dropped }: ReadLedger,
  unmatchedMates: number,
): void {
  const mapped = seen - (dropped.unmapped ?? 0)
  if (2 * unmatchedMates <= mapped / 2) return
  warn?.({
    code: 'MATES_NOT_FOUND',
    message:
      `At least ${formatCount(2 * unmatchedMates)} of ${formatCount(mapped)} mapped records are paired but found no mate, so ` +
      'they count alone, and twice where mates overlap. Give mates one name, or end their names in /1 and /2.',
  })
}

/** Hands every fragment of a file that passes the filters to `visitor`. Throws if none does. */
export async function scanAlignments(scan: Scan, visitor: FragmentVisitor): Promise<ReadLedger> {
  const { sequences, filters } = scan
  const regions = toIntervals(filters.regions, sequences, 'counting.regions')
  const matchHeader = (header: ReferenceList): HeaderMatch => ({
    lengths: header.lengths,
    indices: matchReferences(header, sequences, scan),
    missing: (index) => missingReference(header.names[index]!, sequences, scan),
  })
  return scanFile(scan, { references: sequences, regions, bases: sequences, matchHeader }, visitor)
}

/**
 * Does the same without a FASTA. Each record is a fragment of its own on `+`, whose reference is an index into
 * `header`, the file's own. The visitor may use its place, flag and length, but not its bases.
 */
export async function scanSpans(
  scan: SpanScan,
  header: ReferenceList,
  visitor: FragmentVisitor,
): Promise<ReadLedger> {
  const isSelected = nameFilter(scan.filters.transcripts)
  const regions = toIntervals(scan.filters.regions, header, 'regions')
  const matchHeader = ({ names, lengths }: ReferenceList): HeaderMatch => ({
    lengths,
    indices: Int32Array.from(names, (name, index) => (isSelected(name) ? index : -1)),
  })
  const filters: ReadFilters = {
    ...scan.filters,
    maxEdits: null,
    mates: 'separate',
    library: 'unstranded',
    strand: 'both',
  }
  return scanFile({ ...scan, filters }, { references: header, regions, bases: null, matchHeader }, visitor)
}

async function scanFile(
  scan: FileScan & { sequences?: Sequences; filters: ReadFilters },
  target: ScanTarget,
  visitor: FragmentVisitor,
): Promise<ReadLedger> {
  const { alignments, index, sequences, filters, onProgress } = scan
  const { references, regions, bases } = target
  const intervals = (header: ReferenceList): Interval[] => toHeaderIntervals(regions, references, header)
  const source = await openAlignments(alignments, {
    sequences,
    ...(index && regions.length > 0 && { regions: { index, intervals } }),
  })
  try {
    const header = target.matchHeader(source.references)
    const settings = { ...scan, file: alignments, regions, header, sequences: bases }
    let share = 1
    if (filters.downsample !== null) {
      share = 0.5
      const chooser = new SampleChooser(filters.downsample)
      await onePass(source, { ...settings, inspector: undefined }, chooser, (done, reads) =>
        onProgress?.({ fraction: done / 2, reads }),
      )
      visitor = chooser.filter(visitor)
    }
    const { ledger, assembler } = await onePass(source, settings, visitor, (done, reads) =>
      onProgress?.({ fraction: 1 - share + share * done, reads }),
    )
    if (ledger.used === 0) throw noUsableReads(alignments, ledger, filters)
    warnOfUnmatchedMates(scan, ledger, assembler.unmatchedMates)
    scan.onFindings?.(assembler.findings())
    onProgress?.({ fraction: 1, reads: ledger.seen })
    return ledger
  } finally {
    await source.close()
  }
}

export function noUsableReads(file: NamedFile, reads: ReadLedger, filters: object): InputError {
  const causes = Object.entries(reads.dropped)
    .sort(([, a], [, b]) => b - a)
    .map(([reason, count]) => {
      const value = (filters as Record<string, unknown>)[reason]
      if (value === undefined) return `${formatCount(count)} as ${reason}`
      return `${formatCount(count)} by the filter ${reason}${Array.isArray(value) ? '' : ` (${JSON.stringify(value)})`}`
    })
  return new InputError('NO_USABLE_READS', {
    message:
      reads.seen === 0
        ? `${quote(file.name)} has no record to count. Check that the alignment ran, and any regions.`
        : `All ${formatCount(reads.seen)} records of ${quote(file.name)} were dropped: ${causes.join(', ')}. ` +
          'Loosen that filter, or check the alignment.',
    details: { file: file.name, reads },
  })
}

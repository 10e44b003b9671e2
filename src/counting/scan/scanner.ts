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
import { type AlignmentSource, forEachRecord, type ShardRange } from '../../formats/record-batch.js'
import type { ReadLedger } from '../../core/counts.js'
import type { ReadFilters, SpanFilters } from '../options.js'
import type { Tally } from '../tallies/tally.js'
import { Assembler, type AssemblerSettings, type MateSettings } from './assembler.js'
import { type LeftMates, LeftMatesWriter, type MateIndex, stretchesByPart } from './left-mates.js'
import type { HeaderMatch } from './record-filter.js'
import { matchReferences, missingReference } from './reference-match.js'
import { withMargin } from './regions.js'
import type { ScanTotals } from './totals.js'

/** A shard writes its waiting mates out at its end anyway, so it gains little by holding many. */
const SHARD_MATE_BYTES = 96 << 20

const NO_HEADER: HeaderMatch = { lengths: [], indices: new Int32Array(0) }

/** What every scan is given. */
export interface FileScan extends MateSettings {
  alignments: InputFile
  /** A BAI or CSI index, for `filters.regions`. */
  index?: InputFile
  onProgress?: (progress: { fraction: number; reads: number }) => void
  warn?: (warning: Warning) => void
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

/** A scan of either kind, ready to run. */
export interface ScanPlan {
  scan: FileScan & { sequences?: Sequences; filters: ReadFilters }
  /** The references that fragments and regions are numbered by. */
  references: ReferenceList
  regions: readonly Interval[]
  /** The bases that reads are compared with, or null if they are not. */
  bases: Sequences | null
  matchHeader(header: ReferenceList): HeaderMatch
  /** The records to read in place of the file's. */
  source?: AlignmentSource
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

/** Fragments that are compared with the FASTA. */
export function planScan(scan: Scan): ScanPlan {
  const { sequences, filters } = scan
  const regions = toIntervals(filters.regions, sequences, 'counting.regions')
  const matchHeader = (header: ReferenceList): HeaderMatch => ({
    lengths: header.lengths,
    indices: matchReferences(header, sequences, scan),
    missing: (index) => missingReference(header.names[index]!, sequences, scan),
  })
  return { scan, references: sequences, regions, bases: sequences, matchHeader }
}

/**
 * Fragments without a FASTA. Each record is one of its own on `+`, whose reference is an index into `header`, the
 * file's own. A tally may use its place, flag and length, but not its bases.
 */
export function planSpanScan(scan: SpanScan, header: ReferenceList): ScanPlan {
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
  return { scan: { ...scan, filters }, references: header, regions, bases: null, matchHeader }
}

type ReportProgress = (fraction: number, reads: number) => void

function settingsOf({ scan, regions, bases }: ScanPlan, header: HeaderMatch): AssemblerSettings {
  return { ...scan, file: scan.alignments, regions, header, sequences: bases }
}

/** Through the index, if there are regions and one was given. */
export function openRecords(
  { scan, references, regions }: ScanPlan,
  range?: ShardRange,
): Promise<AlignmentSource> {
  const { alignments, index, sequences } = scan
  const intervals = (header: ReferenceList): Interval[] => toHeaderIntervals(regions, references, header)
  return openAlignments(alignments, {
    sequences,
    range,
    ...(index && regions.length > 0 && { regions: { index, intervals } }),
  })
}

/** Hands over the fragments of the file, or of one shard. Reads that still wait for a mate stay in the assembler. */
async function readRecords(
  plan: ScanPlan,
  tally: Tally,
  report: ReportProgress,
  shard?: { range: ShardRange; leftMates: LeftMatesWriter; mateBytes: number },
): Promise<Assembler> {
  const { alignments } = plan.scan
  const source = plan.source ?? (await openRecords(plan, shard?.range))
  try {
    const assembler = new Assembler(
      { ...settingsOf(plan, plan.matchHeader(source.references)), ...shard },
      tally,
    )
    for await (const batch of source.batches()) {
      assembler.addBatch(batch)
      if (tally.inspector) forEachRecord(alignments, source, batch, tally.inspector)
      report(batch.fraction, assembler.seen)
    }
    return assembler
  } finally {
    await source.close()
  }
}

/** Hands `tally` every fragment of the file that passes the filters. */
export async function scanWhole(plan: ScanPlan, tally: Tally, report: ReportProgress): Promise<ScanTotals> {
  return (await readRecords(plan, tally, report)).finish()
}

export interface ScannedShard {
  totals: ScanTotals
  mateIndex: MateIndex
  stems: Int32Array
}

/** Does the same for a shard, but writes the reads whose mates it did not meet to `matesPath`. */
export async function scanShard(
  plan: ScanPlan,
  tally: Tally,
  { range, matesPath }: { range: ShardRange; matesPath: string },
  report: ReportProgress,
): Promise<ScannedShard> {
  const leftMates = new LeftMatesWriter(matesPath)
  const { mateBytes = SHARD_MATE_BYTES } = plan.scan
  try {
    const assembler = await readRecords(plan, tally, report, { range, leftMates, mateBytes })
    const stems = assembler.leaveMates()
    return { totals: assembler.totals(), mateIndex: leftMates.index, stems }
  } finally {
    leftMates.close()
  }
}

/** Hands `tally` one of `count` shares of the fragments whose reads the shards left. It reads no alignments. */
export function pairLeftMates(
  plan: ScanPlan,
  tally: Tally,
  shards: readonly (LeftMates & Pick<ScannedShard, 'stems'>)[],
  { share, count }: { share: number; count: number },
  report: (fraction: number) => void,
): ScanTotals {
  const assembler = new Assembler({ mateBytes: SHARD_MATE_BYTES, ...settingsOf(plan, NO_HEADER) }, tally)
  const stems = shards.map((shard) => shard.stems)
  assembler.pairLeftMates(stretchesByPart(shards, share, count), stems, report)
  return assembler.totals()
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

// Counts a file whose reads cover too many positions for one tally. Mates are only merged, and fragments only
// downsampled, within one reference, so each batch of references is a scan of its own on a FASTA of its own.
import { join } from 'node:path'
import {
  batchIndices,
  cutSlots,
  type ReferenceBatch,
  referenceBatches,
  type Tracked,
} from '../../core/batches.js'
import type { Counts, FragmentFacts } from '../../core/counts.js'
import { InputError } from '../../core/errors.js'
import type { Interval, ReferenceList, Sequences, Strand } from '../../core/references.js'
import type { AlignmentSource } from '../../formats/record-batch.js'
import { alignmentTallies, type CountingScan, nothingObserved, type Tallies } from '../count.js'
import { OWN_PART, SampleChooser, withSample } from '../scan/downsample.js'
import { findingsOf } from '../scan/findings.js'
import { type FileCount, warnOfUnmatchedMates } from '../scan/passes.js'
import type { HeaderMatch } from '../scan/record-filter.js'
import { noUsableReads, openRecords, type ScanPlan, scanWhole } from '../scan/scanner.js'
import { ledgerOf, type ScanTotals, summedTotals } from '../scan/totals.js'
import { FragmentTally } from '../tallies/fragments.js'
import { DealtRecords } from './dealt-records.js'
import { type UmiRepeats, UmiSample } from '../umi/umi-sample.js'

/** The share of the progress that dealing the records takes. */
const DEALING_SHARE = 0.25
const NO_FITS = new Float64Array(0)

/** The tallies of one strand of one batch. */
export type CountsPart = Pick<Counts, 'events' | 'pileup'>

export interface BatchCounts<Kept> extends Required<Pick<Counts, 'fragments' | 'fragmentFacts'>> {
  references: ReferenceList
  /** What `keep` made of each part, in the order of parts.ts. */
  parts: Kept[]
}

interface Job<Kept> {
  scan: CountingScan
  /** That of the whole file. */
  plan: ScanPlan
  tallies: Tallies
  keep: (part: CountsPart) => Kept
}

interface CountedBatch {
  counts: Counts
  totals: ScanTotals
  hasObserved: boolean
}

function sequencesOf(sequences: Sequences, { first, end }: ReferenceBatch): Sequences {
  return {
    names: sequences.names.slice(first, end),
    lengths: sequences.lengths.slice(first, end),
    read: (reference, from, to) => sequences.read(first + reference, from, to),
  }
}

/** The pile of each reference of the header. Records that cannot count go to one batch, whose scan drops or refuses them. */
function pilesOf({ indices }: HeaderMatch, batchOf: Int32Array, regions: readonly Interval[]): Int32Array {
  const withRegions = new Set(regions.map(({ reference }) => batchOf[reference]!))
  const [rest = 0] = withRegions
  const piles = new Int32Array(indices.length + 1).fill(rest)
  indices.forEach((reference, index) => {
    if (reference >= 0 && (regions.length === 0 || withRegions.has(batchOf[reference]!)))
      piles[index + 1] = batchOf[reference]!
  })
  return piles
}

async function countBatch(
  { scan, plan, tallies }: Job<unknown>,
  batch: ReferenceBatch,
  header: HeaderMatch,
  source: AlignmentSource,
): Promise<CountedBatch> {
  const { first, end } = batch
  const isInside = (reference: number): boolean => reference >= first && reference < end
  const sequences = sequencesOf(scan.sequences, batch)
  const names = new Set(sequences.names)
  const filters = {
    ...scan.filters,
    primers: scan.filters.primers.filter(({ reference }) => names.has(reference)),
  }
  const regions = plan.regions
    .filter(({ reference }) => isInside(reference))
    .map((region) => ({ ...region, reference: region.reference - first }))
  const indices = new Int32Array(header.indices.length)
  for (let i = 0; i < indices.length; i++)
    indices[i] = isInside(header.indices[i]!) ? header.indices[i]! - first : -1
  const ownPlan: ScanPlan = {
    scan: { ...plan.scan, sequences },
    references: sequences,
    regions,
    bases: sequences,
    matchHeader: () => ({ ...header, indices, firstReference: first }),
    source,
  }
  const own = alignmentTallies({ sequences, filters }, tallies, regions, 'batch')
  let { tally } = own
  if (filters.downsample !== null) {
    const chooser = new SampleChooser(filters.downsample, end - first)
    await scanWhole(ownPlan, chooser, () => undefined)
    tally = withSample(tally, chooser.finish(), OWN_PART)
  }
  const totals = await scanWhole(ownPlan, tally, () => undefined)
  return { totals, hasObserved: own.hasObserved(), counts: own.finish() }
}

/** One strand of a batch's tally, numbered by the whole FASTA. */
function strandOf<Tally extends Tracked>(
  tally: Tally | undefined,
  strand: Strand,
  batch: ReferenceBatch,
  references: ReferenceList,
): Tally | undefined {
  if (!tally) return undefined
  const segments = tally.tracks.segments
    .filter((segment) => segment.strand === strand)
    .map((segment) => ({ ...segment, reference: batch.first + segment.reference }))
  return cutSlots({ ...tally, tracks: { ...tally.tracks, references } }, segments, { ...batch, strand })
}

async function countDealt<Kept>(
  job: Job<Kept>,
  batches: readonly ReferenceBatch[],
  umiRepeats: UmiRepeats,
  countOne: (index: number) => Promise<CountedBatch>,
): Promise<FileCount<BatchCounts<Kept>>> {
  const { scan, plan, keep } = job
  const { names, lengths } = scan.sequences
  const references = { names, lengths }
  const parts: Record<Strand, Kept[]> = { '+': [], '-': [] }
  const fragments = { '+': new Float64Array(names.length), '-': new Float64Array(names.length) }
  const fragmentFacts: FragmentFacts = {
    hasMergedMates: false,
    hasSeparateMates: false,
    hasPrimerEnds: false,
  }
  let fits = NO_FITS
  let summed: ScanTotals | undefined
  let hasObserved = false
  for (const [index, batch] of batches.entries()) {
    const { counts, totals, hasObserved: isObserved } = await countOne(index)
    for (const strand of ['+', '-'] as const) {
      const events = strandOf(counts.events, strand, batch, references)
      parts[strand].push(keep({ events, pileup: strandOf(counts.pileup, strand, batch, references) }))
      fragments[strand].set(counts.fragments![strand], batch.first)
    }
    for (const fact of Object.keys(fragmentFacts) as (keyof FragmentFacts)[])
      fragmentFacts[fact] ||= counts.fragmentFacts![fact]
    hasObserved ||= isObserved
    const fitFields = totals.fits.length / (batch.end - batch.first)
    if (index === 0) fits = new Float64Array(fitFields * names.length)
    fits.set(totals.fits, fitFields * batch.first)
    summed = summed ? summedTotals(summed, totals) : { ...totals, fits: NO_FITS }
    const fraction = DEALING_SHARE + ((1 - DEALING_SHARE) * (index + 1)) / batches.length
    scan.onProgress?.({ fraction, reads: summed.seen })
  }
  const totals = { ...summed!, fits, umiRepeats }
  const reads = ledgerOf(totals)
  if (reads.used === 0) throw noUsableReads(scan.alignments, reads, scan.filters)
  if (!hasObserved) throw nothingObserved(scan, reads)
  warnOfUnmatchedMates(plan, reads, totals)
  const data = { references, parts: [...parts['+'], ...parts['-']], fragments, fragmentFacts }
  return { data, reads, findings: findingsOf(totals, references) }
}

/** Reads the file once, whatever its order. The ledger, the findings and the errors are those of a single scan. */
export async function countInBatches<Kept>(job: Job<Kept>): Promise<FileCount<BatchCounts<Kept>>> {
  const { scan, plan } = job
  const batches = referenceBatches(scan.sequences)
  const records = new DealtRecords(join(scan.scratchDir, 'dealt-records'), batches.length)
  try {
    const source = await openRecords(plan)
    // It looks at the start of the file, and not at that of any batch.
    const umis = new UmiSample()
    let header: HeaderMatch
    try {
      header = plan.matchHeader(source.references)
      await records.deal(
        scan.alignments,
        source,
        pilesOf(header, batchIndices(batches), plan.regions),
        ({ bytes, fraction }) => {
          umis.add(bytes)
          scan.onProgress?.({ fraction: DEALING_SHARE * fraction, reads: 0 })
        },
      )
    } finally {
      await source.close()
    }
    return await countDealt(job, batches, umis.repeats(), (index) =>
      countBatch(job, batches[index]!, header, {
        references: source.references,
        batches: () => records.batchesOf(index),
        close: () => Promise.resolve(),
      }),
    )
  } catch (error) {
    // Only a scan in the file's own order can tell which bad record is the first, and where it lies.
    const isOfRecord = error instanceof InputError && error.code !== 'NO_USABLE_READS'
    if (isOfRecord)
      await scanWhole(plan, new FragmentTally(scan.filters, scan.sequences, plan.regions), () => undefined)
    throw error
  } finally {
    records.remove()
  }
}

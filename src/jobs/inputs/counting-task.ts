import { InputError, type Warning } from '../../core/errors.js'
import type { InputFile } from '../../core/files.js'
import { type ReferenceList, toIntervals } from '../../core/references.js'
import { formatCount } from '../../core/wording.js'
import type { Tallies } from '../../counting/count.js'
import type { Counts, ReadLedger } from '../../core/counts.js'
import type { BaseFilters, CountingOptions, PairOptions, ReadFilters } from '../../counting/options.js'
import type { Scan } from '../../counting/scan/scanner.js'
import type { CountResult, CountTask, JobFiles } from '../../engine/definition.js'
import { countingInForce } from '../../options/counting.js'

/** Raise it when the scanner or a tally would give other numbers, so that cached counts are made anew. */
const METHOD_VERSION = 2

export interface AlignedSample {
  alignments: InputFile
  index?: InputFile
}

export function alignedSample(
  entry: string | { file: string; index?: string },
  files: JobFiles,
): AlignedSample {
  if (typeof entry === 'string') return { alignments: files.get(entry) }
  return {
    alignments: files.get(entry.file),
    ...(entry.index !== undefined && { index: files.get(entry.index) }),
  }
}

export interface ScanTask<Data, Filters extends ReadFilters> extends AlignedSample {
  condition: string | null
  reference: InputFile
  filters: Filters
  /** The tally's name, method version and options, as JSON. `filters` is added to it. */
  identity: unknown
  /** Files besides the alignments, their index and the FASTA that decide the result. */
  dependsOn?: InputFile[]
  optional?: boolean
  /** Imports its tally and `scanAlignments` lazily. */
  tally: (
    scan: Scan & { filters: Filters },
  ) => Promise<Omit<CountResult<Data>, 'warnings'> & Partial<CountResult<Data>>>
}

function ledgerWarnings({ dropped }: ReadLedger): CountResult['warnings'] {
  if (!dropped.pastReferenceEnd) return []
  const message = `${formatCount(dropped.pastReferenceEnd)} records run past the end of their reference, and were dropped.`
  return [{ code: 'READS_PAST_REFERENCE_END', message }]
}

/** A count task for any tally on the shared scanner. */
export function scanTask<Data, Filters extends ReadFilters>(task: ScanTask<Data, Filters>): CountTask<Data> {
  const { condition, alignments, reference, filters, identity, dependsOn = [], optional, tally } = task
  const index = alignments.format === 'bam' && filters.regions.length > 0 ? task.index : undefined
  return {
    condition,
    alignments,
    dependsOn: [reference, ...(index ? [index] : []), ...dependsOn],
    identity: { scanner: METHOD_VERSION, filters, tally: identity },
    optional,
    async run({ scratchDir, onProgress }) {
      const { openFasta } = await import('../../formats/fasta.js')
      const sequences = await openFasta(reference, scratchDir)
      const scanWarnings: Warning[] = []
      try {
        const {
          data,
          reads,
          warnings = [],
        } = await tally({
          alignments,
          index,
          reference,
          sequences,
          filters,
          scratchDir,
          onProgress,
          warn: (warning) => void scanWarnings.push(warning),
        })
        return { data, reads, warnings: [...ledgerWarnings(reads), ...scanWarnings, ...warnings] }
      } finally {
        await sequences.close()
      }
    },
  }
}

export interface CountingTask extends AlignedSample {
  condition: string | null
  reference: InputFile
  counting: CountingOptions
  tallies: Tallies
  optional?: boolean
}

/** A count task for the events, pileup and pair tallies. The PCR-bias correction is not part of it. */
export function countingTask({ counting, tallies, ...sample }: CountingTask): CountTask<Counts> {
  const { pairs } = tallies
  const task = scanTask({
    ...sample,
    filters: counting,
    identity: null,
    async tally(scan) {
      const { countAlignments } = await import('../../counting/count.js')
      const { counts, reads } = await countAlignments(scan, tallies)
      return { data: counts, reads }
    },
  })
  const identity = {
    scanner: METHOD_VERSION,
    events: tallies.events,
    pileup: tallies.pileup,
    pairs: pairs && {
      regions: pairs.regions,
      maxDistance: pairs.maxDistance,
      uncalledBases: pairs.uncalledBases,
    },
    options: countingInForce(counting, { events: tallies.events || pairs !== null, pileup: false }),
  }
  return { ...task, identity }
}

export interface CountingCheck {
  reference: InputFile
  alignments: readonly InputFile[]
  counting: ReadFilters & Partial<BaseFilters>
  pairs?: PairOptions | null
  /** Refuse only if every file is at fault. */
  isBatch?: boolean
}

/** For a plan's `check`: the FASTA fits each header, ranges lie in it, and pair counts would fit in memory. */
export async function checkCounting({
  reference,
  alignments,
  counting,
  pairs,
  isBatch,
}: CountingCheck): Promise<ReferenceList> {
  const [{ listFasta }, { listAlignedReferences }, { matchReferences }, { primerSites }] = await Promise.all([
    import('../../formats/fasta.js'),
    import('../../formats/alignments.js'),
    import('../../counting/scan/reference-match.js'),
    import('../../counting/calls/trimming.js'),
  ])
  const fasta = await listFasta(reference)
  toIntervals(counting.regions, fasta, 'counting.regions')
  primerSites(counting.primers ?? [], fasta)
  if (pairs) (await import('../../counting/tallies/pair-layout.js')).pairLayouts(fasta, pairs, counting)
  let firstFault: InputError | undefined
  for (const file of alignments) {
    try {
      matchReferences(await listAlignedReferences(file), fasta, { alignments: file, reference })
      if (isBatch) return fasta
    } catch (error) {
      if (!isBatch || !(error instanceof InputError)) throw error
      firstFault ??= error
    }
  }
  if (firstFault) throw firstFault
  return fasta
}

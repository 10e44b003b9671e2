import { fullReadLength } from '../../../analysis/modifications/read-ends.js'
import type { Warning } from '../../../core/errors.js'
import type { ReferenceList } from '../../../core/references.js'
import type { Catalogue } from '../../../core/transcripts.js'
import { listSome, quote } from '../../../core/wording.js'
import type { ReadFilters } from '../../../counting/options.js'
import type { Counter } from '../../../counting/scan/passes.js'
import { planScan, type Scan } from '../../../counting/scan/scanner.js'
import { Census } from '../../../counting/tallies/census.js'
import { TranscriptTally } from '../../../counting/tallies/transcripts.js'
import type { TranscriptCounts } from '../../../counting/transcript-counts.js'
import type { TaskContext } from '../../../engine/task.js'
import { listAlignedReferences } from '../../../formats/alignments.js'
import { unalignedWarnings } from '../../../formats/transcripts/load-annotation.js'
import type { TranscriptFilters } from '../../../options/modifications/inputs.js'
import type { OpenScan, ScanArgs } from '../../steps/scan.js'
import { allReadsDropped, protocolWarnings, strandChecks, summaryLedger } from './ledger.js'
import { ignoreWarning, openCatalogue, type TranscriptChoice } from './transcripts.js'

export type TranscriptArgs = ScanArgs<ReadFilters & TranscriptFilters> & TranscriptChoice

/**
 * The chromosomes that the scan is limited to, or none for all. With an index, the limit saves reading the others.
 * With a FASTA that is a part of what the reads were aligned to, it lets the other reads pass by.
 */
function chromosomesToScan(
  scan: Scan,
  header: ReferenceList,
  { referenceNumbers, transcripts }: Catalogue,
): Set<string> {
  const isLimited = scan.index !== undefined || header.names.some((name) => !referenceNumbers.has(name))
  return new Set(isLimited ? transcripts.map(({ chromosome }) => chromosome) : [])
}

function skippedReadWarnings({ references }: Census, { referenceNumbers }: Catalogue): Warning[] {
  const absent = references.names.filter((name, i) => references.mapped[i] && !referenceNumbers.has(name))
  if (absent.length === 0) return []
  const message = `Reads on ${listSome(absent.map(quote))} were left out, because the FASTA lacks them.`
  return [{ code: 'CHROMOSOMES_SKIPPED', message }]
}

/**
 * Counts one alignment file along the transcripts. With `ignoreReadLengthEnds`, the first pass learns the length of a
 * whole read, and a second leaves out the ends that it makes.
 */
export async function transcriptCounter(
  scan: OpenScan<TranscriptArgs>,
  args: TranscriptArgs,
  context: TaskContext<unknown>,
): Promise<Counter<TranscriptCounts, number>> {
  // The annotation's warnings name its file, so they come from the task that uses the counts.
  const catalogue = await openCatalogue(context, args, scan.sequences, ignoreWarning)
  const header = await listAlignedReferences(scan.alignments)
  const chromosomes = chromosomesToScan(scan, header, catalogue)
  const filters = { ...scan.filters, regions: [...chromosomes].map((reference) => ({ reference })) }
  return {
    plan: planScan({ ...scan, filters }),
    mayRepeat: filters.ignoreReadLengthEnds,
    allDropped: (reads) => allReadsDropped(scan.alignments, reads, filters),
    begin(fullLength) {
      const census = new Census(header)
      const tally = new TranscriptTally(
        catalogue.transcripts,
        scan.sequences,
        filters,
        census,
        fullLength ?? Infinity,
      )
      return {
        tally,
        finish(scanned) {
          const { readEnds } = tally
          const learned =
            filters.ignoreReadLengthEnds && fullLength === null ? fullReadLength(readEnds.unpaired) : null
          if (learned !== null) return { learned }
          if (scan.index) census.keepOnly(chromosomes)
          const reads = summaryLedger(scanned)
          const warnings = [
            ...protocolWarnings(reads),
            ...skippedReadWarnings(census, catalogue),
            ...(args.annotation ? unalignedWarnings(catalogue.transcripts, header) : []),
          ]
          for (const warning of warnings) scan.warn?.(warning)
          const { references, unplaced } = census
          const data = { transcripts: tally.finish(), references, unplaced, readEnds }
          return { data, reads, checks: strandChecks(reads, filters) }
        },
      }
    },
  }
}

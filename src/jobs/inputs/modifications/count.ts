import { fullReadLength } from '../../../analysis/modifications/read-ends.js'
import type { ReadLedger } from '../../../core/counts.js'
import { InputError, type Warning } from '../../../core/errors.js'
import type { ReferenceList } from '../../../core/references.js'
import type { Catalogue } from '../../../core/transcripts.js'
import { listSome, quote } from '../../../core/wording.js'
import type { ReadFilters } from '../../../counting/options.js'
import { type Scan, scanAlignments } from '../../../counting/scan/scanner.js'
import { firstOfTwoPasses, secondOfTwoPasses } from '../../../counting/scan/two-passes.js'
import { Census } from '../../../counting/tallies/census.js'
import { TranscriptTally } from '../../../counting/tallies/transcripts.js'
import type { TranscriptCounts } from '../../../counting/transcript-counts.js'
import type { TaskContext } from '../../../engine/task.js'
import { listAlignedReferences } from '../../../formats/alignments.js'
import { unalignedWarnings } from '../../../formats/transcripts/load-annotation.js'
import type { TranscriptFilters } from '../../../options/modifications/inputs.js'
import { runScan, type ScanArgs, type Scanned } from '../../steps/scan.js'
import { allReadsDropped, protocolWarnings, strandChecks, summaryLedger } from './ledger.js'
import { ignoreWarning, openCatalogue, type TranscriptChoice } from './transcripts.js'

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

async function scanTranscripts(scan: Scan, tally: TranscriptTally): Promise<ReadLedger> {
  try {
    return summaryLedger(await scanAlignments(scan, tally))
  } catch (error) {
    if (!(error instanceof InputError) || error.code !== 'NO_USABLE_READS') throw error
    throw allReadsDropped(scan.alignments, error.details!.reads as ReadLedger, scan.filters)
  }
}

/** Counts one alignment file along the transcripts. */
export function countTranscripts(
  args: ScanArgs<ReadFilters & TranscriptFilters> & TranscriptChoice,
  context: TaskContext<unknown>,
): Promise<Scanned<TranscriptCounts>> {
  return runScan({ ...args, measuresEnds: true }, context, async (scan) => {
    // The annotation's warnings name its file, so they come from the task that uses the counts.
    const catalogue = await openCatalogue(context, args, scan.sequences, ignoreWarning)
    const header = await listAlignedReferences(scan.alignments)
    const chromosomes = chromosomesToScan(scan, header, catalogue)
    const filters = { ...scan.filters, regions: [...chromosomes].map((reference) => ({ reference })) }
    const census = new Census(header)
    const { ignoreReadLengthEnds } = filters
    const pass = { ...scan, filters, inspector: census }
    let tally = new TranscriptTally(catalogue.transcripts, scan.sequences, filters)
    const reads = await scanTranscripts(ignoreReadLengthEnds ? firstOfTwoPasses(pass) : pass, tally)
    const { readEnds } = tally
    const fullLength = ignoreReadLengthEnds ? fullReadLength(readEnds.unpaired) : null
    if (fullLength !== null) {
      tally = new TranscriptTally(catalogue.transcripts, scan.sequences, filters, fullLength)
      await scanTranscripts(secondOfTwoPasses(pass), tally)
    }
    if (scan.index) census.keepOnly(chromosomes)
    const warnings = [
      ...protocolWarnings(reads),
      ...skippedReadWarnings(census, catalogue),
      ...(args.annotation ? unalignedWarnings(catalogue.transcripts, header) : []),
    ]
    for (const warning of warnings) context.warn(warning)
    context.addChecks(strandChecks(reads, filters))
    return {
      data: {
        transcripts: tally.finish(),
        references: census.references,
        unplaced: census.unplaced,
        readEnds,
      },
      reads,
    }
  })
}

import type { ReadLedger } from '../../../core/counts.js'
import { InputError, type Warning } from '../../../core/errors.js'
import type { Range, ReferenceList } from '../../../core/references.js'
import type { Catalogue } from '../../../core/transcripts.js'
import { listSome, quote } from '../../../core/wording.js'
import { type Scan, scanAlignments } from '../../../counting/scan/scanner.js'
import { Census } from '../../../counting/tallies/census.js'
import { TranscriptTally } from '../../../counting/tallies/transcripts.js'
import type { TranscriptCounts } from '../../../counting/transcript-counts.js'
import type { CountResult } from '../../../engine/definition.js'
import { listAlignedReferences } from '../../../formats/alignments.js'
import { loadTranscripts, type TranscriptSource } from '../../../formats/modifications/catalogue.js'
import { unalignedWarnings } from '../../../formats/transcripts/load-annotation.js'
import type { TranscriptFilters } from '../../../options/modifications/inputs.js'
import { allReadsDropped, protocolWarnings, summaryLedger } from './ledger.js'

/** The FASTA may be a part of what the reads were aligned to. Naming its records lets the other reads pass by. */
function regionsToScan(header: ReferenceList, { referenceNumbers, transcripts }: Catalogue): Range[] {
  if (header.names.every((name) => referenceNumbers.has(name))) return []
  const chromosomes = new Set(transcripts.map(({ chromosome }) => chromosome))
  return [...chromosomes].map((reference) => ({ reference }))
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
export async function countTranscripts(
  scan: Scan,
  source: TranscriptSource,
  filters: TranscriptFilters,
): Promise<CountResult<TranscriptCounts>> {
  const catalogue = await loadTranscripts(source, scan.sequences)
  const header = await listAlignedReferences(scan.alignments)
  const census = new Census(header)
  const rules = { minBaseQuality: filters.minBaseQuality, isStranded: filters.library !== 'unstranded' }
  const tally = new TranscriptTally(catalogue.transcripts, scan.sequences, rules)
  const regions = regionsToScan(header, catalogue)
  const reads = await scanTranscripts(
    { ...scan, filters: { ...scan.filters, regions }, inspector: census },
    tally,
  )
  return {
    data: { transcripts: tally.finish(), references: census.references, unplaced: census.unplaced },
    reads,
    warnings: [
      ...protocolWarnings(reads),
      ...skippedReadWarnings(census, catalogue),
      ...(source.annotation ? unalignedWarnings(catalogue.transcripts, header) : []),
    ],
  }
}

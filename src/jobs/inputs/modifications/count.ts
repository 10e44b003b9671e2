import { InputError, type Warning } from '../../../core/errors.js'
import type { Range, ReferenceList } from '../../../core/references.js'
import { formatCount, listSome, quote } from '../../../core/wording.js'
import type { ReadLedger } from '../../../core/counts.js'
import { noUsableReads, type Scan, scanAlignments } from '../../../counting/scan/scanner.js'
import { TranscriptTally } from '../../../counting/tallies/transcripts.js'
import type { TranscriptCounts } from '../../../counting/transcript-counts.js'
import { listAlignedReferences } from '../../../formats/alignments.js'
import { FIELD, FLAG } from '../../../formats/bam/record.js'
import type { RecordVisitor } from '../../../formats/record-batch.js'
import { unalignedWarnings } from '../../../formats/transcripts/load-annotation.js'
import type { CountResult } from '../../../engine/definition.js'
import type { TranscriptFilters } from '../../../options/modifications/inputs.js'
import type { TranscriptSource } from './inputs.js'
import { type Catalogue, loadTranscripts } from '../../../formats/modifications/catalogue.js'

/** Counts records as `samtools idxstats` does. */
class Census implements RecordVisitor {
  readonly references: TranscriptCounts['references']
  unplaced = 0

  constructor({ names, lengths }: ReferenceList) {
    this.references = { names, lengths, mapped: names.map(() => 0), unmapped: names.map(() => 0) }
  }

  visit(view: DataView, at: number): void {
    const reference = view.getInt32(at + FIELD.reference, true)
    if (reference < 0) this.unplaced++
    else if (view.getUint16(at + FIELD.flag, true) & FLAG.unmapped) this.references.unmapped[reference]!++
    else this.references.mapped[reference]!++
  }
}

/** The FASTA may be a part of what the reads were aligned to. Naming its records lets the other reads pass by. */
function regionsFor(header: ReferenceList, { referenceNumbers, transcripts }: Catalogue): Range[] {
  if (header.names.every((name) => referenceNumbers.has(name))) return []
  return [...new Set(transcripts.map(({ chromosome }) => chromosome))].map((reference) => ({ reference }))
}

/** The scanner's reasons, in the names of this job's settings. */
function inOwnTerms({ seen, used, dropped }: ReadLedger): ReadLedger {
  const names: Record<string, string> = { minMapq: 'minQuality', regions: 'noTranscript' }
  const renamed: ReadLedger['dropped'] = {}
  for (const [reason, count] of Object.entries(dropped)) {
    const name = names[reason] ?? reason
    renamed[name] = (renamed[name] ?? 0) + count
  }
  return { seen, used, dropped: renamed }
}

function warningsFor({ used, dropped }: ReadLedger, { references }: Census, catalogue: Catalogue): Warning[] {
  const warnings: Warning[] = []
  if ((dropped.antisense ?? 0) > used / 2) {
    const message = `${formatCount(dropped.antisense!)} records lie opposite to their transcripts, and ${formatCount(used)} were used. Check settings.library.`
    warnings.push({ code: 'MANY_ANTISENSE_READS', message })
  }
  if ((dropped.maxLength ?? 0) > used) {
    const message = `${formatCount(dropped.maxLength!)} records are longer than settings.maxLength, and ${formatCount(used)} were used.`
    warnings.push({ code: 'MANY_LONG_READS', message })
  }
  const absent = references.names.filter(
    (name, i) => references.mapped[i] && !catalogue.referenceNumbers.has(name),
  )
  if (absent.length > 0) {
    const message = `Reads on ${listSome(absent.map(quote))} were left out, because the FASTA lacks them.`
    warnings.push({ code: 'CHROMOSOMES_SKIPPED', message })
  }
  return warnings
}

export async function countTranscripts(
  scan: Scan,
  source: TranscriptSource,
  filters: TranscriptFilters,
): Promise<CountResult<TranscriptCounts>> {
  const { alignments, sequences } = scan
  const catalogue = await loadTranscripts(source, sequences)
  const header = await listAlignedReferences(alignments)
  const census = new Census(header)
  const rules = { minBaseQuality: filters.minBaseQuality, isStranded: filters.library !== 'unstranded' }
  const tally = new TranscriptTally(catalogue.transcripts, sequences, rules)
  const own = {
    ...scan,
    filters: { ...scan.filters, regions: regionsFor(header, catalogue) },
    inspector: census,
  }
  const reads = await scanAlignments(own, tally).then(inOwnTerms, (error: unknown) => {
    if (!(error instanceof InputError) || error.code !== 'NO_USABLE_READS') throw error
    const ledger = inOwnTerms(error.details!.reads as ReadLedger)
    const { message, details } = noUsableReads(alignments, ledger, filters)
    const hint = ledger.dropped.antisense ? ' For reads opposite to the RNA, change settings.library.' : ''
    throw new InputError('NO_USABLE_READS', { message: message + hint, details })
  })
  const data = { transcripts: tally.finish(), references: census.references, unplaced: census.unplaced }
  const unaligned = source.annotation ? unalignedWarnings(catalogue.transcripts, header) : []
  return { data, reads, warnings: [...warningsFor(reads, census, catalogue), ...unaligned] }
}

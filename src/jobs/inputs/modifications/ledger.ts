// What the ledger of a scan along transcripts tells the user.
import { type Check, judged } from '../../../core/checks.js'
import type { ReadLedger } from '../../../core/counts.js'
import type { InputError, Warning } from '../../../core/errors.js'
import type { NamedFile } from '../../../core/files.js'
import { formatCount, roughPercent } from '../../../core/wording.js'
import type { ReadFilters } from '../../../counting/options.js'
import { noUsableReads } from '../../../counting/scan/scanner.js'

/** The summaries of detect and train promise these names for two of the scanner's reasons. */
const SUMMARY_REASONS: Record<string, string> = { minMapq: 'minQuality', regions: 'noTranscript' }

/** An unstranded library has half of its reads opposite to the RNA, and one that is stranded the other way nearly all. */
const WARNING_ANTISENSE_SHARE = 1 / 3
const FAILING_ANTISENSE_SHARE = 3 / 4

export function summaryLedger({ seen, used, dropped }: ReadLedger): ReadLedger {
  const renamed: ReadLedger['dropped'] = {}
  for (const [reason, count] of Object.entries(dropped)) {
    const name = SUMMARY_REASONS[reason] ?? reason
    renamed[name] = (renamed[name] ?? 0) + count
  }
  return { seen, used, dropped: renamed }
}

/** The scanner's error for a file whose reads were all dropped, with the reasons named as in a summary. */
export function allReadsDropped(file: NamedFile, scanned: ReadLedger, filters: ReadFilters): InputError {
  const error = noUsableReads(file, summaryLedger(scanned), { ...filters, minQuality: filters.minMapq })
  if (scanned.dropped.antisense) error.message += ' For reads opposite to the RNA, change counting.library.'
  return error
}

/** Warns of a filter that dropped so many reads that it may not suit the protocol. */
export function protocolWarnings({ used, dropped: { antisense = 0, maxLength = 0 } }: ReadLedger): Warning[] {
  const warnings: Warning[] = []
  if (antisense > used / 2) {
    const message = `${formatCount(antisense)} records lie opposite to their transcripts, and ${formatCount(used)} were used. Check counting.library.`
    warnings.push({ code: 'MANY_ANTISENSE_READS', message })
  }
  if (maxLength > used) {
    const message = `${formatCount(maxLength)} records are longer than counting.maxLength, and ${formatCount(used)} were used.`
    warnings.push({ code: 'MANY_LONG_READS', message })
  }
  return warnings
}

/** An unstranded job takes reads of both strands, so it has no such check. */
export function strandChecks(
  { used, dropped: { antisense = 0 } }: ReadLedger,
  { library }: ReadFilters,
): Check[] {
  if (library === 'unstranded') return []
  const share = antisense / (antisense + used)
  const isReversed = share > FAILING_ANTISENSE_SHARE
  const check = judged(
    {
      name: 'strand',
      verdict: isReversed ? 'fail' : share > WARNING_ANTISENSE_SHARE ? 'warn' : 'pass',
      value: share,
      threshold: WARNING_ANTISENSE_SHARE,
      message: `Taken as a ${library} library, ${roughPercent(share)} of the records on transcripts lie opposite to them.`,
      upsets: ['readsUsed', 'depth', 'readEnds', 'knownSites', 'modelSkill', 'threshold'],
    },
    isReversed
      ? `The library is stranded the other way. Set counting.library to ${library === 'forward' ? 'reverse' : 'forward'}.`
      : 'The library may be unstranded: set counting.library so. For a genome, give "annotation".',
    'counting.library',
  )
  return [check]
}

// The checks that every scan makes of its file. They name no file, since a scan's output is cached by content.
import { type Check, judged } from '../../core/checks.js'
import { formatCount, roughPercent } from '../../core/wording.js'
import type { DropReason, ScanFindings } from '../../counting/scan/findings.js'
import { referenceCheck } from './reference-check.js'

/** A filter that ran after the aligner, or a file cut to a region, leaves a few records in a hundred alone. */
const MOST_LOST_MATES = 0.2
/** Past this share, and with both mates in the file, most overlaps count twice. */
const MOST_UNJOINED_MATES = 0.5
/** Each copy of a molecule repeats its evidence. With a fifth of copies, the errors are understated by about a sixth. */
const MOST_DUPLICATES = 0.2
const FEWEST_READS_USED = 0.5

/** The filters that drop records which were meant to count, each with its remedy. The other filters only select. */
const FILTER_REMEDIES: Partial<Record<DropReason, { cause: string; option?: string }>> = {
  qcFailed: {
    cause: 'Most of those are flagged as having failed quality control. Set counting.qcFailed to count them.',
    option: 'counting.qcFailed',
  },
  duplicates: {
    cause:
      'Most of those are flagged as duplicates. If the library is an amplicon, whose reads all look like duplicates, ' +
      'set counting.duplicates to count them.',
    option: 'counting.duplicates',
  },
  pastReferenceEnd: {
    cause: 'Most of those run past the end of their reference. Align the reads again, to this FASTA.',
  },
  minMapq: {
    cause:
      'Most of those have a low mapping quality, as reads do that fit several similar references. ' +
      'Lower counting.minMapq, or align to one copy of each sequence.',
    option: 'counting.minMapq',
  },
  noSequence: { cause: 'Most of those store no sequence. Use the file as the aligner wrote it.' },
  minLength: {
    cause: 'Most of those are too short. Lower counting.minLength.',
    option: 'counting.minLength',
  },
  maxLength: { cause: 'Most of those are too long. Raise counting.maxLength.', option: 'counting.maxLength' },
  maxEdits: {
    cause: 'Most of those differ from the FASTA in too many bases. Raise counting.maxEdits.',
    option: 'counting.maxEdits',
  },
}

export interface ScanPurpose {
  /** Reads that share their ends are what is measured, so that duplicates are no fault. */
  measuresEnds?: boolean
}

function matesCheck({ sought, lostByFirst, lostByLast }: ScanFindings['mates']): Check {
  const value = (lostByFirst + lostByLast) / sought
  const unjoined = (2 * Math.min(lostByFirst, lostByLast)) / sought
  const check = {
    name: 'mates',
    verdict: unjoined > MOST_UNJOINED_MATES ? 'fail' : value > MOST_LOST_MATES ? 'warn' : 'pass',
    value,
    threshold: MOST_LOST_MATES,
    message: `${roughPercent(value)} of ${formatCount(sought)} paired records found no mate, apart from mates that the filters dropped.`,
  } as const
  if (2 * unjoined > value) {
    return judged(
      check,
      'Reads 1 and reads 2 are both left alone, so overlapping mates count twice. Give mates one name, or end ' +
        'their names in /1 and /2. If a filter took one mate of each pair, use the file from before it.',
    )
  }
  return judged(
    check,
    `The file lacks read ${lostByFirst > lostByLast ? 2 : 1} of these pairs, so one end of their fragments is unknown. ` +
      'Give the file with both mates, or set counting.mates to "separate" if one was left out on purpose.',
    'counting.mates',
  )
}

const UMI_REMEDY =
  'PCR copies make the depth look greater and the errors smaller than they are. The names of the reads end in a UMI, ' +
  'so set counting.umi to "name" to count each molecule once.'

/** The first records of a file that is not sorted hold few copies of each other, so this share errs low. */
function repeatedUmisCheck({ umiRepeats: [records, repeats] }: ScanFindings): Check {
  const value = repeats / records
  const message = `${roughPercent(value)} of the first ${formatCount(records)} records repeat the place and the UMI of another.`
  return judged(
    { name: 'duplicates', verdict: 'warn', value, threshold: MOST_DUPLICATES, message },
    UMI_REMEDY,
    'counting.umi',
  )
}

function duplicatesCheck({ seen, dropped, duplicates, umiRepeats }: ScanFindings): Check {
  // The limit on edits applies after duplicates have been counted.
  const passed = dropped.reduce((left, [reason, count]) => left - (reason === 'maxEdits' ? 0 : count), seen)
  const value = duplicates / passed
  const check = {
    name: 'duplicates',
    verdict: value > MOST_DUPLICATES ? 'warn' : 'pass',
    value,
    threshold: MOST_DUPLICATES,
    message: `${roughPercent(value)} of the records that count are flagged as duplicates.`,
  } as const
  if (umiRepeats[0] > 0) return judged(check, UMI_REMEDY, 'counting.umi')
  return judged(
    check,
    'PCR copies make the depth look greater and the errors smaller than they are. Set counting.duplicates to false, ' +
      'unless they were marked by position alone in a library of amplicons or RT stops, which are expected to look like duplicates.',
    'counting.duplicates',
  )
}

/** Flags decide where there are any and they mean something. Repeated UMIs are copies in any library. */
function duplicateChecks(findings: ScanFindings, measuresEnds: boolean): Check[] {
  const { duplicates, dropped } = findings
  const [records, repeats] = findings.umiRepeats
  const hasFlags = duplicates > 0 || dropped.some(([reason, count]) => reason === 'duplicates' && count > 0)
  if (hasFlags && !measuresEnds) return [duplicatesCheck(findings)]
  return repeats > MOST_DUPLICATES * records ? [repeatedUmisCheck(findings)] : []
}

/** Each filter is judged on the records that reached it, so that those which only select change nothing. */
function readsUsedCheck({ seen, dropped }: ScanFindings): Check {
  let reaching = seen - (dropped.find(([reason]) => reason === 'transcripts')?.[1] ?? 0)
  let value = 1
  let worst: { reason: DropReason; loss: number } | undefined
  for (const [reason, count] of dropped) {
    if (count > 0 && reason in FILTER_REMEDIES) {
      const loss = (value * count) / reaching
      if (loss > (worst?.loss ?? 0)) worst = { reason, loss }
      value -= loss
    }
    reaching -= count
  }
  const remedy = worst && FILTER_REMEDIES[worst.reason]
  return judged(
    {
      name: 'readsUsed',
      verdict: value < FEWEST_READS_USED ? 'warn' : 'pass',
      value,
      threshold: FEWEST_READS_USED,
      message: `The filters dropped ${roughPercent(1 - value)} of the aligned records that were asked for.`,
    },
    remedy?.cause ?? '',
    remedy?.option,
  )
}

export function scanChecks(findings: ScanFindings, { measuresEnds = false }: ScanPurpose = {}): Check[] {
  const { references, mates } = findings
  return [
    ...(references ? [referenceCheck(references)] : []),
    ...(mates.sought > 0 ? [matesCheck(mates)] : []),
    ...duplicateChecks(findings, measuresEnds),
    readsUsedCheck(findings),
  ]
}

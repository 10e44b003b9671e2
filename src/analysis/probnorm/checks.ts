import { type Check, judged } from '../../core/checks.js'
import type { Warning } from '../../core/errors.js'
import { OMISSION_REASONS, type OmissionReason, type TranscriptFit } from '../../core/probnorm.js'
import { formatCount, roughPercent } from '../../core/wording.js'
import type { DropReason, ScanFindings } from '../../counting/scan/findings.js'
import type { ReadFilters } from '../../counting/options.js'

/** Pairs and unstranded reads have half in each orientation. A stranded library leaks under a tenth into the wrong one. */
const WANTED_ORIENTATION = { fail: 0.1, warn: 0.25 }
/** Shares of the stops that are only where a reverse read ran out. */
const FALSE_STOPS = { fail: 0.5, warn: 0.2 }
const FEWEST_FITTED = 0.5

/** These filters apply before the orientation's. */
const EARLIER_FILTERS: DropReason[] = ['unmapped', 'secondary', 'supplementary', 'qcFailed', 'duplicates']

const OMISSION_REMEDIES: Record<OmissionReason, { remedy: string; option?: string }> = {
  tooFewRows: { remedy: 'Give a table with a row for every position.' },
  tooFewUsable: {
    remedy: 'Sequence deeper, choose the covered transcripts with "transcripts", or lower minUsablePercent.',
    option: 'minUsablePercent',
  },
  equalRatios: { remedy: 'Check that the treated and the control counts are not the same data.' },
  noBackground: { remedy: 'The counts are too low or too alike for this method. Sequence deeper.' },
  noSignal: { remedy: 'Check that the treated sample was probed, and that the two are not swapped.' },
}

const REVERSE_READS =
  "probNORM takes a record's leftmost base as its stop, which holds for a reverse read only if it spans its whole cDNA."

/** `falseStops` is the share of the counted records that are reverse, and aligned over the run's whole read length. */
export function strandCheck(
  { seen, dropped }: ScanFindings,
  orientation: ReadFilters['orientation'],
  falseStops: number,
): Check {
  const counts = new Map(dropped)
  const tested = EARLIER_FILTERS.reduce((left, reason) => left - counts.get(reason)!, seen)
  const wanted = 1 - counts.get('orientation')! / tested
  const common = { name: 'strand', upsets: ['transcriptsFitted'] }
  if (orientation === 'forward' || wanted < WANTED_ORIENTATION.warn) {
    return judged(
      {
        ...common,
        verdict:
          wanted < WANTED_ORIENTATION.fail ? 'fail' : wanted < WANTED_ORIENTATION.warn ? 'warn' : 'pass',
        value: wanted,
        threshold: WANTED_ORIENTATION.warn,
        message: `${roughPercent(wanted)} of the aligned records are ${orientation}, and only those count.`,
      },
      orientation === 'forward'
        ? `The library lies on the reverse strand. ${REVERSE_READS} If these do, set counting.orientation to "reverse"; if not, give their mates.`
        : 'The library lies on the forward strand. Set counting.orientation to "forward".',
      'counting.orientation',
    )
  }
  return judged(
    {
      ...common,
      verdict: falseStops > FALSE_STOPS.fail ? 'fail' : falseStops > FALSE_STOPS.warn ? 'warn' : 'pass',
      value: falseStops,
      threshold: FALSE_STOPS.warn,
      message: `${roughPercent(falseStops)} of the counted records are reverse reads that end at the read length, and not at a stop.`,
    },
    `${REVERSE_READS} Give the forward mates, and set counting.orientation to "forward".`,
    'counting.orientation',
  )
}

export function fittedCheck(fits: readonly TranscriptFit[]): Check {
  const countOf = (reason: OmissionReason | null): number =>
    fits.filter(({ omitted }) => omitted === reason).length
  const fitted = countOf(null)
  const reasons = Object.keys(OMISSION_REASONS) as OmissionReason[]
  const commonest = reasons.reduce((a, b) => (countOf(b) > countOf(a) ? b : a))
  const { remedy, option } = OMISSION_REMEDIES[commonest]
  return judged(
    {
      name: 'transcriptsFitted',
      verdict: fitted === 0 ? 'fail' : fitted < FEWEST_FITTED * fits.length ? 'warn' : 'pass',
      value: fitted / fits.length,
      threshold: FEWEST_FITTED,
      message: `${formatCount(fitted)} of ${formatCount(fits.length)} transcripts could be fitted.`,
    },
    `The commonest reason to omit one is that ${OMISSION_REASONS[commonest]}. ${remedy}`,
    option,
  )
}

/** `warnings` are those that say that a table of counts may have been misread. */
export function tableCheck(warnings: readonly Warning[]): Check {
  const isClear = warnings.length === 0
  return judged(
    {
      name: 'table',
      verdict: isClear ? 'pass' : 'warn',
      value: warnings.length,
      threshold: 0,
      message: isClear
        ? "Nothing in the table's header or numbers is ambiguous."
        : 'The table may have been misread.',
    },
    warnings.map(({ message }) => message).join(' '),
  )
}

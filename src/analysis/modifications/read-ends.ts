// A read without a mate stops at its fragment's end or at the sequencer's last cycle. Only the first is a cut.
import { type Check, judged, notChecked } from '../../core/checks.js'
import { formatCount, quote, roughPercent } from '../../core/wording.js'
import type { ReadEnds, RnaEnd } from '../../counting/transcript-counts.js'
import { sum } from '../../stats/moments.js'
import { columnsOf, type DataType } from './data-types.js'

const OPTION = 'counting.ignoreReadLengthEnds'
/** Lengths that are rarer than this, as from a deletion, do not say how long the reads are. */
const LEAST_LENGTH_SHARE = 0.01
/** Trimmers and aligners take this many bases off most reads, or off some by chance. */
const USUAL_TRIM = 3
/** Quality trimming spreads the longest reads over at most this many shorter lengths, before they look like fragments. */
const LONGEST_TRIM = 10
/** The sizes of fragments change smoothly, and never by this ratio within a few bases. */
const LEAST_PILE_RATIO = 3
/** A pile is steep where a selection of sizes is round: each of its lengths has this many times the reads of the next shorter ones. */
const LEAST_TAIL_RATIO = 1.5
/** With this share in the pile, no shorter fragments show that the library has a range of sizes. */
const ONE_LENGTH_SHARE = 0.95
/**
 * False ends fall on protected bonds too. A share s of the 3' ends holds the scoreRMS of a fully methylated site to
 * 1 − s/2, and lowers a partly methylated one's in proportion.
 */
const WARNING_SHARE = 0.05
const FAILING_SHARE = 0.25

/**
 * The shortest aligned length at which reads have run to the last cycle, or null if none have. Every fragment that
 * is longer than the reads gives a read of full length, so those pile up at the top of the histogram.
 */
export function fullReadLength({ end5, end3 }: ReadEnds['unpaired']): number | null {
  const readsAt = (length: number): number => (end5[length] ?? 0) + (end3[length] ?? 0)
  const meanOver = (from: number, count: number): number =>
    sum(Array.from({ length: count }, (_, i) => readsAt(from + i))) / count
  const fewest = Math.max(1, LEAST_LENGTH_SHARE * (sum(end5) + sum(end3)))
  let longest = Math.max(end5.length, end3.length)
  while (longest > 0 && readsAt(longest) < fewest) longest--
  if (longest <= USUAL_TRIM) return null
  let peak = longest
  for (let length = longest - USUAL_TRIM; length < longest; length++) {
    if (readsAt(length) > readsAt(peak)) peak = length
  }
  const standsOut = (length: number, level: number): boolean =>
    readsAt(length) > level + 3 * Math.sqrt(readsAt(length))
  if (!standsOut(peak, LEAST_PILE_RATIO * meanOver(peak - 2 * USUAL_TRIM, USUAL_TRIM))) return null
  if (!standsOut(peak, LEAST_TAIL_RATIO * readsAt(peak - 2))) return null
  const isInTail = (length: number): boolean =>
    standsOut(length, LEAST_TAIL_RATIO * meanOver(length - USUAL_TRIM, USUAL_TRIM))
  let shortest = peak
  while (peak - shortest < LONGEST_TRIM && isInTail(shortest - 1)) shortest--
  return shortest
}

/** The ends of the RNA that some data types count. */
export function endsUsedBy(types: readonly DataType[]): RnaEnd[] {
  const columns = columnsOf(types)
  const usesBoth = columns.includes('end') || columns.includes('protected_end')
  return (['end5', 'end3'] as const).filter((end) => usesBoth || columns.includes(end))
}

const END_NAMES: Record<RnaEnd, string> = { end5: "5'", end3: "3'" }

/** `used` are the ends that the scores depend on. */
export function readEndsCheck(
  file: string,
  ends: ReadEnds,
  used: readonly RnaEnd[],
  areIgnored: boolean,
): Check {
  const { unpaired, pairs } = ends
  const passed = {
    name: 'readEnds',
    verdict: 'pass',
    value: 0,
    threshold: WARNING_SHARE,
    likelyCause: null,
  } as const
  const length = fullReadLength(unpaired)
  const atLength = (end: RnaEnd): number => (length === null ? 0 : sum(unpaired[end].subarray(length)))
  const end = used.reduce((worst, other) => (atLength(other) > atLength(worst) ? other : worst))
  if (atLength(end) === 0) {
    const names = used.map((one) => END_NAMES[one]).join(' and ')
    return { ...passed, message: `The ${names} ends of ${quote(file)} show no sign of the read length.` }
  }
  const unpairedReads = sum(unpaired.end5) + sum(unpaired.end3)
  const share = atLength(end) / (pairs + unpairedReads)
  const message = `In ${quote(file)}, ${roughPercent(share)} of the ${END_NAMES[end]} ends are those of unpaired reads of the full length, ${formatCount(length!)} bases or more.`
  if (areIgnored) {
    // Scores that rest on this end alone have lost what was ignored.
    const isLost = used.length === 1 && share >= ONE_LENGTH_SHARE
    return judged(
      { ...passed, verdict: isLost ? 'fail' : 'pass', message: `${message} They were ignored.` },
      `Hardly a read reaches its fragment's ${END_NAMES[end]} end. Sequence both ends, and check counting.library.`,
    )
  }
  const isOneLength = atLength('end5') + atLength('end3') >= ONE_LENGTH_SHARE * unpairedReads
  const isUnsure = isOneLength && pairs === 0
  const verdict = share < WARNING_SHARE ? 'pass' : share < FAILING_SHARE || isUnsure ? 'warn' : 'fail'
  return judged(
    { ...passed, verdict, value: share, message, upsets: ['knownSites'] },
    isUnsure
      ? `The reads are all of one length. Unless the fragments are too, these ends are not cuts: set ${OPTION} to true.`
      : `These reads ended at the sequencer's last cycle and not at a cut, which blurs the scores. Set ${OPTION} to true.`,
    OPTION,
  )
}

export function uncheckedReadEnds(): Check {
  return notChecked(
    'readEnds',
    "A table of counts does not show whether its 3' ends are cuts, or the ends of reads of the full length.",
    'Give the alignments in "samples".',
  )
}

// Whether the probe shows as mutations, as stops or as both. docs/methods/diagnosis.md gives the reasons for the thresholds.
import type { Chemistry } from '../../../core/diagnosis.js'
import { formatCount, formatPercent } from '../../../core/wording.js'
import { type Estimate, isAbove, isBelow } from '../../../stats/weighted-mean.js'
import type { MutationPattern } from './mutation-pattern.js'
import { probeOfMutations, probeOfStops } from './probe.js'
import type { StopPattern } from './stop-pattern.js'

/** Chance passes this many standard errors once in 740 times. */
const SURE = 3
/** A sign that stands alone must pass this many. */
const CERTAIN = 4.5
const FEWEST_POSITIONS = 20
/** If more of the positions look like variants, the FASTA is not that of the reads. */
const MOST_LEFT_OUT = 0.25

/** Two runs of one library differ by about this much in their errors at good quality. */
const LEAST_EXCESS = 0.0005
const LEAST_RISE = 0.1
/** Reactivities have a standard deviation of at least their mean, while a worse run raises all positions alike. */
const LEAST_RELATIVE_DEVIATION = 0.5
/** The rates of unprobed RNA have a standard deviation of up to 0.5%, and those of probed RNA from 0.7%. */
const UNPROBED_DEVIATION = 0.004
const PROBED_DEVIATION = 0.006
/** Mutations that lie where the probe stops the enzyme are its own from this on. */
const LEAST_DEVIATION = 0.0015
/** The enzyme makes few insertions, while those of noisy long reads are a third of their other errors or more. */
const MOST_INSERTIONS = 0.25

/** Below this share, the ends away from the fixed ones are only stray reads. */
const LEAST_STOP_SHARE = 0.1
/** As variances of a count over its local mean. Uneven coverage gives less than 0.1, and stops about 1. */
const LEAST_SPREAD = 0.25
const LEAST_DIFFERENCE = 0.15
/** PCR copies and fragmentation affect both ends alike, so the end with stops must vary this many times as much. */
const ONE_SIDED_RATIO = 2
/** PCR copies multiply the variance of chance by about their number, which is seldom above this. */
const MOST_COPIES = 6
/** Copies do not change the share of cDNAs that stop short of a fixed end, and one hit per molecule doubles it or more. */
const LEAST_RISE_OF_STOPS = 1.5
/** Reads that end near a mutation are clipped there, which gives both ends a correlation of about 0.1. */
const LEAST_CORRELATION = 0.15

/** The patterns of the fragments' first and last ends, on the strand on which they were counted. */
export interface EndPatterns {
  first: StopPattern
  last: StopPattern
  /** Whether one end only repeats the other, as in single reads of one length. */
  areLinked: boolean
}

export type End = 'first' | 'last'

export interface SignalFindings {
  signal: Chemistry['signal']
  hasMutations: boolean
  /** The ends that show stops. Both if the reads cannot tell which is the stop. */
  stopEnds: End[]
}

function deviationOf({ variance }: MutationPattern): number {
  return Math.sqrt(Math.max(0, variance.value))
}

function showsMutations(pattern: MutationPattern): boolean {
  const { excess, variance } = pattern
  if (pattern.positions < FEWEST_POSITIONS || isOfOtherSequence(pattern)) return false
  if (pattern.hasControl) {
    const isRaised =
      isAbove(excess, 0, SURE) && excess.value > Math.max(LEAST_EXCESS, LEAST_RISE * pattern.controlRate)
    // The variance is of rates that are capped, so it cannot follow a very high mean.
    const isFlat = isBelow(
      variance,
      Math.min(LEAST_RELATIVE_DEVIATION * excess.value, UNPROBED_DEVIATION) ** 2,
      2,
    )
    return isRaised && !isFlat
  }
  if (pattern.insertionRate > MOST_INSERTIONS * pattern.rate) return false
  if (deviationOf(pattern) > PROBED_DEVIATION && isAbove(variance, UNPROBED_DEVIATION ** 2, 2)) return true
  const isLikeDms = [false, true].some((isOpposite) => probeOfMutations(pattern, isOpposite).value === 'dms')
  // Errors alone can favour G and U threefold, which looks like DMS on the other strand.
  return isLikeDms && deviationOf(pattern) > UNPROBED_DEVIATION
}

function isOfOtherSequence({ leftOut, positions }: MutationPattern): boolean {
  return leftOut > MOST_LEFT_OUT * (leftOut + positions)
}

function isMeasured({ positions, share }: StopPattern): boolean {
  return positions >= FEWEST_POSITIONS && share >= LEAST_STOP_SHARE
}

/** The part of the ends' variance that may be the probe's. */
function unexplained(end: StopPattern): Estimate {
  return end.hasControl ? end.difference : end.spread
}

/** What the other end's variance would be at this end. PCR copies add to it in proportion to chance. */
function varianceLike(other: StopPattern, end: StopPattern): number {
  const scale = other.hasControl && end.hasControl ? end.differenceByChance / other.differenceByChance : 1
  return Math.max(1, scale) * unexplained(other).value
}

function followsMutations({ withMutations }: StopPattern): boolean {
  return withMutations.value > LEAST_CORRELATION && isAbove(withMutations, 0, SURE)
}

function isFromClipping(end: StopPattern, other: StopPattern): boolean {
  if (!isMeasured(other) || !isAbove(other.withMutations, 0, SURE)) return false
  return end.withMutations.value < ONE_SIDED_RATIO * other.withMutations.value
}

function showsStops(
  end: StopPattern,
  other: StopPattern,
  areLinked: boolean,
  hasMutations: boolean,
): boolean {
  if (!isMeasured(end)) return false
  const isLikeDms = probeOfStops(end).value === 'dms'
  if (isLikeDms && isAbove(end.leaning, 0, CERTAIN)) return true
  if (end.hasControl && isBelow(end.difference, LEAST_DIFFERENCE, 2)) return false
  if (isLikeDms && isAbove(unexplained(end), 0, 1)) return true

  if (hasMutations && isBelow(end.spread, LEAST_SPREAD, 1)) return false
  if (hasMutations && followsMutations(end) && !isFromClipping(end, other)) return true

  const variance = unexplained(end)
  if (!isAbove(variance, 0, SURE) || variance.value < (end.hasControl ? LEAST_DIFFERENCE : LEAST_SPREAD))
    return false
  const canCompare = !areLinked && isMeasured(other)
  const isOneSided = canCompare && variance.value > ONE_SIDED_RATIO * varianceLike(other, end)
  if (canCompare && !isOneSided) return false
  // The same adducts make both signals, so ends that ignore the mutations need every other sign.
  if (hasMutations) return end.hasControl && isOneSided && isAbove(end.runs, 0, SURE)
  const comesInRuns = isAbove(end.runs, 0, 2.5)
  if (!end.hasControl) return comesInRuns && !areLinked
  const stopsMore = end.share > LEAST_RISE_OF_STOPS * end.controlShare
  return isOneSided || comesInRuns || stopsMore || variance.value > (MOST_COPIES - 1) * end.differenceByChance
}

function findStopEnds({ first, last, areLinked }: EndPatterns, hasMutations: boolean): End[] {
  const ends: End[] = []
  if (showsStops(first, last, areLinked, hasMutations)) ends.push('first')
  if (showsStops(last, first, areLinked, hasMutations)) ends.push('last')
  const likeDms = ends.filter((end) => probeOfStops({ first, last }[end]).value === 'dms')
  return likeDms.length === 1 ? likeDms : ends
}

/** The end that looks more like the stops than the other does, in reads too few to show any signal. */
export function suspectedStopEnd(ends: EndPatterns): End | null {
  const strength = (end: StopPattern): number =>
    isMeasured(end) && isAbove(end.spread, 0, 2) ? end.spread.value : 0
  const outdoes = (end: StopPattern, other: StopPattern): boolean =>
    strength(end) > Math.max(LEAST_SPREAD, (ends.areLinked ? ONE_SIDED_RATIO : 1) * strength(other))
  if (outdoes(ends.first, ends.last)) return 'first'
  return outdoes(ends.last, ends.first) ? 'last' : null
}

function describeMutations(pattern: MutationPattern, hasMutations: boolean): string {
  const rate = `${formatPercent(pattern.rate)} of bases are changed at good quality`
  const deviation = `by position with a standard deviation of ${formatPercent(deviationOf(pattern))}`
  if (pattern.hasControl) {
    const compared = `In the treated reads ${rate}, and in the control ${formatPercent(Math.max(0, pattern.controlRate))}.`
    if (hasMutations) return `${compared} The difference varies ${deviation}.`
    if (isBelow(pattern.excess, -LEAST_EXCESS, SURE)) return `${compared} The two may have been swapped.`
    return `${compared} That is no clear rise at particular positions.`
  }
  const alone = `In the treated reads ${rate}, which varies ${deviation}.`
  return hasMutations
    ? `${alone} Errors do not explain that pattern.`
    : `${alone} Errors could explain that, and no control covers these positions.`
}

function describeStops(end: StopPattern): string {
  const deviation = formatPercent(Math.sqrt(Math.max(0, unexplained(end).value)))
  const positions = `Over ${formatCount(end.positions)} positions, the fragments' 5' ends`
  const following = followsMutations(end) ? ' They lie next to the bases that mutate.' : ''
  return end.hasControl
    ? `${positions} differ from the control's by ${deviation} beyond chance.${following}`
    : `${positions} vary by ${deviation} beyond chance.${following} Without a control, some may be natural stops.`
}

function describeNoStops({ first, last }: EndPatterns): string {
  const measured = [first, last].filter(isMeasured)
  if (measured.length === 0) return 'The sampled fragments end at too few positions to show stops.'
  if (!measured.some(({ spread }) => spread.value > LEAST_SPREAD && isAbove(spread, 0, SURE)))
    return "The fragments' ends vary by position little more than chance."
  return measured.some(({ hasControl }) => hasControl)
    ? "The fragments' ends vary by position, but the control or the library's making can explain that."
    : "The fragments' ends vary by position, but priming, fragmentation or natural stops can explain that."
}

export function findSignal(mutations: MutationPattern, ends: EndPatterns): SignalFindings {
  if (isOfOtherSequence(mutations)) {
    const share = formatPercent(mutations.leftOut / (mutations.leftOut + mutations.positions))
    const evidence = `No signal could be looked for, since ${share} of the positions differ from the FASTA in many reads.`
    return { signal: { value: null, evidence }, hasMutations: false, stopEnds: [] }
  }
  if (mutations.positions < FEWEST_POSITIONS && !isMeasured(ends.first) && !isMeasured(ends.last)) {
    const evidence = 'No signal could be looked for, since the sampled reads cover too few positions.'
    return { signal: { value: null, evidence }, hasMutations: false, stopEnds: [] }
  }
  let hasMutations = showsMutations(mutations)
  const stopEnds = findStopEnds(ends, hasMutations)
  const stops = stopEnds.length > 0 ? ends[stopEnds[0]!] : null
  // Without a control, mutations too few to tell from errors are still the probe's if they lie where it stops the enzyme.
  if (stops && !mutations.hasControl && followsMutations(stops) && deviationOf(mutations) > LEAST_DEVIATION)
    hasMutations = true

  const evidence = `${describeMutations(mutations, hasMutations)} ${stops ? describeStops(stops) : describeNoStops(ends)}`
  const findings = { hasMutations, stopEnds }
  if (stops) return { ...findings, signal: { value: hasMutations ? 'both' : 'stop', evidence } }
  if (hasMutations) return { ...findings, signal: { value: 'mutation', evidence } }
  return { ...findings, signal: { value: null, evidence: `No signal was seen. ${evidence}` } }
}

// A random primer anneals with mismatches, which the reads then show at the fragment's 3' end.
import type { Finding } from '../../../core/diagnosis.js'
import { CHANGE } from '../../../core/read-sample.js'
import { formatCount, formatPercent } from '../../../core/wording.js'
import { END, LEFT, type ReadEnds, SIDES, usableQuality } from './read-ends.js'

/** Random primers in use have 6 to 15 bases. */
const SHORTEST = 6
const LONGEST = 16
/** The distances from an end that stand for the fragment's middle. */
const MIDDLE_START = 20
const MIDDLE_END = 60
/** The bases this near to a record's other end are left out, since that end may hold a primer too. */
const OTHER_END = 10
/** Local aligners clip a mismatch among the outermost bases, so an excess may begin this far in. */
const CLIPPED_BASES = 4
/** Miscalls at this quality are 0.1% of bases, so an end that turns poor cannot reach the least excess. */
const WANTED_QUALITY = 30
/** An excess must be this many mismatches per base, and this many times the rate it is compared with. */
const LEAST_EXCESS = 0.003
const LEAST_RATIO = 1.25
/** Primers of real libraries add 1 to 5%, so an excess that is surely below this is none. */
const SMALLEST_PRIMER_EXCESS = 0.01
/** In standard errors. The first allows for the search over lengths. */
const SURE = 4.5
const LIKELY = 2.5
/** The longest length is taken whose log-likelihood is within this of the best one's. */
const LENGTH_DOUBT = 2
/** A primer's innermost bases mismatch at about this rate, and up to this many of them may hide in the signal. */
const INNER_MISMATCH = 0.02
const HIDDEN_BASES = 3
/** The excess share of ends that must be clipped for clips to speak. Real primers leave 30 to 50%. */
const LEAST_CLIPPED = 0.1
/** If one length has more of the clips than this, they are a tag or a spacer and not a primer's mismatches. */
const MOST_CLIPS_OF_ONE_LENGTH = 0.6
const FEWEST_ENDS = 50
/** This many records of a file measure a rate of 1% at each distance to within a tenth. */
const MOST_RECORDS = 30_000

/** By the distance from one kind of end. */
class EndProfile {
  ends = 0
  readonly mismatches = new Float64Array(MIDDLE_END)
  /** How many records are looked at for exactly this many bases. */
  readonly reaches = new Float64Array(MIDDLE_END + 1)
  /** By the length of the clip. */
  readonly clips = new Float64Array(LONGEST + 1)
  readonly bases = new Float64Array(MIDDLE_END)
  /** How many times the variance of a count exceeds Poisson's. Reactive bases, variants and windows raise it. */
  dispersion = 1

  finish(): void {
    for (let d = MIDDLE_END - 1, left = 0; d >= 0; d--) this.bases[d] = left += this.reaches[d + 1]!
    const { rate } = this.over(MIDDLE_START, MIDDLE_END)
    let squares = 0
    let terms = 0
    for (let d = MIDDLE_START; d < MIDDLE_END; d++) {
      const expected = rate * this.bases[d]!
      if (!(expected > 0)) continue
      squares += (this.mismatches[d]! - expected) ** 2 / expected
      terms++
    }
    this.dispersion = Math.max(1, squares / Math.max(1, terms - 1))
  }

  over(from: number, to: number): Rate {
    let mismatches = 0
    let bases = 0
    for (let d = from; d < to; d++) {
      mismatches += this.mismatches[d]!
      bases += this.bases[d]!
    }
    return { rate: mismatches / bases, bases: bases / this.dispersion }
  }
}

/** `bases` is how many independent bases the rate is worth. */
interface Rate {
  rate: number
  bases: number
}

function logLikelihood({ rate, bases }: Rate, expected: number): number {
  return bases * ((rate > 0 ? rate * Math.log(expected) : 0) - expected)
}

/** The signed root of the likelihood ratio of two Poisson rates, which is about normal even for few events. */
function zScore(first: Rate, second: Rate): number {
  const common = (first.rate * first.bases + second.rate * second.bases) / (first.bases + second.bases)
  const gain = (part: Rate): number => logLikelihood(part, part.rate) - logLikelihood(part, common)
  return Math.sign(first.rate - second.rate) * Math.sqrt(Math.max(0, 2 * (gain(first) + gain(second)))) || 0
}

function exceeds(first: Rate, second: Rate, z: number): boolean {
  const isLarge = first.rate >= Math.max(second.rate + LEAST_EXCESS, second.rate * LEAST_RATIO)
  return isLarge && zScore(first, second) >= z
}

/** The first bases of reads and the last bases of reads are kept apart, since only the last turn poor. */
interface Profiles {
  threePrime: [first: EndProfile, last: EndProfile]
  fivePrime: [first: EndProfile, last: EndProfile]
}

function addFile(reads: ReadEnds, profiles: Profiles): void {
  const { firstChange, start, end } = reads.records
  const { position, kind, quality } = reads.sample.changes
  const leastQuality = usableQuality(reads.sample, WANTED_QUALITY)
  const step = reads.stepFor(MOST_RECORDS)
  for (let i = 0; i < reads.count; i += step) {
    const threePrimeSide = reads.threePrimeSide(i)
    for (let s = 0; s < SIDES.length; s++) {
      const side = SIDES[s]!
      const endKind = reads.kind(i, side)
      if (endKind === END.inner) continue
      const reach = Math.min(MIDDLE_END, reads.unsplicedLength(i, side), end[i]! - start[i]! - OTHER_END)
      if (reach <= 0) continue
      const pair = side === threePrimeSide ? profiles.threePrime : profiles.fivePrime
      const profile = pair[endKind === END.readStart ? 0 : 1]
      profile.ends++
      profile.reaches[reach]!++
      const clipped = reads.clipped(i, side)
      if (clipped <= LONGEST) profile.clips[clipped]!++
      for (let change = firstChange[i]!; change < firstChange[i + 1]!; change++) {
        const distance = side === LEFT ? position[change]! - start[i]! : end[i]! - 1 - position[change]!
        if (distance < reach && kind[change] === CHANGE.mismatch && quality[change]! >= leastQuality)
          profile.mismatches[distance]!++
      }
    }
  }
}

/** The distances [from, to) at which the mismatches stand out most from the middle, and a length that errs long. */
interface Step {
  from: number
  to: number
  length: number
}

function findStep(profile: EndProfile): Step | null {
  let best = { from: 0, to: 0, gain: 0 }
  const gainOf = (from: number, to: number): number =>
    Math.max(0, zScore(profile.over(from, to), profile.over(to, MIDDLE_END))) ** 2 / 2
  for (let from = 0; from <= CLIPPED_BASES; from++) {
    for (let to = Math.max(from + 2, SHORTEST - 1); to <= LONGEST; to++) {
      const gain = gainOf(from, to)
      if (gain > best.gain) best = { from, to, gain }
    }
  }
  const { from, to } = best
  const middle = profile.over(MIDDLE_START, MIDDLE_END)
  if (!exceeds(profile.over(from, to), middle, SURE)) return null
  let length = to
  for (let longer = to; longer <= LONGEST; longer++)
    if (gainOf(from, longer) >= best.gain - LENGTH_DOUBT) length = longer
  length = Math.max(SHORTEST, length)
  while (length < LONGEST && exceeds(profile.over(length, length + 1), middle, LIKELY + 1)) length++
  // The primer's inner bases mismatch least and bear no marks, so among treated reads they may show no excess.
  const mayBePrimer = (distance: number): boolean =>
    zScore({ rate: INNER_MISMATCH, bases: middle.bases }, profile.over(distance, distance + 1)) < LIKELY
  while (length < Math.min(LONGEST, Math.max(to, SHORTEST) + HIDDEN_BASES) && mayBePrimer(length)) length++
  return { from, to, length }
}

/** The longest clip that is commoner at the 3' end, if clips there are common and of many lengths. */
function clippedLength(three: EndProfile, five: EndProfile): number | null {
  if (five.ends < FEWEST_ENDS) return null
  let total = 0
  let largest = 0
  let longest = 0
  for (let length = 1; length <= LONGEST; length++) {
    const here = { rate: three.clips[length]! / three.ends, bases: three.ends / three.dispersion }
    const there = { rate: five.clips[length]! / five.ends, bases: five.ends / five.dispersion }
    if (!exceeds(here, there, LIKELY + 1)) continue
    total += here.rate - there.rate
    largest = Math.max(largest, here.rate - there.rate)
    longest = length
  }
  return total >= LEAST_CLIPPED && largest <= MOST_CLIPS_OF_ONE_LENGTH * total ? longest : null
}

/** The first bases of reads, unless nearly all such ends are last bases. */
function betterOf([first, last]: [EndProfile, EndProfile]): EndProfile {
  return 4 * first.ends >= last.ends ? first : last
}

function judgeStep(three: EndProfile, five: EndProfile, { from, to, length }: Step): Finding<number> {
  const middle = three.over(MIDDLE_START, MIDDLE_END)
  const figures =
    `Mismatches are ${formatPercent(three.over(from, to).rate)} of the bases within ${to} of the fragments’ 3′ end, ` +
    `and ${formatPercent(middle.rate)} in their middle.`
  const farthest = three.over(MIDDLE_END - MIDDLE_START, MIDDLE_END)
  const floor = Math.min(middle.rate, farthest.bases > 0 ? farthest.rate : Infinity)
  const beyond = three.over(LONGEST, MIDDLE_START)
  const goesOn = beyond.rate - floor > (three.over(from, to).rate - floor) / 4
  if (goesOn && exceeds(beyond, { ...middle, rate: floor }, LIKELY))
    return { value: null, evidence: `${figures} The excess reaches further than a primer does.` }
  // Untemplated bases raise the outermost positions of the 5' end, so the inner half of the step may decide alone.
  const standsOut = [from, Math.floor((from + to) / 2)].some((first) =>
    exceeds(three.over(first, to), five.over(first, to), LIKELY),
  )
  if (five.ends >= FEWEST_ENDS && !standsOut)
    return {
      value: null,
      evidence: `${figures} The 5′ end has about as many, so the cause may not be a primer.`,
    }
  return { value: length, evidence: figures }
}

function judgeWithoutStep(three: EndProfile): Finding<number> {
  const end = three.over(0, SHORTEST)
  const inner = three.over(CLIPPED_BASES - 1, SHORTEST)
  const middle = three.over(MIDDLE_START, MIDDLE_END)
  const figures =
    `Mismatches are ${formatPercent(end.rate)} of the bases within ${SHORTEST} of the 3′ end of ` +
    `${formatCount(three.ends)} fragments, and ${formatPercent(middle.rate)} in their middle.`
  const withPrimer = { ...middle, rate: middle.rate + SMALLEST_PRIMER_EXCESS }
  // Clipping thins out the mismatches of the outermost bases, so the inner ones must not look like a primer's either.
  if (zScore(withPrimer, end) >= LIKELY && inner.rate < withPrimer.rate)
    return { value: 0, evidence: figures }
  return { value: null, evidence: `${figures} The reads are too few to rule out a random primer.` }
}

/** For a library whose fragments end anywhere. `isStranded` is whether the reads tell which end is 3'. */
export function findRandomPrimer(files: readonly ReadEnds[], isStranded: boolean): Finding<number> {
  const profiles: Profiles = {
    threePrime: [new EndProfile(), new EndProfile()],
    fivePrime: [new EndProfile(), new EndProfile()],
  }
  for (const reads of files) addFile(reads, profiles)
  for (const profile of [...profiles.threePrime, ...profiles.fivePrime]) profile.finish()
  const three = betterOf(profiles.threePrime)
  const five = betterOf(profiles.fivePrime)
  if (three.bases[MIDDLE_START]! < FEWEST_ENDS)
    return {
      value: null,
      evidence: 'Too few reads are long enough to compare their 3′ end with their middle.',
    }
  const step = findStep(three)
  if (step) return judgeStep(three, five, step)
  // Last bases are also clipped for adapters and for poor quality.
  const clipped = three === profiles.threePrime[0] ? clippedLength(three, five) : null
  if (clipped !== null) {
    return {
      value: Math.max(SHORTEST, clipped),
      evidence: `Soft clips of up to ${clipped} bases are commoner at the fragments’ 3′ end than at their 5′ end.`,
    }
  }
  const leftStep = isStranded || five !== profiles.fivePrime[0] ? null : findStep(five)
  if (leftStep && leftStep.to >= SHORTEST) {
    return {
      value: null,
      evidence: 'Mismatches gather at the left end of fragments, as if the RNA were on the minus strand.',
    }
  }
  return judgeWithoutStep(three)
}

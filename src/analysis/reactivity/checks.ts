import { type Check, judged, notChecked } from '../../core/checks.js'
import type { Signal } from '../../core/profile.js'
import { formatCount, quote } from '../../core/wording.js'
import { pearsonOfPieces } from '../../stats/correlation.js'
import { newScratch, poolOf, type Scratch } from '../../stats/pool.js'
import type { Condition, DetailedProfile, PerCondition, Rates } from '../../core/detailed-profile.js'
import { hasProbedMutations, probedCheck, type SampleRates } from './probed.js'
import { type Parts, partsOf, pick } from '../../core/parts.js'

/** At this depth a rate of 1% is known to within a third of itself, and at the lower one hardly at all. */
const GOOD_DEPTH = 1000
const POOR_DEPTH = 100
const LEAST_SIGNAL_RATIO = 1.2
/** Where events are few, as in two unprobed samples, chance alone gives that ratio. */
const LEAST_STANDARD_ERRORS = 3
const HIGH_BACKGROUND_RATE = 0.05
const MOST_HIGH_BACKGROUND = 0.05
const LEAST_REPLICATE_CORRELATION = 0.8

/** The checks of what is computed from the rates, which mean nothing without depth and signal. */
export const CHECKS_OF_VALUES = ['values', 'normalization', 'methodFit', 'evaluation']

export interface CheckInput {
  conditions: PerCondition<Rates>
  /** The smallest among the conditions. */
  depth: Float64Array
  /** The positions that the options allow; of those, the ones deep enough; and of those, the ones given a value. */
  selected: Uint8Array
  deep: Uint8Array
  scored: Uint8Array
}

/** The sums that the checks against the control judge. */
interface ControlSums {
  /** Over the scored positions: their number, each sample's rates, and the variance that counting gives those. */
  scored: number
  treatedSum: number
  untreatedSum: number
  variance: number
  /** The deep positions, and those of them with a high untreated rate. */
  deep: number
  high: number
}

/** `treatedDepth` tells which positions are covered. */
function depthCheck(
  signal: Signal,
  parts: Parts<Omit<CheckInput, 'conditions' | 'scored'> & { treatedDepth: Float64Array }>,
  scratch: Scratch,
): Check {
  const pool = poolOf(
    parts.map((part) => () => {
      const depth = part.depth()
      const treatedDepth = part.treatedDepth()
      const selected = part.selected()
      const covered = scratch(depth.length)
      let count = 0
      for (let slot = 0; slot < depth.length; slot++) {
        if (selected[slot] && treatedDepth[slot]! > 0) covered[count++] = depth[slot]!
      }
      return covered.subarray(0, count)
    }),
  )
  const value = pool.size > 0 ? pool.quantile(0.5) : 0
  const isEmpty = !parts.some(({ deep }) => deep().includes(1))
  const verdict = isEmpty || value < POOR_DEPTH ? 'fail' : value < GOOD_DEPTH ? 'warn' : 'pass'
  const message =
    `The median depth of the shallowest sample is ${formatCount(value)}.` +
    (isEmpty ? ' No position passes reactivity.minDepth and the masks, so the profile is empty.' : '')
  return judged(
    { name: 'depth', signal, value, threshold: GOOD_DEPTH, verdict, message, upsets: CHECKS_OF_VALUES },
    'Too few reads were sequenced, or the filters took many of them: see the reads of each sample.',
  )
}

function ratesOf(parts: Parts<CheckInput>, condition: Condition): Parts<SampleRates> {
  return parts.map(({ conditions, scored }) => ({
    rates: () => pick(conditions, (all) => all[condition]!),
    scored,
  }))
}

function whyNoSignal(signal: Signal, parts: Parts<CheckInput>, ratio: number): string {
  if (ratio < 1 / LEAST_SIGNAL_RATIO)
    return 'The treated and untreated samples may be swapped: check which file is which.'
  // Natural stops vary between positions as much as a probe's do.
  if (signal === 'mutation' && hasProbedMutations(ratesOf(parts, 'untreated')))
    return 'The control has the rates of a probed RNA. It may have been probed too, or errors in the reads hide the signal.'
  return 'The reagent may have been spent or too dilute: probe again with a fresh one.'
}

function countingVariance({ rate, depth }: Rates, slot: number): number {
  return depth[slot]! > 0 ? rate[slot]! / depth[slot]! : 0
}

function sumControl(parts: Parts<CheckInput>): ControlSums {
  const sums = { scored: 0, treatedSum: 0, untreatedSum: 0, variance: 0, deep: 0, high: 0 }
  for (const part of parts) {
    const { treated, untreated } = part.conditions()
    const deep = part.deep()
    const scored = part.scored()
    for (let slot = 0; slot < scored.length; slot++) {
      sums.deep += deep[slot]!
      if (deep[slot] && untreated!.rate[slot]! > HIGH_BACKGROUND_RATE) sums.high++
      if (!scored[slot]) continue
      sums.scored++
      sums.variance += countingVariance(treated, slot) + countingVariance(untreated!, slot)
      sums.treatedSum += treated.rate[slot]!
      sums.untreatedSum += untreated!.rate[slot]!
    }
  }
  return sums
}

function signalCheck(signal: Signal, sums: ControlSums, parts: Parts<CheckInput>): Check {
  const { treatedSum, untreatedSum, variance } = sums
  const value = treatedSum / untreatedSum
  const verdict = value >= LEAST_SIGNAL_RATIO ? 'pass' : 'fail'
  if (verdict === 'pass' && treatedSum - untreatedSum < LEAST_STANDARD_ERRORS * Math.sqrt(variance)) {
    const message = `The mean treated ${signal} rate is above the untreated one, but by no more than chance could give.`
    return judged(
      {
        name: 'signalAboveBackground',
        signal,
        value,
        threshold: LEAST_SIGNAL_RATIO,
        verdict: 'warn',
        message,
      },
      'The sample may be unprobed, or there are too few reads to tell.',
    )
  }
  const message = Number.isFinite(value)
    ? `The mean treated ${signal} rate is ${value.toFixed(2)} times the untreated one.`
    : `${treatedSum > 0 ? 'The untreated sample has no' : 'Neither sample has a'} ${signal} at any scored position.`
  // A treated sample that is given as the control has a high background.
  const upsets = value < 1 / LEAST_SIGNAL_RATIO ? [...CHECKS_OF_VALUES, 'highBackground'] : CHECKS_OF_VALUES
  return judged(
    { name: 'signalAboveBackground', signal, value, threshold: LEAST_SIGNAL_RATIO, verdict, message, upsets },
    verdict === 'pass' ? '' : whyNoSignal(signal, parts, value),
  )
}

function backgroundCheck(signal: Signal, { high, deep }: ControlSums): Check {
  const value = high / deep
  const verdict = value <= MOST_HIGH_BACKGROUND ? 'pass' : 'fail'
  const message = `${formatCount(high)} of ${formatCount(deep)} positions have an untreated rate above ${HIGH_BACKGROUND_RATE}.`
  return judged(
    { name: 'highBackground', signal, value, threshold: MOST_HIGH_BACKGROUND, verdict, message },
    'The sample may differ from the FASTA or carry natural modifications, or the control may have been treated.',
  )
}

/** The checks against the control. Each needs some of its own `positions` to be measured on. */
const CONTROL_CHECKS = {
  signalAboveBackground: {
    make: signalCheck,
    positions: 'scored',
    subject: 'The signal above the background',
  },
  highBackground: { make: backgroundCheck, positions: 'deep', subject: 'The background' },
} as const

/** `sums` is null without a control. */
function controlCheck(
  name: keyof typeof CONTROL_CHECKS,
  signal: Signal,
  sums: ControlSums | null,
  parts: Parts<CheckInput>,
): Check {
  const { make, positions, subject } = CONTROL_CHECKS[name]
  if (sums && sums[positions] > 0) return make(signal, sums, parts)
  const check = sums
    ? notChecked(
        name,
        `${subject} could not be measured: no position passes reactivity.minDepth and the masks.`,
        'See the depth of each sample, and the masks.',
      )
    : notChecked(
        name,
        `${subject} could not be measured: there is no untreated sample.`,
        `Give one as "untreated". Without it, ${signal === 'stop' ? 'natural stops' : 'errors and natural modifications'} count as reactivity.`,
      )
  return { ...check, signal }
}

/** The checks of one signal's rates. */
export function qualityChecks(signal: Signal, parts: Parts<CheckInput>, scratch = newScratch()): Check[] {
  const sums = parts[0]!.conditions().untreated ? sumControl(parts) : null
  const depths = parts.map((part) => ({
    ...part,
    treatedDepth: () => pick(part.conditions, ({ treated }) => treated.depth),
  }))
  const checks = [
    depthCheck(signal, depths, scratch),
    controlCheck('signalAboveBackground', signal, sums, parts),
  ]
  if (signal === 'mutation') checks.push(controlCheck('highBackground', signal, sums, parts))
  if (!sums) checks.push({ ...probedCheck(signal, ratesOf(parts, 'treated')), upsets: CHECKS_OF_VALUES })
  return checks
}

/** Those of `qualityChecks` that a profile from a file has the columns for, on the positions that have a value. */
export function storedQualityChecks({ signal, reactivity, depth, conditions }: DetailedProfile): Check[] {
  const scored = new Uint8Array(reactivity.length)
  for (let slot = 0; slot < scored.length; slot++) scored[slot] = Number(!Number.isNaN(reactivity[slot]))
  if (!depth || !scored.includes(1)) return []
  const input = { depth, selected: scored, deep: scored, scored }
  if (!conditions?.treated)
    return [depthCheck(signal, partsOf({ ...input, treatedDepth: depth }), newScratch())]
  // A high background has usually cost a position its value, so every position as deep as those with one counts.
  const floor = depth.reduce((least, one, slot) => (scored[slot] && one < least ? one : least), Infinity)
  const deep = scored.map((_, slot) => Number(depth[slot]! >= floor))
  return qualityChecks(
    signal,
    partsOf({ ...input, deep, conditions: { ...conditions, treated: conditions.treated } }),
  )
}

/** The rates of a condition's other files, at the scored positions. */
function ratesOfOthers(file: Rates, total: Rates, scored: Uint8Array): Float64Array {
  return total.rate.map((rate, slot) => {
    const depth = total.depth[slot]! - file.depth[slot]!
    // Fractional deletions can leave a rounding error where the others have nothing.
    if (!scored[slot] || depth < 1e-6) return NaN
    return (rate * total.depth[slot]! - file.rate[slot]! * file.depth[slot]!) / depth
  })
}

/** Pearson's r of one file's rates with those of the condition's other files, over the scored positions. */
export function agreementWithOthers(parts: Parts<{ file: Rates; total: Rates; scored: Uint8Array }>): number {
  function* pieces(): Generator<[Float64Array, Float64Array]> {
    for (const part of parts) {
      const file = part.file()
      yield [file.rate, ratesOfOthers(file, part.total(), part.scored())]
    }
  }
  return pearsonOfPieces(pieces())
}

/** Never a failure: files of one condition may as well be lanes of different regions, and a control is mostly noise. */
export function replicateCheck(
  signal: Signal,
  condition: Condition,
  files: NonNullable<Check['files']>,
): Check {
  const worst = files.reduce((a, b) => (Number.isNaN(b.correlation) || b.correlation < a.correlation ? b : a))
  const value = worst.correlation
  const verdict = value >= LEAST_REPLICATE_CORRELATION ? 'pass' : 'warn'
  const subject =
    files.length === 2
      ? `the two ${condition} files`
      : `${quote(worst.file)} and the other ${condition} files`
  const message = Number.isNaN(value)
    ? `The rates of ${subject} cannot be compared: they share too few scored positions.`
    : `The rates of ${subject} correlate with r = ${value.toFixed(3)}.`
  return judged(
    {
      name: 'replicates',
      signal,
      condition,
      value,
      threshold: LEAST_REPLICATE_CORRELATION,
      verdict,
      message,
      files,
    },
    'A file may be shallow, mislabelled or from other conditions. A control with little background correlates poorly by nature.',
  )
}

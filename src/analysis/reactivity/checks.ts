import { type Check, judged } from '../../core/checks.js'
import type { Signal } from '../../core/profile.js'
import { formatCount, quote } from '../../core/wording.js'
import { pearson } from '../../stats/correlation.js'
import { quantileInPlace } from '../../stats/quantiles.js'
import type { Condition, PerCondition, Rates } from '../../core/detailed-profile.js'

/** At this depth a rate of 1% is known to within a third of itself, and at the lower one hardly at all. */
const GOOD_DEPTH = 1000
const POOR_DEPTH = 100
const LEAST_SIGNAL_RATIO = 1.2
const HIGH_BACKGROUND_RATE = 0.05
const MOST_HIGH_BACKGROUND = 0.05
const LEAST_REPLICATE_CORRELATION = 0.8

export interface CheckInput {
  signal: Signal
  conditions: PerCondition<Rates>
  /** The smallest among the conditions. */
  depth: Float64Array
  /** The positions that the options allow; of those, the ones deep enough; and of those, the ones given a value. */
  selected: Uint8Array
  deep: Uint8Array
  scored: Uint8Array
  /** A column to overwrite, where the caller has one to spare. */
  scratch?: Float64Array
}

function depthCheck({ signal, conditions, depth, selected, deep, scratch }: CheckInput): Check {
  const covered = scratch ?? new Float64Array(depth.length)
  let count = 0
  for (let slot = 0; slot < depth.length; slot++) {
    if (selected[slot] && conditions.treated.depth[slot]! > 0) covered[count++] = depth[slot]!
  }
  const value = count > 0 ? quantileInPlace(covered.subarray(0, count), 0.5) : 0
  const isEmpty = !deep.includes(1)
  const verdict = isEmpty || value < POOR_DEPTH ? 'fail' : value < GOOD_DEPTH ? 'warn' : 'pass'
  const message =
    `The median depth of the shallowest sample is ${formatCount(value)}.` +
    (isEmpty ? ' No position passes reactivity.minDepth and the masks, so the profile is empty.' : '')
  return judged(
    { name: 'depth', signal, value, threshold: GOOD_DEPTH, verdict, message },
    'Too few reads were sequenced, or the filters took many of them: see the reads of each sample.',
  )
}

function signalCheck({ signal, conditions, scored }: CheckInput, untreated: Rates): Check {
  let treatedSum = 0
  let untreatedSum = 0
  for (let slot = 0; slot < scored.length; slot++) {
    if (!scored[slot]) continue
    treatedSum += conditions.treated.rate[slot]!
    untreatedSum += untreated.rate[slot]!
  }
  const value = treatedSum / untreatedSum
  const verdict = value >= LEAST_SIGNAL_RATIO ? 'pass' : 'fail'
  const message = Number.isFinite(value)
    ? `The mean treated ${signal} rate is ${value.toFixed(2)} times the untreated one.`
    : `${treatedSum > 0 ? 'The untreated sample has no' : 'Neither sample has a'} ${signal} at any scored position.`
  return judged(
    { name: 'signalAboveBackground', signal, value, threshold: LEAST_SIGNAL_RATIO, verdict, message },
    value < 1 / LEAST_SIGNAL_RATIO
      ? 'The treated and untreated samples may be swapped.'
      : 'The reagent may have been spent or too dilute, or both files may be of the same sample.',
  )
}

function backgroundCheck({ signal, deep }: CheckInput, untreated: Rates): Check {
  let high = 0
  let all = 0
  for (let slot = 0; slot < deep.length; slot++) {
    all += deep[slot]!
    if (deep[slot] && untreated.rate[slot]! > HIGH_BACKGROUND_RATE) high++
  }
  const value = high / all
  const verdict = value <= MOST_HIGH_BACKGROUND ? 'pass' : 'fail'
  const message = `${formatCount(high)} of ${formatCount(all)} positions have an untreated rate above ${HIGH_BACKGROUND_RATE}.`
  return judged(
    { name: 'highBackground', signal, value, threshold: MOST_HIGH_BACKGROUND, verdict, message },
    'The sample may differ from the FASTA or carry natural modifications, or the control may have been treated.',
  )
}

/** The checks against the control are left out when there is no control, or no position to make them on. */
export function qualityChecks(input: CheckInput): Check[] {
  const { untreated } = input.conditions
  const checks = [depthCheck(input)]
  if (untreated && input.scored.includes(1)) checks.push(signalCheck(input, untreated))
  if (untreated && input.signal === 'mutation' && input.deep.includes(1))
    checks.push(backgroundCheck(input, untreated))
  return checks
}

/** Pearson's r of one file's rates with those of the condition's other files, over the scored positions. */
export function agreementWithOthers(file: Rates, total: Rates, scored: Uint8Array): number {
  const others = total.rate.map((rate, slot) => {
    const depth = total.depth[slot]! - file.depth[slot]!
    // Fractional deletions can leave a rounding error where the others have nothing.
    if (!scored[slot] || depth < 1e-6) return NaN
    return (rate * total.depth[slot]! - file.rate[slot]! * file.depth[slot]!) / depth
  })
  return pearson(file.rate, others)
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

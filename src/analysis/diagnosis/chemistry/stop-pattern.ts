// How the ends of fragments vary from one position to the next. Positions are the units of every error.
import { complementCode, OTHER_BASE } from '../../../core/bases.js'
import { combine, type Estimate, WeightedMean } from '../../../stats/weighted-mean.js'
import type { EndCounts } from './end-counts.js'
import { isAOrC } from '../orientation.js'
import type { PositionIndex } from '../position-index.js'

/** A count is compared with the mean of this many positions on each side, which takes out the coverage. */
const REACH = 12
/** A stretch of ends is over after this many positions without one. */
const LONGEST_GAP = 30
/** Between the windows of a sorted file nothing is known, and a stretch goes on for up to this many positions. */
const LONGEST_UNKNOWN = 150
const SHORTEST_STRETCH = 12
/** An end this many times as common as those around it is fixed: a primer's, or the RNA's own. */
const FIXED_END_RATIO = 15
const FIXED_END_MIN_COUNT = 8
/** Fixed ends are ragged by this many positions. */
const FIXED_END_MARGIN = 3
/** No position counts for more than this many standard deviations, so that a few natural stops decide nothing. */
const MOST_DEVIATIONS = 3
/** Loops and helices are a few bases long, so reactivities this far apart are unrelated. */
const FAR_LAGS = [4, 5, 6, 7]
/** The control's share of the treated sample's stops is at most this, or too little would be left to judge. */
const MOST_BACKGROUND = 0.8
const LEAST_CONTROL_COVERAGE = 0.2

export interface StopPattern {
  /** The positions that were compared with their neighbours, and the share of all ends that lie at them. */
  positions: number
  share: number
  /** The same share in the control. NaN without one, or if its windows lie elsewhere. */
  controlShare: number
  /** The variance of a count over its local mean, beyond what chance gives. */
  spread: Estimate
  /** The same for the difference from the control. NaN without one. */
  difference: Estimate
  /** The variance that chance gives to that difference. */
  differenceByChance: number
  /** How much more alike neighbours are than positions a few bases apart, as a correlation. */
  runs: Estimate
  /** The correlation with the mutation rate of the next base beyond the end. */
  withMutations: Estimate
  /** The ends that the control does not explain, by that next base, as the RNA would have it if these were stops. */
  byBase: Estimate[]
  /** How much further the ends lean towards A and C than all of the control's do. */
  leaning: Estimate
  /** Whether the control has ends at enough of the positions to be compared. */
  hasControl: boolean
}

/** Counts over their local means, for the slots of all stretches in turn. NaN where there is no mean. */
interface Ratios {
  ratio: Float64Array
  /** The variance that chance gives to the ratio: as the local mean predicts it, and from the count itself. */
  noise: Float64Array
  ownNoise: Float64Array
}

interface Stretches {
  slots: number[]
  /** Where each begins in `slots`, and then the number of slots. */
  bounds: number[]
}

function isFixedEnd({ count, variance }: EndCounts, slot: number): boolean {
  const own = count[slot]!
  if (own * own < FIXED_END_MIN_COUNT * variance[slot]!) return false
  let around = 0
  for (let step = FIXED_END_MARGIN; step <= REACH; step++)
    around += (count[slot - step] ?? 0) + (count[slot + step] ?? 0)
  return own * 2 * (REACH - FIXED_END_MARGIN + 1) > FIXED_END_RATIO * around
}

/** A stretch lies between its outermost ends, which are left out because they were chosen for having a count. */
function findStretches(ends: EndCounts, index: PositionIndex): Stretches {
  const { count, isComplete } = ends
  const isNearFixed = new Uint8Array(count.length)
  const breaks = new Uint8Array(count.length + 1)
  for (const slot of index.firstSlots) breaks[slot] = breaks[count.length - slot] = 1
  for (let slot = 0; slot < count.length; slot++) {
    if (count[slot]! >= FIXED_END_MIN_COUNT && isFixedEnd(ends, slot))
      isNearFixed.fill(1, Math.max(0, slot - FIXED_END_MARGIN), slot + FIXED_END_MARGIN + 1)
  }
  const stretches: Stretches = { slots: [], bounds: [0] }
  let first = -1
  let last = -1
  let gap = 0
  for (let slot = 0; slot <= count.length; slot++) {
    const isOutside = isComplete !== null && !isComplete[slot]
    if (!isOutside) gap++
    if (first >= 0 && (breaks[slot] || gap > LONGEST_GAP || slot - last > LONGEST_UNKNOWN)) {
      const { slots, bounds } = stretches
      for (let inner = first + 1; inner < last; inner++)
        if (!isNearFixed[inner] && isComplete?.[inner] !== 0) slots.push(inner)
      if (slots.length - bounds.at(-1)! >= SHORTEST_STRETCH) bounds.push(slots.length)
      else slots.length = bounds.at(-1)!
      first = -1
    }
    if (slot === count.length || isOutside || count[slot] === 0 || isNearFixed[slot]) continue
    if (first < 0) first = slot
    last = slot
    gap = 0
  }
  return stretches
}

/** The mean of the values within `REACH` in the same stretch. NaN values are passed over. */
function localMeans(values: Float64Array, { bounds }: Stretches): Float64Array {
  const sums = new Float64Array(values.length + 1)
  const known = new Int32Array(values.length + 1)
  for (let i = 0; i < values.length; i++) {
    const isKnown = !Number.isNaN(values[i])
    sums[i + 1] = sums[i]! + (isKnown ? values[i]! : 0)
    known[i + 1] = known[i]! + (isKnown ? 1 : 0)
  }
  const means = new Float64Array(values.length)
  for (let stretch = 1; stretch < bounds.length; stretch++) {
    for (let i = bounds[stretch - 1]!; i < bounds[stretch]!; i++) {
      const from = Math.max(bounds[stretch - 1]!, i - REACH)
      const to = Math.min(bounds[stretch]!, i + REACH + 1)
      const count = known[to]! - known[from]!
      means[i] = 2 * count >= to - from ? (sums[to]! - sums[from]!) / count : NaN
    }
  }
  return means
}

function gather(
  values: ArrayLike<number>,
  isComplete: Uint8Array | null,
  { slots }: Stretches,
): Float64Array {
  const gathered = new Float64Array(slots.length)
  for (let i = 0; i < slots.length; i++)
    gathered[i] = isComplete?.[slots[i]!] === 0 ? NaN : values[slots[i]!]!
  return gathered
}

function toRatios(ends: EndCounts, stretches: Stretches): Ratios {
  const ratio = gather(ends.count, ends.isComplete, stretches)
  const ownNoise = gather(ends.variance, ends.isComplete, stretches)
  const means = localMeans(ratio, stretches)
  const noise = localMeans(ownNoise, stretches)
  for (let i = 0; i < ratio.length; i++) {
    const mean = means[i]!
    ratio[i]! /= mean
    noise[i]! /= mean * mean
    ownNoise[i]! /= mean * mean
  }
  return { ratio, noise, ownNoise }
}

/** Reactivities have a standard deviation of about their mean, so a ratio's variance is about 1 and the noise. */
function addExcessVariance(mean: WeightedMean, deviation: number, noise: number, ownNoise: number): void {
  const variance = 1 + noise
  mean.add(Math.min(deviation ** 2 - ownNoise, MOST_DEVIATIONS ** 2 * variance), 1 / variance ** 2)
}

/** Logarithms of the ratios around their local mean, shrunk where chance is large. */
function toDeviations({ ratio, noise }: Ratios, stretches: Stretches): Float64Array {
  const logs = ratio.map((value, i) => Math.log(value + 0.1 + noise[i]!) - Math.log(1.1 + noise[i]!) || 0)
  const means = localMeans(logs, stretches)
  return logs.map((value, i) => value - means[i]!)
}

function measureRuns(deviations: Float64Array, { bounds }: Stretches): Estimate {
  const products = new WeightedMean()
  let squares = 0
  for (let stretch = 1; stretch < bounds.length; stretch++) {
    for (let i = bounds[stretch - 1]!; i + FAR_LAGS.at(-1)! < bounds[stretch]!; i++) {
      let far = 0
      for (const lag of FAR_LAGS) far += deviations[i + lag]!
      products.add(deviations[i]! * (deviations[i + 1]! - far / FAR_LAGS.length), 1)
      squares += deviations[i]! ** 2
    }
  }
  return combine([products], [products.count / squares])
}

function correlate(deviations: Float64Array, rates: Float64Array, stretches: Stretches): Estimate {
  const roots = rates.map((rate) => Math.sqrt(Math.max(0, rate)))
  const means = localMeans(roots, stretches)
  const products = new WeightedMean()
  let endSquares = 0
  let rateSquares = 0
  for (let i = 0; i < roots.length; i++) {
    const rate = roots[i]! - means[i]!
    if (Number.isNaN(rate)) continue
    products.add(deviations[i]! * rate, 1)
    endSquares += deviations[i]! ** 2
    rateSquares += rate ** 2
  }
  return combine([products], [products.count / Math.sqrt(endSquares * rateSquares)])
}

/** The slope of the treated sample's ratios on the control's, which is the share of its stops that are natural. */
function backgroundShare(treated: Ratios, control: Ratios): number {
  let products = 0
  let squares = 0
  for (let i = 0; i < treated.ratio.length; i++) {
    const weight = 1 / (1 + treated.noise[i]! + control.noise[i]!)
    if (Number.isNaN(weight + control.ratio[i]!)) continue
    products += weight * (treated.ratio[i]! - 1) * (control.ratio[i]! - 1)
    squares += weight * (control.ratio[i]! - 1) ** 2
  }
  return Math.min(MOST_BACKGROUND, Math.max(0, products / squares || 0))
}

function shareAt({ count, isComplete }: EndCounts, { slots }: Stretches): number {
  let inside = 0
  let all = 0
  for (const slot of slots) inside += count[slot]!
  for (let slot = 0; slot < count.length; slot++) if (!isComplete || isComplete[slot]) all += count[slot]!
  return inside / all
}

export interface StopInputs {
  index: PositionIndex
  treated: EndCounts
  control: EndCounts | null
  /** For each slot. NaN where there is none. */
  mutationRates: Float64Array
  /** From an end to the base that would have stopped the enzyme: -1 for first ends, and 1 for last ones. */
  outwards: -1 | 1
}

export function measureStops({ index, mutationRates, outwards, ...ends }: StopInputs): StopPattern {
  const stretches = findStretches(ends.treated, index)
  const { slots } = stretches
  const treated = toRatios(ends.treated, stretches)
  const control = ends.control && toRatios(ends.control, stretches)
  const background = control ? backgroundShare(treated, control) : 0
  const spread = new WeightedMean()
  const difference = new WeightedMean()
  const byChance = new WeightedMean()
  const leaning = new WeightedMean()
  const byBase = Array.from({ length: 4 }, () => new WeightedMean())
  const nextRates = new Float64Array(slots.length)

  for (let i = 0; i < slots.length; i++) {
    const next = slots[i]! + outwards
    const ratio = treated.ratio[i]!
    const noise = treated.noise[i]!
    nextRates[i] = mutationRates[next]!
    if (Number.isNaN(ratio)) continue

    addExcessVariance(spread, ratio - 1, noise, treated.ownNoise[i]!)
    let natural = 1
    if (control && !Number.isNaN(control.ratio[i])) {
      const bothNoise = noise + control.noise[i]!
      natural = control.ratio[i]!
      addExcessVariance(difference, ratio - natural, bothNoise, treated.ownNoise[i]! + control.ownNoise[i]!)
      byChance.add(bothNoise, 1 / (1 + bothNoise) ** 2)
    }
    const base = outwards < 0 ? index.bases[next]! : complementCode(index.bases[next]!)
    if (base === OTHER_BASE) continue
    byBase[base]!.add(ratio - background * natural, 1 / (1 + noise))
    leaning.add(isAOrC(base) ? ratio - natural : natural - ratio, 1 / (1 + noise))
  }
  // Most libraries are settled without these, so they are worked out when they are first read.
  let deviations: Float64Array | undefined
  let runs: Estimate | undefined
  let withMutations: Estimate | undefined
  return {
    positions: spread.count,
    share: shareAt(ends.treated, stretches),
    controlShare: ends.control && !ends.control.isComplete ? shareAt(ends.control, stretches) : NaN,
    spread,
    difference,
    differenceByChance: byChance.value,
    get runs() {
      deviations ??= toDeviations(treated, stretches)
      return (runs ??= measureRuns(deviations, stretches))
    },
    get withMutations() {
      deviations ??= toDeviations(treated, stretches)
      return (withMutations ??= correlate(deviations, nextRates, stretches))
    },
    byBase,
    leaning,
    hasControl: difference.count > LEAST_CONTROL_COVERAGE * spread.count,
  }
}

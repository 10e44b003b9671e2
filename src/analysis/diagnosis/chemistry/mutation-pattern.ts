// How mutation rates vary by position and by base. Positions are the units of every error.
import { OTHER_BASE } from '../../../core/bases.js'
import { type Estimate, WeightedMean } from '../../../stats/weighted-mean.js'
import { CHANGE_KINDS, type ChangeCounts, DELETIONS, INSERTIONS } from './change-counts.js'

/** No probe marks more of the molecules than this, so a position that changes more often is a variant. */
const VARIANT_RATE = 0.3
/** As `reactivity.maxBackground`: a position that changes this often in the control is naturally modified. */
const MOST_BACKGROUND = 0.05
/** No position counts for more than this rate, so that a few rare variants decide nothing. */
const MOST_RATE = 0.1
/** In the variance it is less, since a few positions that are naturally modified would make all of it. */
const MOST_RATE_IN_VARIANCE = 0.03
/** Beyond about this depth, positions differ more by their own rates than by chance, and more reads add little. */
const AMPLE_DEPTH = 300
/** Where the control is shallower than this, its mean for the base counts for more than the position's own rate. */
const CONTROL_PRIOR_DEPTH = 20
/** A control that covers less of the treated sample than this tells nothing about it. */
const LEAST_CONTROL_COVERAGE = 0.2

const A = 0
const C = 1
const G = 2
const U = 3

export interface MutationPattern {
  /** The positions that were used, and those that were left out as variants or as high in the control. */
  positions: number
  leftOut: number
  hasControl: boolean
  /** Mismatches and deletions for each base that was read. The control's is NaN without one. */
  rate: number
  controlRate: number
  insertionRate: number
  /** The rate less the control's. The fields below are net of the control too. */
  excess: Estimate
  /** The variance of the rate among positions, beyond what chance gives. */
  variance: Estimate
  deletionShare: number
  /** The rate of mismatches at each base. Deletions are left out, since a repeat hides which base was lost. */
  byBase: Estimate[]
  /** The rates of G without G to A, and of C without C to U, which is the same change on the other strand. */
  otherAtG: Estimate
  otherAtC: Estimate
  /** The rate at each slot. NaN where there is none. */
  rates: Float64Array
}

function eventsAt({ changes }: ChangeCounts, slot: number): number {
  const at = slot * CHANGE_KINDS
  return changes[at + A]! + changes[at + C]! + changes[at + G]! + changes[at + U]! + changes[at + DELETIONS]!
}

/** Whether a count is beyond what the rate gives, by two standard deviations and one event. */
function exceeds(events: number, depth: number, rate: number): boolean {
  return events > rate * depth + 2 * Math.sqrt(rate * depth) + 1
}

function weightOf(depth: number): number {
  return depth / (1 + depth / AMPLE_DEPTH)
}

/** What each event adds to the position's rate. Two events are spared from the cap, which chance alone may give. */
function perEvent(events: number, depth: number, mostRate: number): number {
  return Math.min(1, (mostRate * depth + 2) / events) / depth
}

interface UsableSlots {
  slots: number[]
  leftOut: number
  /** The share of them that the control covers. */
  controlCoverage: number
}

function usableSlots(bases: Uint8Array, treated: ChangeCounts, control: ChangeCounts | null): UsableSlots {
  const slots: number[] = []
  let leftOut = 0
  let weight = 0
  let controlWeight = 0
  for (let slot = 0; slot < bases.length; slot++) {
    const depth = treated.depth[slot]!
    if (depth <= 0 || bases[slot] === OTHER_BASE) continue
    const isHigh = control !== null && exceeds(eventsAt(control, slot), control.depth[slot]!, MOST_BACKGROUND)
    if (isHigh || exceeds(eventsAt(treated, slot), depth, VARIANT_RATE)) {
      leftOut++
      continue
    }
    slots.push(slot)
    weight += weightOf(depth)
    if (control && control.depth[slot]! > 0) controlWeight += weightOf(depth)
  }
  return { slots, leftOut, controlCoverage: controlWeight / weight }
}

interface PooledRates {
  /** `CHANGE_KINDS` for each base. */
  rates: Float64Array
  overall: Estimate
}

function pooledRates(bases: Uint8Array, control: ChangeCounts, slots: number[]): PooledRates {
  const rates = new Float64Array(4 * CHANGE_KINDS)
  const weights = new Float64Array(4)
  const overall = new WeightedMean()
  for (const slot of slots) {
    const depth = control.depth[slot]!
    if (depth <= 0) continue
    const weight = weightOf(depth)
    const events = eventsAt(control, slot)
    weights[bases[slot]!]! += weight
    overall.add(events / depth, weight)
    for (let kind = 0; events > 0 && kind <= DELETIONS; kind++)
      rates[bases[slot]! * CHANGE_KINDS + kind]! +=
        (weight * control.changes[slot * CHANGE_KINDS + kind]!) / depth
  }
  return { rates: rates.map((sum, i) => sum / weights[Math.floor(i / CHANGE_KINDS)]! || 0), overall }
}

function varianceOfRates(slots: number[], treated: ChangeCounts, control: ChangeCounts | null): Estimate {
  const rates = new Float64Array(slots.length)
  const noises = new Float64Array(slots.length)
  const weights = new Float64Array(slots.length)
  const add = (counts: ChangeCounts, i: number, sign: number): number => {
    const depth = counts.depth[slots[i]!]!
    const events = eventsAt(counts, slots[i]!)
    const step = perEvent(events, depth, MOST_RATE_IN_VARIANCE)
    rates[i]! += sign * events * step
    noises[i]! += events * step ** 2
    return depth
  }
  const mean = new WeightedMean()
  for (let i = 0; i < slots.length; i++) {
    if (control && control.depth[slots[i]!]! <= 0) continue
    weights[i] = weightOf(Math.min(add(treated, i, 1), control ? add(control, i, -1) : Infinity))
    mean.add(rates[i]!, weights[i]!)
  }
  const variance = new WeightedMean()
  for (let i = 0; i < slots.length; i++)
    variance.add((rates[i]! - mean.value) ** 2 - noises[i]!, weights[i]! ** 2)
  return variance
}

export function measureMutations(
  bases: Uint8Array,
  treated: ChangeCounts,
  untreated: ChangeCounts | null,
): MutationPattern {
  const { slots, leftOut, controlCoverage } = usableSlots(bases, treated, untreated)
  const control = controlCoverage >= LEAST_CONTROL_COVERAGE ? untreated : null
  const pooled = control && pooledRates(bases, control, slots)
  const rate = new WeightedMean()
  const excess = new WeightedMean()
  const byBase = Array.from({ length: 4 }, () => new WeightedMean())
  const otherAtG = new WeightedMean()
  const otherAtC = new WeightedMean()
  const net = new Float64Array(CHANGE_KINDS)
  const rates = new Float64Array(bases.length).fill(NaN)
  let deletions = 0
  let insertions = 0
  let borrowed = 0
  for (const slot of slots) {
    const base = bases[slot]!
    const depth = treated.depth[slot]!
    const weight = weightOf(depth)
    const events = eventsAt(treated, slot)
    const scale = perEvent(events, depth, MOST_RATE)
    const controlDepth = control ? control.depth[slot]! + CONTROL_PRIOR_DEPTH : Infinity
    for (let kind = 0; kind <= DELETIONS; kind++) {
      const at = slot * CHANGE_KINDS + kind
      net[kind] = treated.changes[at]! * scale
      if (control && pooled)
        net[kind]! -=
          (control.changes[at]! + CONTROL_PRIOR_DEPTH * pooled.rates[base * CHANGE_KINDS + kind]!) /
          controlDepth
    }
    const mismatches = net[A]! + net[C]! + net[G]! + net[U]!
    rates[slot] = mismatches + net[DELETIONS]!
    rate.add(events * scale, weight)
    excess.add(rates[slot]!, weight)
    byBase[base]!.add(mismatches, weight)
    if (base === G) otherAtG.add(mismatches - net[A]!, weight)
    if (base === C) otherAtC.add(mismatches - net[U]!, weight)
    deletions += weight * net[DELETIONS]!
    insertions += (weight * treated.changes[slot * CHANGE_KINDS + INSERTIONS]!) / depth
    borrowed += (weight * CONTROL_PRIOR_DEPTH) / controlDepth
  }

  const mean = excess.value
  // The control's mean stands in at many positions at once, so its error does not show in their scatter.
  const sharedError = pooled ? (borrowed / rate.weight) * pooled.overall.error : 0
  // Each base has a quarter of the positions, and so twice the error.
  const withShared = ({ value, error }: Estimate, factor: number): Estimate => ({
    value,
    error: Math.hypot(error, factor * sharedError),
  })
  return {
    positions: slots.length,
    leftOut,
    hasControl: control !== null,
    rate: rate.value,
    controlRate: control ? rate.value - mean : NaN,
    insertionRate: insertions / rate.weight,
    excess: withShared(excess, 1),
    variance: varianceOfRates(slots, treated, control),
    deletionShare: deletions / rate.weight / mean,
    byBase: byBase.map((own) => withShared(own, 2)),
    otherAtG: withShared(otherAtG, 2),
    otherAtC: withShared(otherAtC, 2),
    rates,
  }
}

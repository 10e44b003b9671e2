import { rateErrors } from './errors.js'
import { FEWEST_POSITIONS, LEAST_CONTROL_CALLS, LEAST_OBSERVATIONS } from './limits.js'
import { type PositionTotals, positionTotals } from './patterns.js'
import { PLAINEST_MIXTURE, readsNeeded, TYPICAL_MIXTURE } from './power.js'
import { type PreparedRegion, prepareRegion, rateAt, type ReadRules, type RegionSamples } from './prepare.js'
import { type CandidateMixture, type SearchOptions, selectMixture, type MixtureSelection } from './select.js'

export type EnsembleStatus = 'several-structures' | 'one-structure' | 'too-shallow'

/** One structure's mutation rates, per position of the region. NaN where a position was not used. */
export interface StructureRates {
  share: number
  rate: Float64Array
  error: Float64Array
  /** The structure's share of the calls, and 0 where unused. */
  depth: Float64Array
}

export interface RegionResult {
  status: EnsembleStatus
  overlappingReads: number
  spanningReads: number
  /** The calls that a position needed. */
  leastCalls: number
  /** Those that were fitted. */
  reads: number
  positions: number
  /** Those positions, counted from the start of the region. */
  columns: Int32Array
  /** Of those, the ones at which a further structure was mutated in over half of its reads. */
  refusedAt: number[]
  eventsPerRead: number
  /** Whether an untreated sample is deep enough at most of the positions. */
  hasControl: boolean
  /** The treated events over those that the control accounts for. NaN without one. */
  signalRatio: number
  /** To show a 75:25 mixture. */
  readsNeeded: number
  models: CandidateMixture[]
  stoppedBy: MixtureSelection['stoppedBy'] | 'depth'
  /** Largest share first. None if the region is too shallow. */
  structures: StructureRates[]
  untreated: PositionTotals | null
}

/** How many of the treated events the untreated rates account for. */
function backgroundOf({ columns, untreated }: PreparedRegion, { observations }: PositionTotals): number {
  if (!untreated) return 0
  return columns.reduce((sum, at, j) => sum + observations[j]! * (rateAt(untreated, at) || 0), 0)
}

function isControlled({ columns, untreated }: PreparedRegion): boolean {
  const deep = columns.filter((at) => (untreated?.observations[at] ?? 0) >= LEAST_CONTROL_CALLS)
  return deep.length > columns.length / 2
}

function structuresOf(
  { columns, patterns }: PreparedRegion,
  { fit }: MixtureSelection,
  totals: PositionTotals,
  length: number,
): StructureRates[] {
  const overRegion = (values: Float64Array, unused = NaN): Float64Array => {
    const spread = new Float64Array(length).fill(unused)
    columns.forEach((at, j) => (spread[at] = values[j]!))
    return spread
  }
  const errors = rateErrors(patterns, fit)
  return fit.shares.map((share, k) => ({
    share,
    rate: overRegion(fit.rates[k]!),
    error: overRegion(errors[k]!),
    depth: overRegion(
      totals.observations.map((calls) => Math.round(share * calls)),
      0,
    ),
  }))
}

/** For reads that leave too few positions to fit anything. */
export function uncoveredResult(
  overlappingReads: number,
  spanningReads = overlappingReads,
  leastCalls = LEAST_OBSERVATIONS,
): RegionResult {
  const nothing = {
    reads: 0,
    positions: 0,
    columns: new Int32Array(),
    refusedAt: [],
    hasControl: false,
    signalRatio: NaN,
    eventsPerRead: NaN,
    readsNeeded: NaN,
    models: [],
    structures: [],
    untreated: null,
  }
  return {
    ...nothing,
    status: 'too-shallow',
    stoppedBy: 'depth',
    overlappingReads,
    spanningReads,
    leastCalls,
  }
}

export function analyzeRegion(
  samples: RegionSamples,
  options: ReadRules & SearchOptions,
  onProgress?: (fraction: number) => void,
): RegionResult {
  const prepared = prepareRegion(samples, options)
  const { columns, patterns, overlapping, spanning, leastCalls, untreated } = prepared
  const { reads, positions } = patterns
  const totals = positionTotals(patterns, reads, patterns.differences.reads)
  const events = totals.events.reduce((sum, count) => sum + count, 0)
  const eventsPerRead = events / reads
  const figures = {
    overlappingReads: overlapping,
    spanningReads: spanning,
    leastCalls,
    reads,
    positions,
    eventsPerRead,
    untreated,
  }
  if (positions < FEWEST_POSITIONS) return uncoveredResult(overlapping, spanning, leastCalls)

  const background = backgroundOf(prepared, totals)
  const hasControl = isControlled(prepared)
  const signal = { positions, eventsPerRead, signalShare: Math.max(0, 1 - background / events) }
  const isDeep = reads >= readsNeeded(PLAINEST_MIXTURE, signal)
  const selection = selectMixture(patterns, options, onProgress)
  const isMixed = selection.fit.shares.length > 1
  const status = isMixed ? 'several-structures' : isDeep ? 'one-structure' : 'too-shallow'
  const { models, stoppedBy } = selection
  const structures =
    status === 'too-shallow' ? [] : structuresOf(prepared, selection, totals, samples.allowed.length)
  return {
    ...figures,
    status,
    columns,
    refusedAt: selection.refusedAt.map((j) => columns[j]!),
    hasControl,
    // Half an event stands in for none, so that the ratio stays finite.
    signalRatio: hasControl ? events / Math.max(background, 0.5) : NaN,
    readsNeeded: readsNeeded(TYPICAL_MIXTURE, signal),
    models,
    stoppedBy,
    structures,
  }
}

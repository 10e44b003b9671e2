import type { Profile } from '../../core/profile.js'
import { rowsOf, type Tracks } from '../../core/tracks.js'
import { rateVariance } from './differences.js'
import type {
  DetailedProfile,
  PerCondition,
  Rates,
  SnrCurve,
  SnrCurves,
} from '../../core/detailed-profile.js'
import type { Parts } from '../../core/parts.js'

const DEPTH_POINTS = 1000
const SPLIT_POINTS = 200
const SMALLEST_SHARE = 1e-10
/** No position is taken to be quieter than a rate of 0.001 at the sample's peak depth. */
const FLOOR_RATE = 0.001
const BINS_PER_LOG = 256
const LARGEST_LOG = 48

export function peakPerRow(tracks: Tracks, depth: Float64Array): Float64Array {
  return Float64Array.from(rowsOf(tracks), ({ from, to }) => {
    let peak = 0
    for (let slot = from; slot < to; slot++) if (depth[slot]! > peak) peak = depth[slot]!
    return peak
  })
}

/** Per row: the treated sample's peak depth plus the untreated one's. */
export function peakReads(tracks: Tracks, { treated, untreated }: PerCondition<Rates>): Float64Array {
  const control = untreated && peakPerRow(tracks, untreated.depth)
  return peakPerRow(tracks, treated.depth).map((peak, row) => peak + (control?.[row] ?? 0))
}

/**
 * Each row's sum of reactivity ÷ error, divided by the reference's length (`snr`, as cmuts has it) and by the number of
 * positions that have both (`meanSnr`). A position with an error of 0 adds nothing. A row with no such position has neither.
 */
export function snrPerRow({
  tracks,
  reactivity,
  error,
}: Pick<Profile, 'tracks' | 'reactivity' | 'error'>): Record<'snr' | 'meanSnr', Float64Array> {
  const rows = rowsOf(tracks)
  const snr = new Float64Array(rows.length).fill(NaN)
  const meanSnr = snr.slice()
  if (!error) return { snr, meanSnr }
  rows.forEach(({ reference, from, to }, row) => {
    let sum = 0
    let scored = 0
    for (let slot = from; slot < to; slot++) {
      if (Number.isNaN(reactivity[slot]) || Number.isNaN(error[slot])) continue
      scored++
      if (error[slot]! > 0) sum += reactivity[slot]! / error[slot]!
    }
    if (scored === 0) return
    snr[row] = sum / tracks.references.lengths[reference]!
    meanSnr[row] = sum / scored
  })
  return { snr, meanSnr }
}

/** Completes a stored profile. cmuts and Probemill 0.1.0 store no mean over scored positions, and an SNR of 0 where there are no data. */
export function withMeanSnr(stored: DetailedProfile): DetailedProfile {
  const { meanSnr } = snrPerRow(stored)
  return {
    ...stored,
    snr: stored.snr?.map((snr, row) => (Number.isNaN(meanSnr[row]) ? NaN : snr)),
    meanSnr,
    snrCurves: meanSnr.every(Number.isNaN) ? undefined : stored.snrCurves,
  }
}

/** The positions' present SNRs, summed by the treated sample's share of their variance. */
interface NoiseSummary {
  shares: number[]
  weights: number[]
  squares: number
  isEmpty: boolean
}

/**
 * A position's SNR at other depths is its present one times a smooth function of ln(Vt ÷ Vu). Sharing it between
 * two neighbouring points of a fine grid changes the curves by under 10⁻⁶ of their terms, and spares 2,200 passes.
 */
function summarizeNoise(
  parts: Parts<DetailedProfile>,
  controlWeight: number,
  [treatedFloor, untreatedFloor]: number[],
): NoiseSummary {
  const grid = new Float64Array(2 * LARGEST_LOG * BINS_PER_LOG + 2)
  let squares = 0
  let isEmpty = true
  for (const part of parts) {
    const reactivity = part.reactivity()
    const error = part.error()
    const conditions = part.conditions!()!
    const treated = conditions.treated!
    const untreated = controlWeight > 0 ? conditions.untreated : undefined
    for (let slot = 0; slot < reactivity.length; slot++) {
      if (Number.isNaN(reactivity[slot])) continue
      isEmpty = false
      const own = rateVariance(treated.rate[slot]!, treated.depth[slot]!, 'binomial')
      const control = untreated
        ? controlWeight ** 2 * rateVariance(untreated.rate[slot]!, untreated.depth[slot]!, 'binomial')
        : 0
      const toFinal = own + control > 0 ? error![slot]! ** 2 / (own + control) : 0
      const treatedVariance = Math.max(own * toFinal, treatedFloor!)
      const untreatedVariance = untreated ? Math.max(control * toFinal, untreatedFloor!) : 0
      const snr = reactivity[slot]! / Math.sqrt(treatedVariance + untreatedVariance)
      const log = Math.min(Math.max(Math.log(treatedVariance / untreatedVariance), -LARGEST_LOG), LARGEST_LOG)
      const place = (log + LARGEST_LOG) * BINS_PER_LOG
      const below = Math.floor(place)
      grid[below]! += snr * (1 - (place - below))
      grid[below + 1]! += snr * (place - below)
      squares += snr * snr
    }
  }
  const used = [...grid.keys()].filter((point) => grid[point] !== 0)
  const shares = used.map((point) => 1 / (1 + Math.exp(LARGEST_LOG - point / BINS_PER_LOG)))
  return { shares, weights: used.map((point) => grid[point]!), squares, isEmpty }
}

/** What the curves need to know of a profile before they read its positions. */
export interface ProfileSize {
  treatedPeak: number
  untreatedPeak: number
  /** The sum of the lengths of its rows. */
  positions: number
}

export const NO_SIZE: ProfileSize = { treatedPeak: 0, untreatedPeak: 0, positions: 0 }

/** The size with one more part. */
export function addToSize(size: ProfileSize, tracks: Tracks, samples: PerCondition<Rates>): ProfileSize {
  const peak = (rates: Rates | undefined, least: number): number =>
    rates ? peakPerRow(tracks, rates.depth).reduce((a, b) => Math.max(a, b), least) : least
  const { lengths } = tracks.references
  return {
    treatedPeak: peak(samples.treated, size.treatedPeak),
    untreatedPeak: peak(samples.untreated, size.untreatedPeak),
    positions: rowsOf(tracks).reduce((sum, { reference }) => sum + lengths[reference]!, size.positions),
  }
}

/**
 * What more or fewer reads would do to the mean SNR. The profile must have errors and conditions, and `controlWeight`
 * is 0 without a control. NaN if it has no value.
 */
export function snrCurves(
  parts: Parts<DetailedProfile>,
  { treatedPeak, untreatedPeak, positions }: ProfileSize,
  controlWeight: number,
): SnrCurves {
  const floors = [treatedPeak, untreatedPeak].map((depth) => rateVariance(FLOOR_RATE, depth, 'binomial'))
  const { shares, weights, squares, isEmpty } = summarizeNoise(parts, controlWeight, floors)

  /** With these multiples of the treated and the untreated depth. */
  const meanSnr = (alpha: number, beta: number): number => {
    if (isEmpty) return NaN
    let sum = 0
    for (let i = 0; i < shares.length; i++)
      sum += weights[i]! / Math.sqrt(shares[i]! / alpha + (1 - shares[i]!) / beta)
    return sum / positions
  }
  const mean = meanSnr(1, 1)
  const relativeBand =
    mean > 0 ? Math.sqrt(Math.max(0, squares / positions - mean ** 2) / positions) / mean : 0
  const relativeDepth = Float64Array.from(
    { length: DEPTH_POINTS },
    (_, i) => 10 ** ((2 * i) / (DEPTH_POINTS - 1) - 1),
  )
  const curve = (at: (xi: number) => number): SnrCurve => {
    const snr = relativeDepth.map(at)
    return { snr, band: snr.map((value) => Math.abs(value) * relativeBand) }
  }
  if (!(controlWeight > 0))
    return { relativeDepth, treated: curve((xi) => Math.sqrt(xi) * mean), untreated: null, pareto: null }

  const total = treatedPeak + untreatedPeak
  const multiple = (xi: number, own: number): number =>
    Math.max((xi * total - (total - own)) / own, SMALLEST_SHARE)
  const splits = Array.from({ length: SPLIT_POINTS }, (_, i) => 0.01 + (0.98 * i) / (SPLIT_POINTS - 1))
  const best = Math.max(
    ...splits.map((share) => meanSnr((share * total) / treatedPeak, ((1 - share) * total) / untreatedPeak)),
  )
  return {
    relativeDepth,
    treated: curve((xi) => meanSnr(multiple(xi, treatedPeak), 1)),
    untreated: curve((xi) => meanSnr(1, multiple(xi, untreatedPeak))),
    pareto: curve((xi) => Math.sqrt(xi) * best),
  }
}

// Lays samples out on the same tracks, with the values that the tests take.
import type { RecordedScaling, SignalCounts } from '../../core/comparison.js'
import { InputError, type Warning } from '../../core/errors.js'
import type { Profile, Signal } from '../../core/profile.js'
import { mergeIntervals, type Range, toIntervals } from '../../core/references.js'
import { forEachOverlap, type Tracks } from '../../core/tracks.js'
import { formatCount, listSome, quote } from '../../core/wording.js'
import { countFinite } from '../../stats/moments.js'
import { median } from '../../stats/quantiles.js'
import type { Measurements } from './compare.js'
import { type Join, joinSamples, type NamedTracks } from './join.js'
import { missingColumn } from './results.js'

/** Samples × positions. Each takes up to a hundred bytes while they are joined and tested. */
const MOST_SAMPLE_POSITIONS = 30_000_000

/** One file of counts. Only a pileup has stops. */
export interface NamedCounts extends NamedTracks {
  mutation: SignalCounts
  stop?: SignalCounts
}

export type NamedProfile = NamedTracks & Profile & Pick<ComparedSample, 'scaling'>

/** Which positions take part. */
export interface PositionRules {
  minDepth: number
  /** With none, every position is inside. */
  regions: readonly Range[]
  mask: readonly Range[]
}

export interface ComparedSample extends Measurements {
  name: string
  /** Both signals, from counts. Stops are NaN where they were not counted. */
  signals?: Record<Signal, SignalCounts>
  /** Over the positions that have a value. NaN if the file has no depths. */
  medianDepth: number
  /** Only if its file records it. */
  scaling?: RecordedScaling | null
}

export interface JoinedSamples {
  tracks: Tracks
  signal: Signal
  samples: ComparedSample[]
  warnings: Warning[]
}

export function checkComparisonSize(samples: number, positions: number): void {
  if (samples * positions <= MOST_SAMPLE_POSITIONS) return
  throw new InputError('LIMIT_EXCEEDED', {
    message:
      `${formatCount(samples)} samples of ${formatCount(positions)} positions are too many to compare: the limit is ` +
      `${formatCount(MOST_SAMPLE_POSITIONS)} in all. Compare fewer samples, or count fewer references or regions.`,
    details: { samples, positions, limit: MOST_SAMPLE_POSITIONS },
  })
}

/** The rate at each slot that is deep enough. It is capped at 1, which insertions could otherwise pass. */
export function deepRates({ events, depth }: SignalCounts, minDepth: number): Float64Array {
  const floor = Math.max(minDepth, 1)
  return depth.map((chances, slot) => (chances >= floor ? Math.min(events[slot]! / chances, 1) : NaN))
}

/** The reactivity at each slot that is deep enough. A profile without depths keeps them all. */
export function deepReactivities({ reactivity, depth }: Profile, minDepth: number): Float64Array {
  return reactivity.map((value, slot) => (depth && depth[slot]! < minDepth ? NaN : value))
}

/** Mutations are compared, unless the samples have only stops. */
export function signalSeenIn(samples: readonly NamedCounts[]): Signal {
  const wasSeen = (signal: Signal): boolean =>
    samples.some((sample) => sample[signal]?.events.some((count) => count > 0))
  return !wasSeen('mutation') && wasSeen('stop') ? 'stop' : 'mutation'
}

/** 1 at each slot that lies in the regions and outside the mask, on either strand. */
function wantedSlots({ references, segments, letters }: Tracks, rules: PositionRules): Uint8Array {
  const wanted = new Uint8Array(letters.length).fill(rules.regions.length === 0 ? 1 : 0)
  const mark = (field: 'regions' | 'mask', value: number): void => {
    for (const interval of mergeIntervals(toIntervals(rules[field], references, field))) {
      for (const strand of ['+', '-'] as const) {
        forEachOverlap(segments, { ...interval, strand }, (slot, length) =>
          wanted.fill(value, slot, slot + length),
        )
      }
    }
  }
  mark('regions', 1)
  mark('mask', 0)
  return wanted
}

/** A position that is left out loses its value in every sample, so that no test or correlation sees it. */
function joinAndSelect<Input extends NamedTracks>(
  inputs: readonly Input[],
  rules: PositionRules,
  measure: (
    input: Input,
    spread: (column: Float64Array) => Float64Array,
    join: Join,
  ) => Omit<ComparedSample, 'name' | 'medianDepth'> & { depth: Float64Array | null },
): Omit<JoinedSamples, 'signal'> {
  const join = joinSamples(inputs, (slots) => checkComparisonSize(inputs.length, slots))
  const wanted = wantedSlots(join.tracks, rules)
  const samples = inputs.map((input, index): ComparedSample => {
    const { depth, ...sample } = measure(input, (column) => join.spread(index, column), join)
    for (let slot = 0; slot < wanted.length; slot++) if (!wanted[slot]) sample.values[slot] = NaN
    const depths = depth?.filter((_, slot) => Number.isFinite(sample.values[slot]))
    return { name: input.name, medianDepth: depths?.length ? median(depths) : NaN, ...sample }
  })
  return { tracks: join.tracks, samples, warnings: join.warnings }
}

export function joinCounts(
  inputs: readonly NamedCounts[],
  signal: Signal,
  rules: PositionRules,
): JoinedSamples {
  const joined = joinAndSelect(inputs, rules, ({ mutation, stop }, spread, { tracks }) => {
    const laidOut = (counts: SignalCounts | undefined): SignalCounts => {
      if (counts) return { events: spread(counts.events), depth: spread(counts.depth) }
      const unknown = missingColumn(tracks.letters.length)
      return { events: unknown, depth: unknown }
    }
    const signals = { mutation: laidOut(mutation), stop: laidOut(stop) }
    const counts = signals[signal]
    return { values: deepRates(counts, rules.minDepth), depth: counts.depth, counts, signals }
  })
  return { ...joined, signal }
}

/** The profiles are of one signal. A test takes only positions with an error, from the profiles that have errors. */
export function joinProfiles(inputs: readonly NamedProfile[], rules: PositionRules): JoinedSamples {
  const joined = joinAndSelect(inputs, rules, (profile, spread) => ({
    values: spread(deepReactivities(profile, rules.minDepth)),
    depth: profile.depth && spread(profile.depth),
    scaling: profile.scaling,
    ...(profile.error && { errors: spread(profile.error) }),
  }))
  return { ...joined, signal: inputs[0]!.signal }
}

/** The error for samples that have no position in common. */
export function nothingShared(samples: readonly ComparedSample[], rules: PositionRules): InputError {
  const { minDepth, regions, mask } = rules
  const counts = samples.map(({ name, values }) => `${quote(name)} has ${formatCount(countFinite(values))}`)
  const ranges = regions.length + mask.length > 0 ? ', and that "regions" and "mask" leave some of it' : ''
  return new InputError('INSUFFICIENT_DATA', {
    message:
      `The samples share no position with a value and a depth of at least ${formatCount(minDepth)}: ` +
      `${listSome(counts)}. Lower "minDepth", or check that they cover the same RNA${ranges}.`,
    details: { minDepth },
  })
}

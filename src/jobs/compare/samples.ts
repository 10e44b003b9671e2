import type { Measurements, SignalCounts } from '../../analysis/comparison/compare.js'
import { type Join, joinSamples, type NamedTracks } from '../../analysis/comparison/join.js'
import {
  observeEvents,
  observePileupMutations,
  observeStops,
} from '../../analysis/reactivity/observations.js'
import { MODES } from '../../analysis/comparison/modes.js'
import { InputError, type Warning } from '../../core/errors.js'
import type { InputFile } from '../../core/files.js'
import type { Profile, Signal } from '../../core/profile.js'
import type { Sequences } from '../../core/references.js'
import type { Tracks } from '../../core/tracks.js'
import { formatCount, quote } from '../../core/wording.js'
import type { Counts } from '../../core/counts.js'
import { readPileupTable } from '../../formats/pileup/read.js'
import { conflict } from '../../options/conflicts.js'
import { readCountsFile } from '../../formats/counts/file.js'
import { type GroupedFile, readProfile, readSignals } from '../inputs/profiles.js'
import type { CompareJobOptions } from '../../options/compare/resolve.js'

/** Samples × positions. Each takes up to a hundred bytes while they are joined and tested. */
const MOST_SAMPLE_POSITIONS = 30_000_000

const EVERY_EVENT = { insertions: true, deletions: true, depthIncludesDeletions: true }

interface SampleSource extends GroupedFile {
  name: string
}

export interface CompareInputs {
  samples: SampleSource[]
  inFirstGroup: number
  fasta: InputFile | undefined
  /** Given if the request left the mode to the files. */
  ifProfiles?: () => CompareJobOptions
}

interface Reading {
  sequences?: Sequences
  warn: (warning: Warning) => void
}

export interface Sample extends Measurements {
  /** Both signals, from counts. Stops are NaN where they were not counted. */
  signals?: Record<Signal, SignalCounts>
}

export interface JoinedSamples {
  tracks: Tracks
  signal: Signal
  samples: Sample[]
}

function checkSize(samples: number, positions: number): void {
  if (samples * positions <= MOST_SAMPLE_POSITIONS) return
  throw new InputError('LIMIT_EXCEEDED', {
    message:
      `${formatCount(samples)} samples of ${formatCount(positions)} positions are too many to compare: the limit is ` +
      `${formatCount(MOST_SAMPLE_POSITIONS)} in all. Compare fewer samples, or count fewer references or regions.`,
    details: { samples, positions, limit: MOST_SAMPLE_POSITIONS },
  })
}

function join(samples: readonly NamedTracks[], { warn }: Reading): Join {
  const joined = joinSamples(samples, (slots) => checkSize(samples.length, slots))
  for (const warning of joined.warnings) warn(warning)
  return joined
}

/** How the readers refuse a file that holds something else than they read. */
function isOtherKind(error: unknown): error is InputError {
  return error instanceof InputError && ['COLUMN_MISSING', 'HDF5_INVALID'].includes(error.code)
}

async function isProfile(source: GroupedFile, { sequences }: Reading): Promise<boolean> {
  try {
    await readSignals(source, undefined, { sequences })
    return true
  } catch (error) {
    if (isOtherKind(error)) return false
    throw error
  }
}

/** Someone who has profiles and names the wrong mode is told about it, and not only about a missing column. */
async function readCounts({ file, group }: GroupedFile, { sequences }: Reading): Promise<Counts> {
  try {
    if (file.format !== 'hdf5') return { pileup: await readPileupTable(file, sequences) }
    return (await readCountsFile(file, { group, sequences, tallies: ['pileup', 'events'] })).counts
  } catch (error) {
    const isOtherText = error instanceof InputError && error.code === 'WRONG_FILE_FORMAT'
    if (!isOtherText && !isOtherKind(error)) throw error
    const hint =
      'This mode compares counts; for reactivities, set "mode" to reactivity-results or reactivity-groups.'
    throw new InputError(error.code, {
      message: `${error.message} ${hint}`,
      details: error.details,
      cause: error,
    })
  }
}

function signalsOf({ pileup, events }: Counts): {
  tracks: Tracks
  mutation: SignalCounts
  stop?: SignalCounts
} {
  if (!pileup) return { tracks: events!.tracks, mutation: observeEvents(events!, EVERY_EVENT) }
  return { tracks: pileup.tracks, mutation: observePileupMutations(pileup), stop: observeStops(pileup) }
}

async function loadCounts(
  sources: readonly SampleSource[],
  { signal: asked, minDepth }: CompareJobOptions,
  reading: Reading,
): Promise<JoinedSamples> {
  const read: (NamedTracks & ReturnType<typeof signalsOf>)[] = []
  for (const source of sources) {
    read.push({ name: source.name, ...signalsOf(await readCounts(source, reading)) })
    checkSize(sources.length, read.at(-1)!.tracks.letters.length)
  }
  const wasSeen = (signal: Signal): boolean =>
    read.some((sample) => sample[signal]?.events.some((count) => count > 0))
  const signal = asked ?? (!wasSeen('mutation') && wasSeen('stop') ? 'stop' : 'mutation')
  const lacking = read.findIndex((sample) => !sample[signal])
  if (lacking >= 0) {
    throw conflict(
      'signal',
      `${quote(sources[lacking]!.file.name)} has no stops. Count with the pileup tally.`,
    )
  }
  const { tracks, spread } = join(read, reading)
  const samples = read.map((sample, i): Sample => {
    const joined = (counts: SignalCounts | undefined): SignalCounts => {
      if (counts) return { events: spread(i, counts.events), depth: spread(i, counts.depth) }
      const unknown = new Float64Array(tracks.letters.length).fill(NaN)
      return { events: unknown, depth: unknown }
    }
    const signals = { mutation: joined(sample.mutation), stop: joined(sample.stop) }
    const counts = signals[signal]
    const values = counts.depth.map((depth, slot) =>
      depth >= Math.max(minDepth, 1) ? Math.min(counts.events[slot]! / depth, 1) : NaN,
    )
    return { values, counts, signals }
  })
  return { tracks, signal, samples }
}

/** With no signal asked for, stops are compared if any file has only those. */
async function readSameSignal(
  sources: readonly SampleSource[],
  asked: Signal | null,
  reading: Reading,
): Promise<Profile[]> {
  const read: Profile[][] = []
  for (const source of sources) {
    const profiles = await readSignals(source, asked ?? undefined, reading)
    read.push(
      profiles.map(({ tracks, signal, reactivity, error, depth }) => ({
        tracks,
        signal,
        reactivity,
        error,
        depth,
      })),
    )
    checkSize(sources.length, profiles[0]!.tracks.letters.length)
  }
  const signal = read.some(([first]) => first!.signal === 'stop') ? 'stop' : 'mutation'
  const chosen: Profile[] = []
  for (const [i, profiles] of read.entries()) {
    // A table that does not state its signal was read as mutations, and takes the one that it is asked for.
    chosen.push(
      profiles.find((one) => one.signal === signal) ??
        (await readProfile(sources[i]!, { ...reading, signal })),
    )
  }
  return chosen
}

async function loadReactivities(
  sources: readonly SampleSource[],
  { signal, minDepth, test }: CompareJobOptions,
  reading: Reading,
): Promise<JoinedSamples> {
  const profiles = await readSameSignal(sources, signal, reading)
  const { tracks, spread } = join(
    profiles.map((profile, i) => ({ name: sources[i]!.name, tracks: profile.tracks })),
    reading,
  )
  const samples = profiles.map(({ reactivity, error, depth }, i): Sample => {
    const values = spread(
      i,
      depth ? reactivity.map((value, slot) => (depth[slot]! < minDepth ? NaN : value)) : reactivity,
    )
    if (test !== 'deltashape') return { values }
    if (error) return { values, errors: spread(i, error) }
    const file = sources[i]!.file.name
    throw new InputError('COLUMN_MISSING', {
      message: `${quote(file)} has no errors, which deltashape needs. Send a profile that has them, or use diffscan.`,
      details: { file, column: 'error' },
    })
  })
  return { tracks, signal: profiles[0]!.signal, samples }
}

type LoadedSamples = JoinedSamples & { options: CompareJobOptions }

/** Reads the samples, and settles the options that depend on them. */
export async function loadSamples(
  { samples, ifProfiles }: CompareInputs,
  planned: CompareJobOptions,
  reading: Reading,
): Promise<LoadedSamples> {
  const loadAs = async (options: CompareJobOptions, load: typeof loadCounts): Promise<LoadedSamples> => {
    const joined = await load(samples, options, reading)
    return { ...joined, options: { ...options, signal: joined.signal } }
  }
  if (planned.mode === 'correlation' || MODES[planned.mode].input === 'reactivities') {
    return loadAs(planned, loadReactivities)
  }
  try {
    return await loadAs(planned, loadCounts)
  } catch (error) {
    if (!ifProfiles || !isOtherKind(error) || !(await isProfile(samples[0]!, reading))) throw error
    return loadAs(ifProfiles(), loadReactivities)
  }
}

import { MODES } from '../../analysis/comparison/modes.js'
import {
  checkComparisonSize,
  joinCounts,
  type JoinedSamples,
  joinProfiles,
  type NamedCounts,
  signalSeenIn,
} from '../../analysis/comparison/samples.js'
import { observe } from '../../analysis/reactivity/observations.js'
import type { Counts } from '../../core/counts.js'
import { InputError } from '../../core/errors.js'
import type { Profile, Signal } from '../../core/profile.js'
import { quote } from '../../core/wording.js'
import type { ProfileReading } from '../../formats/profile/read.js'
import type { CompareJobOptions } from '../../options/compare/resolve.js'
import { conflict } from '../../options/conflicts.js'
import { loadCounts } from '../inputs/earlier-counts.js'
import { type GroupedFile, readProfile, readSignals } from '../inputs/profiles.js'

export interface NamedSource extends GroupedFile {
  name: string
}

/** How the readers refuse a file that holds something else than they read. */
function isOtherKind(error: unknown): error is InputError {
  return error instanceof InputError && ['COLUMN_MISSING', 'HDF5_INVALID'].includes(error.code)
}

async function isProfile(source: GroupedFile, { sequences }: ProfileReading): Promise<boolean> {
  try {
    await readSignals(source, undefined, { sequences })
    return true
  } catch (error) {
    if (isOtherKind(error)) return false
    throw error
  }
}

/** Someone who has profiles and names the wrong mode is told about it, and not only about a missing column. */
async function countsOrHint(source: GroupedFile, { sequences }: ProfileReading): Promise<Counts> {
  try {
    return (await loadCounts(source, { sequences })).counts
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

async function readCountSamples(
  sources: readonly NamedSource[],
  options: CompareJobOptions,
  reading: ProfileReading,
): Promise<JoinedSamples> {
  const samples: NamedCounts[] = []
  for (const source of sources) {
    const counts = await countsOrHint(source, reading)
    // A pileup is preferred, so that mutations and stops come from the same reads.
    const tally = counts.pileup ? { pileup: counts.pileup } : counts
    const mutation = observe(tally, 'mutation')
    samples.push({ name: source.name, tracks: mutation.tracks, mutation, stop: observe(tally, 'stop') })
    checkComparisonSize(sources.length, mutation.tracks.letters.length)
  }
  const signal = options.signal ?? signalSeenIn(samples)
  const lacking = sources.find((_, i) => !samples[i]![signal])
  if (lacking)
    throw conflict('signal', `${quote(lacking.file.name)} has no stops. Count with the pileup tally.`)
  return joinCounts(samples, signal, options)
}

/** With no signal asked for, stops are compared if any file has only those. */
async function readSameSignal(
  sources: readonly NamedSource[],
  asked: Signal | null,
  reading: ProfileReading,
): Promise<Profile[]> {
  const read: Profile[][] = []
  for (const source of sources) {
    const profiles = await readSignals(source, asked ?? undefined, reading)
    // The other columns are dropped at once, since there may be a thousand files.
    read.push(
      profiles.map(({ tracks, signal, reactivity, error, depth }) => ({
        tracks,
        signal,
        reactivity,
        error,
        depth,
      })),
    )
    checkComparisonSize(sources.length, profiles[0]!.tracks.letters.length)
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

async function readProfileSamples(
  sources: readonly NamedSource[],
  options: CompareJobOptions,
  reading: ProfileReading,
): Promise<JoinedSamples> {
  const profiles = await readSameSignal(sources, options.signal, reading)
  const samples = profiles.map((profile, i) => {
    const { name, file } = sources[i]!
    if (options.test !== 'deltashape') return { ...profile, name, error: null }
    if (profile.error) return { ...profile, name }
    throw new InputError('COLUMN_MISSING', {
      message: `${quote(file.name)} has no errors, which deltashape needs. Send a profile that has them, or use diffscan.`,
      details: { file: file.name, column: 'error' },
    })
  })
  return joinProfiles(samples, options)
}

/**
 * Reads the samples, and settles the options that depend on them. If the request left the mode to the files,
 * `ifProfiles` gives the options for files that turn out to be profiles.
 */
export async function readSamples(
  sources: readonly NamedSource[],
  planned: CompareJobOptions,
  ifProfiles: (() => CompareJobOptions) | undefined,
  reading: ProfileReading,
): Promise<JoinedSamples & { options: CompareJobOptions }> {
  const readAs = async (options: CompareJobOptions): ReturnType<typeof readSamples> => {
    const joined = await (takesCounts(options) ? readCountSamples : readProfileSamples)(
      sources,
      options,
      reading,
    )
    return { ...joined, options: { ...options, signal: joined.signal } }
  }
  try {
    return await readAs(planned)
  } catch (error) {
    const mayBeProfiles = ifProfiles && takesCounts(planned) && isOtherKind(error)
    if (!mayBeProfiles || !(await isProfile(sources[0]!, reading))) throw error
    return readAs(ifProfiles())
  }
}

function takesCounts({ mode }: CompareJobOptions): boolean {
  return mode !== 'correlation' && MODES[mode].input === 'counts'
}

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
import type { RecordedScaling } from '../../core/comparison.js'
import type { Counts } from '../../core/counts.js'
import { InputError } from '../../core/errors.js'
import type { Profile, Signal } from '../../core/profile.js'
import type { Sequences } from '../../core/references.js'
import { quote } from '../../core/wording.js'
import type { TaskContext } from '../../engine/task.js'
import type { ProfileReading } from '../../formats/profile/read.js'
import { type AskedDesign, type CompareJobOptions, designForProfiles } from '../../options/compare/design.js'
import { conflict } from '../../options/conflicts.js'
import { loadCounts } from '../inputs/earlier-counts.js'
import { type GroupedFile, readProfile, readSignals } from '../inputs/profiles.js'
import type { SampleFile } from '../inputs/samples.js'

export interface SampleReading {
  samples: (SampleFile & { name: string })[]
  options: CompareJobOptions
  /** Given if the request left the mode to the files. The mode in `options` is then a guess. */
  openDesign: AskedDesign | null
}

interface NamedSource extends GroupedFile {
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

async function readScaling({ file, group }: GroupedFile): Promise<RecordedScaling | null> {
  if (file.format !== 'hdf5') return null
  return (await import('../../formats/profile/read-scaling.js')).readRecordedScaling(file, group)
}

async function readProfileSamples(
  sources: readonly NamedSource[],
  options: CompareJobOptions,
  reading: ProfileReading,
): Promise<JoinedSamples> {
  const profiles = await readSameSignal(sources, options.signal, reading)
  const scalings: (RecordedScaling | null)[] = []
  // Correlations do not depend on the scale.
  for (const source of options.test === null ? [] : sources) scalings.push(await readScaling(source))
  const samples = profiles.map((profile, i) => {
    const { name, file } = sources[i]!
    const scaling = scalings[i]
    if (options.test !== 'deltashape') return { ...profile, name, scaling, error: null }
    if (profile.error) return { ...profile, name, scaling }
    throw new InputError('COLUMN_MISSING', {
      message: `${quote(file.name)} has no errors, which deltashape needs. Send a profile that has them, or use diffscan.`,
      details: { file: file.name, column: 'error' },
    })
  })
  return joinProfiles(samples, options)
}

function takesCounts({ mode }: CompareJobOptions): boolean {
  return mode !== 'correlation' && MODES[mode].input === 'counts'
}

/** Reads the samples, and settles the options that depend on them. */
export async function readSamples(
  { samples, options: planned, openDesign }: SampleReading,
  sequences: Sequences | undefined,
  context: Pick<TaskContext, 'open' | 'warn'>,
): Promise<JoinedSamples & { options: CompareJobOptions }> {
  const sources: NamedSource[] = []
  for (const { file, group, name } of samples) sources.push({ file: await context.open(file), group, name })
  const reading = { sequences, warn: context.warn }
  const readAs = async (options: CompareJobOptions): ReturnType<typeof readSamples> => {
    const read = takesCounts(options) ? readCountSamples : readProfileSamples
    const joined = await read(sources, options, reading)
    return { ...joined, options: { ...options, signal: joined.signal } }
  }
  try {
    return await readAs(planned)
  } catch (error) {
    const mayBeProfiles = openDesign !== null && takesCounts(planned) && isOtherKind(error)
    if (!mayBeProfiles || !(await isProfile(sources[0]!, reading))) throw error
    return readAs({ ...planned, ...designForProfiles(openDesign) })
  }
}

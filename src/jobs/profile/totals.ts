import {
  addColumns,
  addToHeatmap,
  HEATMAP_CELLS,
  type Observations,
  observe,
} from '../../analysis/reactivity/observations.js'
import type { RateOptions } from '../../analysis/reactivity/options.js'
import type { Condition } from '../../core/detailed-profile.js'
import type { Warn } from '../../analysis/reactivity/selection.js'
import { InputError } from '../../core/errors.js'
import type { Signal } from '../../core/profile.js'
import type { Strand } from '../../core/references.js'
import { project, type Tracks, unionTracks } from '../../core/tracks.js'
import { listSome, quote } from '../../core/wording.js'
import type { Counts, EventCounts, FragmentCounts } from '../../core/counts.js'
import type { ProfileJob, SampleSource } from './job.js'
import { lacking, type LoadSample, sampleName } from './samples.js'

/** The sums of each condition's files. */
export interface Totals {
  observations: Record<Signal, Partial<Record<Condition, Observations>>>
  /** Null for a condition of which some file does not say. */
  fragments: Partial<Record<Condition, FragmentCounts | null>>
  /** These two come from the `events` tally, and are absent without it. */
  heatmap?: Float64Array
  terminations?: { tracks: Tracks; terminations: Uint32Array }
}

export function observeSource(
  source: SampleSource,
  counts: Counts,
  signal: Signal,
  options: RateOptions,
): Observations {
  const observations = observe(counts, signal, options)
  if (!observations) throw lacking(source, 'stop counts', 'counts made with tally "pileup"')
  return observations
}

function refuseEmpty(source: SampleSource, { depth }: Observations): void {
  if (source.task || depth.some((value) => value > 0)) return
  throw new InputError('NO_USABLE_READS', {
    message: `${quote(sampleName(source))}, given as ${source.condition}, has no depth at any position. Check the job that counted it.`,
    details: { file: source.file.name },
  })
}

async function warnOfRepeats(sources: readonly SampleSource[], warn: Warn): Promise<void> {
  const seen = new Set<string>()
  for (const source of sources) {
    const isAlone = !sources.some((other) => other !== source && other.file.size === source.file.size)
    if (isAlone) continue
    const key = JSON.stringify([source.condition, await source.file.sha256(), source.group])
    if (seen.has(key)) {
      warn({
        code: 'SAMPLE_REPEATED',
        message: `${quote(sampleName(source))} repeats another ${source.condition} file, so its reads count twice and errors are too small.`,
      })
    }
    seen.add(key)
  }
}

/** `settings` has the known counting options of each sample. */
function warnOfDifferences(settings: readonly object[], warn: Warn): void {
  const values = new Map<string, Set<string>>()
  for (const [field, value] of settings.flatMap(Object.entries)) {
    values.set(field, (values.get(field) ?? new Set<string>()).add(JSON.stringify(value)))
  }
  const differing = [...values].flatMap(([field, seen]) => (seen.size > 1 ? [quote(field)] : []))
  if (differing.length === 0) return
  warn({
    code: 'COUNTED_DIFFERENTLY',
    message: `The samples were counted with different values of ${listSome(differing)}, so their rates may not be comparable.`,
  })
}

function addEventSummaries(totals: Totals, condition: Condition, events: EventCounts): void {
  if (condition === 'denatured') return
  if (condition === 'treated') addToHeatmap((totals.heatmap ??= new Float64Array(HEATMAP_CELLS)), events)
  const earlier = totals.terminations
  if (!earlier) {
    totals.terminations = { tracks: events.tracks, terminations: events.terminations.slice() }
    return
  }
  const tracks = unionTracks([earlier.tracks, events.tracks])
  const sums = project(earlier.terminations, earlier.tracks.segments, tracks.segments)
  const added = project(events.terminations, events.tracks.segments, tracks.segments)
  for (let slot = 0; slot < added.length; slot++) sums[slot]! += added[slot]!
  totals.terminations = { tracks, terminations: sums }
}

function addFragments({ fragments }: Totals, condition: Condition, added: FragmentCounts | undefined): void {
  const earlier = fragments[condition]
  if (!added || earlier === null) {
    fragments[condition] = null
    return
  }
  const sumOn = (strand: Strand): Float64Array =>
    added[strand].map((count, reference) => count + (earlier?.[strand][reference] ?? 0))
  fragments[condition] = { '+': sumOn('+'), '-': sumOn('-') }
}

/** Reads one file at a time, so that memory does not grow with their number. */
export async function sumSamples(
  { sources, signals, options }: ProfileJob,
  load: LoadSample,
  warn: Warn,
): Promise<Totals> {
  const totals: Totals = { observations: { mutation: {}, stop: {} }, fragments: {} }
  const hasMutations = signals.includes('mutation')
  const settings: object[] = []
  for (const source of sources) {
    const { condition } = source
    const { counts, counting } = await load(source, ['events', 'pileup'])
    // The control's mutations tell variants, even in a profile of stops.
    for (const signal of new Set<Signal>(condition === 'untreated' ? [...signals, 'mutation'] : signals)) {
      const observations = observeSource(source, counts, signal, options.reactivity)
      if (signal === signals[0]) refuseEmpty(source, observations)
      totals.observations[signal][condition] = addColumns(
        totals.observations[signal][condition],
        observations,
      )
    }
    addFragments(totals, condition, counts.fragments)
    if (hasMutations && counts.events) addEventSummaries(totals, condition, counts.events)
    settings.push(
      Object.assign({}, counting, hasMutations ? { tally: counts.events ? 'events' : 'pileup' } : {}),
    )
  }
  warnOfDifferences(settings, warn)
  await warnOfRepeats(sources, warn)
  return totals
}

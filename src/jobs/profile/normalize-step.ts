import { type BuiltProfile, buildProfile, type SignalData } from '../../analysis/reactivity/build-profile.js'
import { agreementWithOthers, type Check, replicateCheck } from '../../analysis/reactivity/checks.js'
import type { KnownPairing } from '../../analysis/reactivity/method.js'
import { onTracks, sampleOf } from '../../analysis/reactivity/observations.js'
import { CONDITIONS, type DetailedProfile, SAVED_PROFILES } from '../../core/detailed-profile.js'
import type { Warn } from '../../analysis/reactivity/selection.js'
import { uniqueNamer, withoutExtension } from '../../core/files.js'
import type { Signal } from '../../core/profile.js'
import { UNPAIRED } from '../../core/structure.js'
import { project, rowsOf, type Tracks, unionTracks } from '../../core/tracks.js'
import { RAGGED_WARNING } from '../../formats/hdf5/layout.js'
import { sum } from '../../stats/moments.js'
import type { StepContext } from '../../engine/definition.js'
import { type CountsGroup, writeCountsFile } from '../../formats/counts/file.js'
import { writeProfileArtifacts } from '../outputs/profile-artifacts.js'
import { listReferences } from '../outputs/references.js'
import type { ProfileJob } from './job.js'
import { type LoadSample, sampleName, withSamples } from './samples.js'
import { observeSource, sumSamples, type Totals } from './totals.js'

/** Turns the sums into rates, in their own arrays. */
function ratesOf(observations: Totals['observations'][Signal]): Pick<SignalData, 'tracks' | 'samples'> {
  const tracks = unionTracks(Object.values(observations).map((one) => one.tracks))
  const entries = Object.entries(observations).map(([condition, one]) => {
    const laidOut = onTracks(one, tracks)
    return [condition, sampleOf(laidOut, laidOut.events)]
  })
  return { tracks, samples: Object.fromEntries(entries) as SignalData['samples'] }
}

function signalsData({ observations }: Totals, signals: readonly Signal[]): SignalData[] {
  const mutations = Object.keys(observations.mutation).length > 0 ? ratesOf(observations.mutation) : null
  const control = mutations?.samples.untreated
  return signals.map((signal) => {
    const { tracks, samples } = signal === 'mutation' ? mutations! : ratesOf(observations.stop)
    return {
      tracks,
      signal,
      samples,
      background: control && project(control.rate, mutations.tracks.segments, tracks.segments),
    }
  })
}

async function knownPairing({ structures, options }: ProfileJob, tracks: Tracks): Promise<KnownPairing> {
  const { readStructureFiles } = await import('../../formats/structures/read.js')
  const { placeStructures } = await import('../../analysis/evaluation/placement.js')
  const reference = options.reactivity.kBackgroundGeneId ?? options.evaluation?.reference
  const { placements } = placeStructures(await readStructureFiles(structures), tracks, {
    ...options.evaluation,
    reference,
  })
  const pairing: KnownPairing = { unpaired: [], paired: [] }
  for (const { slots, structure } of placements) {
    slots.forEach((slot, base) => {
      if (slot >= 0) pairing[structure.partners[base] === UNPAIRED ? 'unpaired' : 'paired'].push(slot)
    })
  }
  return pairing
}

async function replicateChecks(
  job: ProfileJob,
  load: LoadSample,
  data: SignalData,
  scored: Uint8Array,
): Promise<Check[]> {
  const checks: Check[] = []
  for (const condition of CONDITIONS) {
    const sources = job.sources.filter((source) => source.condition === condition)
    if (sources.length < 2) continue
    const files: NonNullable<Check['files']> = []
    for (const source of sources) {
      const { counts } = await load(source, ['events', 'pileup'])
      const own = onTracks(observeSource(source, counts, data.signal, job.options.reactivity), data.tracks)
      files.push({
        file: sampleName(source),
        correlation: agreementWithOthers(sampleOf(own, own.events), data.samples[condition]!, scored),
      })
    }
    checks.push(replicateCheck(data.signal, condition, files))
  }
  return checks
}

function withEventSummaries(profile: DetailedProfile, { heatmap, terminations }: Totals): DetailedProfile {
  if (profile.signal !== 'mutation') return profile
  const total = heatmap ? sum(heatmap) : 0
  return {
    ...profile,
    heatmap: heatmap?.map((count) => count / total),
    terminations:
      terminations &&
      project(terminations.terminations, terminations.tracks.segments, profile.tracks.segments),
  }
}

function fragmentsPerRow(tracks: Tracks, { fragments }: Totals): DetailedProfile['fragments'] {
  const rows = rowsOf(tracks)
  const known = Object.entries(fragments).flatMap(([condition, counts]) =>
    counts
      ? [[condition, Float64Array.from(rows, ({ reference, strand }) => counts[strand][reference]!)]]
      : [],
  )
  return Object.fromEntries(known) as DetailedProfile['fragments']
}

async function buildProfiles(
  job: ProfileJob,
  load: LoadSample,
  warn: Warn,
): Promise<Omit<BuiltProfile, 'scored'>[]> {
  const totals = await sumSamples(job, load, warn)
  const results = []
  for (const data of signalsData(totals, job.signals)) {
    if (job.options.reactivity.kPredictionMethod === 'recursive')
      data.pairing = await knownPairing(job, data.tracks)
    const { profile, checks, fit, scored } = await buildProfile(data, job.options, warn)
    checks.push(...(await replicateChecks(job, load, data, scored)))
    profile.fragments = fragmentsPerRow(profile.tracks, totals)
    results.push({ profile: withEventSummaries(profile, totals), checks, fit })
  }
  return results
}

async function* countsGroups({ sources }: ProfileJob, load: LoadSample): AsyncGenerator<CountsGroup> {
  const nameFor = uniqueNamer()
  for (const source of sources) {
    const { counts, reads } = await load(source, ['events', 'pileup', 'pairs'])
    yield { name: nameFor(source.group ?? withoutExtension(source.file.name)), counts, reads }
  }
}

export async function runNormalize(context: StepContext, job: ProfileJob): Promise<Record<string, unknown>> {
  const { reactivity, normalization, formats, group, figures, pairwise, evaluation } = job.options
  const options = job.optionsInForce
  const warn: Warn = (warning) => context.warn(warning)
  if (job.hasIdleCutoff) {
    warn({
      code: 'BACKGROUND_UNKNOWN',
      message: 'There is no untreated sample, so reactivity.maxBackground could not be applied.',
    })
  }
  const results = await withSamples(context, job, async (load) => {
    const built = await buildProfiles(job, load, warn)
    if (formats.includes('counts')) {
      const layout = await writeCountsFile(
        context.artifactPath('counts.h5'),
        countsGroups(job, load),
        options,
      )
      if (layout === 'ragged') warn(RAGGED_WARNING)
    }
    return built
  })
  context.onProgress({ fraction: 0.4 })

  const profiles = results.map(({ profile }) => profile)
  const checks = results.flatMap((result) => result.checks)
  for (const { verdict, message, likelyCause } of checks) {
    if (verdict === 'fail') warn({ code: 'CHECK_FAILED', message: `${message} ${likelyCause}` })
  }
  if (figures || pairwise || evaluation) await context.save(SAVED_PROFILES, profiles)
  await writeProfileArtifacts(context, profiles, {
    formats: formats.filter((format) => format !== 'counts'),
    description: { reactive: reactivity.bases, scoring: reactivity.method, norm: normalization.method },
    group,
    options,
  })
  const fits = results.flatMap(({ profile, fit }) => (fit ? [{ signal: profile.signal, ...fit }] : []))
  return { references: listReferences(context, profiles), checks, ...(fits.length > 0 && { fits }) }
}

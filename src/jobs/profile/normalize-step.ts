import { type BuiltProfile, buildProfile, type SignalData } from '../../analysis/reactivity/build-profile.js'
import {
  agreementWithOthers,
  type Check,
  failedCheckWarnings,
  replicateCheck,
} from '../../analysis/reactivity/checks.js'
import type { KnownPairing } from '../../analysis/reactivity/method.js'
import { onTracks, sampleOf } from '../../analysis/reactivity/observations.js'
import { CONDITIONS, SAVED_PROFILES } from '../../core/detailed-profile.js'
import type { Warn } from '../../analysis/reactivity/selection.js'
import { uniqueNamer, withoutExtension } from '../../core/files.js'
import type { Tracks } from '../../core/tracks.js'
import { RAGGED_WARNING } from '../../formats/hdf5/layout.js'
import type { StepContext } from '../../engine/definition.js'
import { type CountsGroup, writeCountsFile } from '../../formats/counts/file.js'
import { writeProfileArtifacts } from '../outputs/profile-artifacts.js'
import { listReferences } from '../outputs/references.js'
import type { ProfileJob } from './job.js'
import { type LoadSample, sampleName, withSamples } from './samples.js'
import { observeSource, sumSamples } from './totals.js'
import { signalsData, withDetails } from '../../analysis/reactivity/totals.js'

async function knownPairing({ structures, options }: ProfileJob, tracks: Tracks): Promise<KnownPairing> {
  const { readStructureFiles } = await import('../../formats/structures/read.js')
  const { pairingOf, placeStructures } = await import('../../analysis/evaluation/placement.js')
  const reference = options.reactivity.kBackgroundGeneId ?? options.evaluation?.reference
  const { placements } = placeStructures(await readStructureFiles(structures), tracks, {
    ...options.evaluation,
    reference,
  })
  return pairingOf(placements)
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
    results.push({ profile: withDetails(profile, totals), checks, fit })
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
  for (const warning of failedCheckWarnings(checks)) warn(warning)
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

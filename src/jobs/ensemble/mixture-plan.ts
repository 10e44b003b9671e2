import type { MixtureSettings } from '../../analysis/ensembles/mixture/fit-region.js'
import { maskedByEvent } from '../../analysis/ensembles/mixture/limits.js'
import type { NormalizerName } from '../../analysis/reactivity/normalizers.js'
import type { NormalizationOptions } from '../../analysis/reactivity/options.js'
import type { InputFile } from '../../core/files.js'
import type { Range } from '../../core/references.js'
import type { CountingOptions } from '../../counting/options.js'
import type { ReadVectors } from '../../counting/read-vectors.js'
import type { CountTask, JobFiles, JobPlan, Step } from '../../engine/definition.js'
import { conflict, refuseUnused } from '../../options/conflicts.js'
import { countingInForce, resolveCounting } from '../../options/counting.js'
import { COUNTING_PRESETS, DEFAULT_PRESET, type PresetName } from '../../options/presets.js'
import { scanTask } from '../inputs/counting-task.js'
import { DEFAULT_FORMATS, type ProfileFormatName } from '../../options/reactivity/profile-files.js'
import { PROFILE_PRESETS, refuseInGroup, resolveNormalization } from '../../options/reactivity/resolve.js'
import { reportStep } from '../steps/report.js'
import { checkSamples, type Condition, regionsOf, samplesOf } from './samples.js'
import { type EnsembleRequest, MIXTURE_DEFAULTS } from '../../options/ensemble/schema.js'

export interface MixtureOptions {
  method: 'mixture'
  preset: PresetName
  regions: Range[]
  counting: CountingOptions
  mixture: Required<NonNullable<EnsembleRequest['mixture']>>
  normalization: NormalizationOptions<NormalizerName>
  formats: ProfileFormatName[]
  figures: boolean
}

export interface MixtureJob extends Record<Condition, CountTask<ReadVectors>[]> {
  reference: InputFile
  options: MixtureOptions
  settings: MixtureSettings
  /** As the summary shows them. */
  shownOptions: Record<string, unknown>
}

const EVENTS_ONLY = { events: true, pileup: false }

function resolveOptions(request: EnsembleRequest): MixtureOptions {
  const { preset = DEFAULT_PRESET, counting = {}, mixture = {}, figures = true } = request
  refuseUnused(request, ['duet', 'reactivity'], 'unless "method" is duet')
  if (!request.untreated) refuseInGroup('mixture', mixture, ['maxBackground'], 'without "untreated"')
  if (counting.deletionSpread !== 'aligner') {
    refuseInGroup(
      'counting',
      counting,
      ['deletionSpread'],
      'on single reads, whose deletions stay where aligned',
    )
  }
  const { signal, reactivity, normalization } = PROFILE_PRESETS[preset]
  if (signal === 'stop') {
    throw conflict(
      'preset',
      `A read has one stop at most, so a mixture needs mutations and cannot use the preset ${preset}. Choose another preset, or the method duet.`,
    )
  }
  const regions = regionsOf(request)
  const { bases, maskLowercase } = reactivity
  return {
    method: 'mixture',
    preset,
    regions,
    counting: {
      ...resolveCounting(counting, COUNTING_PRESETS[preset], EVENTS_ONLY),
      regions,
      deletionSpread: 'aligner',
    },
    mixture: { ...MIXTURE_DEFAULTS, bases, maskLowercase, ...mixture },
    normalization: resolveNormalization(request.normalization ?? {}, normalization),
    formats: [...new Set<ProfileFormatName>([...(request.formats ?? DEFAULT_FORMATS), 'csv'])],
    figures,
  }
}

export function planMixture(request: EnsembleRequest, files: JobFiles): JobPlan {
  const options = resolveOptions(request)
  const { counting, regions } = options
  const reference = files.get(request.reference)
  const tasksOf = (condition: Condition): CountTask<ReadVectors>[] =>
    samplesOf(request, condition, files).map((sample) =>
      scanTask({
        ...sample,
        reference,
        filters: counting,
        identity: { name: 'read-vectors', version: 1 },
        tally: async (scan) =>
          (await import('../../counting/tallies/read-vectors.js')).countReadVectors(scan),
      }),
    )
  const shownOptions = { ...options, counting: countingInForce(counting, EVENTS_ONLY) }
  const job = {
    reference,
    options,
    shownOptions,
    settings: {
      mixture: options.mixture,
      normalization: options.normalization,
      masked: maskedByEvent(counting.collapse),
      minDepth: PROFILE_PRESETS[options.preset].reactivity.minDepth,
      mask: [],
    },
    treated: tasksOf('treated'),
    untreated: tasksOf('untreated'),
  }
  const counts = [...job.treated, ...job.untreated]
  const cluster: Step = {
    name: 'mixture',
    stage: 'analyze',
    run: async (context) => (await import('./mixture-step.js')).findMixtures(context, job),
  }
  const report = reportStep(async (context) =>
    (await import('../../reports/ensemble/mixture.js')).mixtureReport(await context.load('results')),
  )
  return {
    options: shownOptions,
    counts,
    steps: options.figures ? [cluster, report] : [cluster],
    check: async () =>
      (await import('../../analysis/ensembles/mixture/targets.js')).checkRegionLengths(
        regions,
        await checkSamples(reference, counts, counting),
      ),
  }
}

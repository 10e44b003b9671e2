import { LONGEST_REGION } from '../../analysis/ensembles/mixture/limits.js'
import type { NormalizerName } from '../../analysis/reactivity/normalizers.js'
import type { NormalizationOptions } from '../../analysis/reactivity/options.js'
import { InputError } from '../../core/errors.js'
import type { InputFile } from '../../core/files.js'
import { type Range, type ReferenceList, toIntervals } from '../../core/references.js'
import { formatCount, quote } from '../../core/wording.js'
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
import type { EnsembleRequest } from '../../options/ensemble/schema.js'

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
  /** As the summary shows them. */
  shownOptions: Record<string, unknown>
}

export const MIXTURE_DEFAULTS = { maxStructures: 5, maxBackground: 0.02, maxReads: 500_000, seed: 1 }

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

/** Without either bound, a range asks only for its reference. */
export function isBounded({ start, end }: Range): boolean {
  return start !== undefined || end !== undefined
}

function checkLengths(regions: readonly Range[], fasta: ReferenceList): void {
  const long = toIntervals(regions.filter(isBounded), fasta, 'regions').find(
    ({ start, end }) => end - start > LONGEST_REGION,
  )
  if (!long) return
  const reference = fasta.names[long.reference]!
  throw new InputError('LIMIT_EXCEEDED', {
    message:
      `The region ${long.start + 1}–${long.end} of ${quote(reference)} is longer than ${formatCount(LONGEST_REGION)} bases. ` +
      'Give a shorter one, or the reference alone to have it cut into windows.',
    details: { reference, limit: LONGEST_REGION },
  })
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
    treated: tasksOf('treated'),
    untreated: tasksOf('untreated'),
  }
  const counts = [...job.treated, ...job.untreated]
  const cluster: Step = {
    name: 'mixture',
    stage: 'analyze',
    run: async (context) => (await import('./mixture-step.js')).findMixtures(context, job),
  }
  const report = reportStep(async (context, summary) =>
    (await import('../../reports/ensemble/mixture.js')).buildReport(context, summary, options),
  )
  return {
    options: shownOptions,
    counts,
    steps: options.figures ? [cluster, report] : [cluster],
    check: async () => checkLengths(regions, await checkSamples(reference, counts, counting)),
  }
}

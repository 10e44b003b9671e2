import { DUET_DEFAULTS, type DuetOptions } from '../../analysis/ensembles/duet/options.js'
import type { ProfileSettings } from '../../analysis/reactivity/build-profile.js'
import type { InputFile } from '../../core/files.js'
import type { Range } from '../../core/references.js'
import type { Counts } from '../../core/counts.js'
import type { ReadSignals } from '../../counting/read-vectors.js'
import type { CountTask, JobFiles, JobPlan, Step } from '../../engine/definition.js'
import { conflict, refuseUnused } from '../../options/conflicts.js'
import { countingInForce, resolveCounting } from '../../options/counting.js'
import { COUNTING_PRESETS, PILEUP_DEFAULTS } from '../../options/presets.js'
import { countingTask, scanTask } from '../inputs/counting-task.js'
import { DEFAULT_FORMATS, type ProfileFormatName } from '../../options/reactivity/profile-files.js'
import { type GroupedFile, groupedFile } from '../inputs/profiles.js'
import {
  PROFILE_PRESETS,
  reactivityInForce,
  refuseInGroup,
  resolveNormalization,
  resolveReactivity,
} from '../../options/reactivity/resolve.js'
import { reportStep } from '../steps/report.js'
import { checkSamples, regionsOf, samplesOf } from './samples.js'
import type { EnsembleRequest } from '../../options/ensemble/schema.js'

/** Merging compares each cluster with those of all windows that overlap its own. */
const MOST_OVERLAPPING_WINDOWS = 100

const PILEUP_ONLY = { events: false, pileup: true, pairs: null }

/** How the reactivities are computed, when none are given. */
export interface OwnProfile extends ProfileSettings {
  untreated: CountTask<Counts>[]
  formats: ProfileFormatName[]
}

export interface DuetJob {
  reference: InputFile
  regions: Range[]
  duet: DuetOptions
  treated: CountTask<Counts & { signals: ReadSignals }>[]
  source: GroupedFile | OwnProfile
  /** A control was sent beside `reactivity`, which leaves it nothing to do. */
  hasUnreadControl: boolean
  shownOptions: Record<string, unknown>
}

function resolveDuet(request: EnsembleRequest): DuetOptions {
  const { windowSize: window = DUET_DEFAULTS.window, ...given } = request.duet ?? {}
  const duet = { ...DUET_DEFAULTS, ...given, window }
  if (duet.windowStep > duet.window) {
    throw conflict(
      'duet.windowStep',
      `duet.windowStep (${duet.windowStep}) must not exceed duet.windowSize (${duet.window}), or positions would be left out.`,
    )
  }
  if (duet.window > MOST_OVERLAPPING_WINDOWS * duet.windowStep) {
    throw conflict(
      'duet.windowStep',
      `duet.windowSize may be at most ${MOST_OVERLAPPING_WINDOWS} times duet.windowStep. Raise the step.`,
    )
  }
  return duet
}

function refuseConflicts(request: EnsembleRequest): void {
  const { counting = {} } = request
  refuseUnused(request, ['mixture'], 'with the method duet')
  if (counting.pcrBiasCorrection)
    refuseInGroup('counting', counting, ['pcrBiasCorrection'], 'on single reads')
  if (request.reactivity === undefined) return
  const reason = 'when "reactivity" is given'
  refuseUnused(request, ['normalization', 'formats'], reason)
  refuseInGroup('counting', counting, ['mismatches', 'insertions', 'deletions'], reason)
}

export function planDuet(request: EnsembleRequest, files: JobFiles): JobPlan {
  refuseConflicts(request)
  const { preset = null, figures = true, formats = DEFAULT_FORMATS } = request
  const duet = resolveDuet(request)
  const regions = regionsOf(request)
  const defaults = preset ? COUNTING_PRESETS[preset] : PILEUP_DEFAULTS
  const counting = { ...resolveCounting(request.counting, defaults, PILEUP_ONLY), regions }
  const reference = files.get(request.reference)
  const withPileup = request.reactivity === undefined
  const treated = samplesOf(request, 'treated', files).map((sample) =>
    scanTask({
      ...sample,
      reference,
      filters: counting,
      identity: { name: 'read-signals', version: 1, withPileup },
      tally: async (scan) =>
        (await import('../../counting/tallies/read-vectors.js')).countReadSignals(scan, withPileup),
    }),
  )
  const controls = withPileup ? samplesOf(request, 'untreated', files) : []
  const untreated = controls.map((sample) =>
    countingTask({ ...sample, reference, counting, tallies: PILEUP_ONLY }),
  )
  const profilePreset = PROFILE_PRESETS[preset ?? 'rt-stop']
  const reactivity = resolveReactivity({}, profilePreset)
  const normalization = resolveNormalization(request.normalization ?? {}, profilePreset.normalization)
  const { window: windowSize, ...duetShown } = duet
  const shownOptions = {
    method: 'duet',
    preset,
    regions,
    counting: countingInForce(counting, { events: false, pileup: false }),
    duet: { ...duetShown, windowSize },
    ...(withPileup && { reactivity: reactivityInForce(reactivity), normalization, formats }),
    figures,
  }
  const source =
    request.reactivity === undefined
      ? { reactivity, normalization, formats, untreated }
      : groupedFile(request.reactivity, files)
  const hasUnreadControl = !withPileup && request.untreated !== undefined
  const job = { reference, regions, duet, treated, source, hasUnreadControl, shownOptions }
  const cluster: Step = {
    name: 'duet',
    stage: 'analyze',
    run: async (context) => (await import('./duet-step.js')).runDuet(context, job),
  }
  const report = reportStep(async (context) =>
    (await import('../../reports/ensemble/duet.js')).duetReport(await context.load('results')),
  )
  const counts = [...treated, ...untreated]
  return {
    options: shownOptions,
    counts,
    steps: figures ? [cluster, report] : [cluster],
    async check() {
      await checkSamples(reference, counts, counting)
    },
  }
}

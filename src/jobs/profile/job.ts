import type { PairwiseSettings } from '../../analysis/pairwise/input.js'
import type { ProfileSettings } from '../../analysis/reactivity/build-profile.js'
import { REACTIVITY_METHODS } from '../../analysis/reactivity/methods.js'
import { type Condition, CONDITIONS } from '../../core/detailed-profile.js'
import type { InputFile } from '../../core/files.js'
import type { Signal } from '../../core/profile.js'
import { quote } from '../../core/wording.js'
import type { Counts } from '../../core/counts.js'
import type { CountingOptions, PairOptions } from '../../counting/options.js'
import type { CountTask, JobFiles } from '../../engine/definition.js'
import { conflict } from '../../options/conflicts.js'
import { countingInForce, resolveCounting, resolvePairwise } from '../../options/counting.js'
import { COUNTING_PRESETS, DEFAULT_PRESET } from '../../options/presets.js'
import { alignedSample, countingTask } from '../inputs/counting-task.js'
import type { EvaluationOptions } from '../../options/reactivity/evaluation.js'
import { type ProfileFormatName, resolveOutput } from '../../options/reactivity/profile-files.js'
import { type GroupedFile, groupedFile } from '../inputs/profiles.js'
import {
  departures,
  PROFILE_PRESETS,
  reactivityInForce,
  resolveNormalization,
  resolveReactivity,
} from '../../options/reactivity/resolve.js'
import { checkInputs, checkMethod, isAlignments } from '../../options/profile/conflicts.js'
import type { ProfileRequest } from '../../options/profile/schema.js'

/** One file of a condition: alignments, which have a `task`, or earlier counts. */
export interface SampleSource extends GroupedFile {
  condition: Condition
  /** Whether the pairwise stage needs its pair counts. */
  hasPairs: boolean
  task?: CountTask<Counts>
}

export interface ProfileOptions extends ProfileSettings {
  counting: CountingOptions
  pairwise: (PairOptions & PairwiseSettings) | null
  evaluation: EvaluationOptions | null
  formats: (ProfileFormatName | 'counts')[]
  group: string | null
  figures: boolean
}

/** A request, resolved. */
export interface ProfileJob {
  reference: InputFile
  sources: SampleSource[]
  structures: InputFile[]
  /** Mutation first. */
  signals: Signal[]
  options: ProfileOptions
  /** Whether the request sets a cutoff on a control that it lacks. */
  hasIdleCutoff: boolean
  /** For the summary and the files: without those that this job has no use for. */
  optionsInForce: Record<string, unknown> & { counting: Record<string, unknown> }
}

function listSources(request: ProfileRequest, files: JobFiles): (SampleSource & { index?: InputFile })[] {
  return CONDITIONS.flatMap((condition) =>
    (request[condition] ?? []).map((entry) => {
      const source = groupedFile(entry, files)
      const { index } = alignedSample(entry, files)
      if (index && !isAlignments(source.file)) {
        throw conflict(
          'index',
          `${quote(source.file.name)} is not alignments, so it has no use for an index. Leave it out.`,
        )
      }
      const hasPairs =
        condition === 'treated' ? request.pairwise : condition === 'untreated' && request.pairwise?.ring
      return { ...source, index, condition, hasPairs: Boolean(hasPairs) }
    }),
  )
}

export function resolveJob(
  request: ProfileRequest,
  files: JobFiles,
  evaluation: EvaluationOptions | null,
): ProfileJob {
  const { preset = DEFAULT_PRESET } = request
  const defaults = PROFILE_PRESETS[preset]
  const signal = request.signal ?? defaults.signal
  const signals: Signal[] = signal === 'both' ? ['mutation', 'stop'] : [signal]
  const reference = files.get(request.reference)
  const listed = listSources(request, files)
  const reactivity = resolveReactivity(request.reactivity ?? {}, defaults)
  const asked = {
    ...request,
    reactivity: departures(request.reactivity ?? {}, resolveReactivity({}, defaults)),
    pairwise: request.pairwise && departures(request.pairwise, resolvePairwise({}, preset)),
  }
  checkMethod(asked, reactivity.method, signals)
  checkInputs(asked, signals, {
    all: listed.map(({ file }) => file),
    paired: listed.filter(({ hasPairs }) => hasPairs).map(({ file }) => file),
  })

  const isCounting = listed.some(({ file }) => isAlignments(file))
  const tallies = { events: signal !== 'stop', pileup: signal !== 'mutation' || !isCounting }
  const counting = resolveCounting(request.counting, COUNTING_PRESETS[preset], tallies)
  const pairwise = request.pairwise ? resolvePairwise(request.pairwise, preset) : null
  const sources = listed.map(({ index, ...source }): SampleSource => {
    if (!isAlignments(source.file)) return source
    const { file: alignments, condition } = source
    const pairs = source.hasPairs ? pairwise : null
    return {
      ...source,
      task: countingTask({
        alignments,
        index,
        condition,
        reference,
        counting,
        tallies: { ...tallies, pairs },
      }),
    }
  })

  const defaultMethod = REACTIVITY_METHODS[reactivity.method].isScaled ? 'raw' : defaults.normalization
  const normalization = resolveNormalization(request.normalization ?? {}, defaultMethod)
  const options = { counting, reactivity, normalization, pairwise, evaluation, ...resolveOutput(request) }
  const optionsInForce = {
    preset,
    signal,
    ...options,
    counting: isCounting
      ? countingInForce(counting, tallies)
      : { pcrBiasCorrection: counting.pcrBiasCorrection },
    reactivity: reactivityInForce(reactivity),
  }
  const structures = (request.structures ?? []).map((id) => files.get(id))
  const hasIdleCutoff = Boolean(asked.reactivity.maxBackground) && !request.untreated
  return { hasIdleCutoff, reference, sources, structures, signals, options, optionsInForce }
}

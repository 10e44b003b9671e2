import { type Observations, observe } from '../../analysis/reactivity/observations.js'
import type { RateOptions } from '../../analysis/reactivity/options.js'
import { InputError, type Warn } from '../../core/errors.js'
import type { Signal } from '../../core/profile.js'
import { listSome, quote } from '../../core/wording.js'
import type { Counts } from '../../core/counts.js'
import {
  type LoadSample,
  missingCounts,
  type ProfileInputs,
  type ProfileSample,
  sampleName,
} from './samples.js'
import {
  addDetails,
  addObservations,
  emptyTotals,
  signalsToSum,
  type Totals,
} from '../../analysis/reactivity/totals.js'
import type { TaskContext } from '../../engine/task.js'

export function observeSample(
  sample: ProfileSample,
  counts: Counts,
  signal: Signal,
  options: RateOptions,
): Observations {
  const observations = observe(counts, signal, options)
  if (!observations) throw missingCounts(sample, 'stop counts', 'counts made with tally "pileup"')
  return observations
}

function refuseEmpty(sample: ProfileSample, { depth }: Observations): void {
  if (sample.count || depth.some((value) => value > 0)) return
  throw new InputError('NO_USABLE_READS', {
    message: `${quote(sampleName(sample))}, given as ${sample.condition}, has no depth at any position. Check the job that counted it.`,
    details: { file: sample.file.name },
  })
}

async function warnOfRepeats(
  context: TaskContext<unknown>,
  samples: readonly ProfileSample[],
): Promise<void> {
  const seen = new Set<string>()
  for (const sample of samples) {
    const key = JSON.stringify([sample.condition, await context.sha256Of(sample.file), sample.group])
    if (seen.has(key)) {
      context.warn({
        code: 'SAMPLE_REPEATED',
        message: `${quote(sampleName(sample))} repeats another ${sample.condition} file, so its reads count twice and errors are too small.`,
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

/** Reads one file at a time, so that memory does not grow with their number. */
export async function sumSamples(
  context: TaskContext<unknown>,
  { samples, options }: ProfileInputs,
  load: LoadSample,
): Promise<Totals> {
  const { signals } = options
  const totals = emptyTotals()
  const hasMutations = signals.includes('mutation')
  const settings: object[] = []
  for (const sample of samples) {
    const { condition } = sample
    const { counts, counting } = await load(sample, ['events', 'pileup'])
    for (const signal of signalsToSum(condition, signals)) {
      const observations = observeSample(sample, counts, signal, options.reactivity)
      if (signal === signals[0]) refuseEmpty(sample, observations)
      addObservations(totals, condition, signal, observations)
    }
    addDetails(totals, condition, counts, signals)
    settings.push({ ...counting, ...(hasMutations && { tally: counts.events ? 'events' : 'pileup' }) })
  }
  warnOfDifferences(settings, context.warn)
  await warnOfRepeats(context, samples)
  return totals
}

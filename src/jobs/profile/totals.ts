import { type Observations, observe } from '../../analysis/reactivity/observations.js'
import type { RateOptions } from '../../analysis/reactivity/options.js'
import type { Warn } from '../../analysis/reactivity/selection.js'
import { InputError } from '../../core/errors.js'
import type { Signal } from '../../core/profile.js'
import { listSome, quote } from '../../core/wording.js'
import type { Counts } from '../../core/counts.js'
import type { ProfileJob, SampleSource } from './job.js'
import { lacking, type LoadSample, sampleName } from './samples.js'
import {
  addDetails,
  addObservations,
  emptyTotals,
  signalsToSum,
  type Totals,
} from '../../analysis/reactivity/totals.js'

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

/** Reads one file at a time, so that memory does not grow with their number. */
export async function sumSamples(
  { sources, signals, options }: ProfileJob,
  load: LoadSample,
  warn: Warn,
): Promise<Totals> {
  const totals: Totals = emptyTotals()
  const hasMutations = signals.includes('mutation')
  const settings: object[] = []
  for (const source of sources) {
    const { condition } = source
    const { counts, counting } = await load(source, ['events', 'pileup'])
    for (const signal of signalsToSum(condition, signals)) {
      const observations = observeSource(source, counts, signal, options.reactivity)
      if (signal === signals[0]) refuseEmpty(source, observations)
      addObservations(totals, condition, signal, observations)
    }
    addDetails(totals, condition, counts, signals)
    settings.push(
      Object.assign({}, counting, hasMutations ? { tally: counts.events ? 'events' : 'pileup' } : {}),
    )
  }
  warnOfDifferences(settings, warn)
  await warnOfRepeats(sources, warn)
  return totals
}

import { addAlleles, type AlleleCounts, findVariants } from '../../analysis/diagnosis/variants.js'
import {
  addCountingFacts,
  type CountingFacts,
  NO_COUNTING_FACTS,
} from '../../analysis/reactivity/counting-facts.js'
import { type Observations, observe } from '../../analysis/reactivity/observations.js'
import type { RateOptions } from '../../analysis/reactivity/options.js'
import type { Check } from '../../core/checks.js'
import type { Finding, Variant } from '../../core/diagnosis.js'
import { InputError } from '../../core/errors.js'
import type { Signal } from '../../core/profile.js'
import type { Range } from '../../core/references.js'
import { quote } from '../../core/wording.js'
import type { Counts } from '../../core/counts.js'
import { countedAlikeChecks, sameFileChecks } from './sample-checks.js'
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

export interface SummedSamples {
  totals: Totals
  /** Those of the files against each other. */
  checks: Check[]
  variants: Finding<Variant[]>
  /** Of the files that this job counted. */
  countingFacts: CountingFacts
  /** The references that the treated sample's counting was limited to. Null if it was not. */
  counted: Set<string> | null
}

/** Reads one file at a time, so that memory does not grow with their number. */
export async function sumSamples(
  context: TaskContext<unknown>,
  { samples, options }: ProfileInputs,
  load: LoadSample,
): Promise<SummedSamples> {
  const { signals } = options
  const totals = emptyTotals()
  const hasMutations = signals.includes('mutation')
  const variantSource = samples.some(({ condition }) => condition === 'untreated') ? 'untreated' : 'treated'
  const settings: object[] = []
  const treatedRegions: Range[][] = []
  let alleles: AlleleCounts | undefined
  let countingFacts = NO_COUNTING_FACTS
  for (const sample of samples) {
    const { condition } = sample
    const { counts, counting } = await load(sample, ['events', 'pileup'])
    for (const signal of signalsToSum(condition, signals)) {
      const observations = observeSample(sample, counts, signal, options.reactivity)
      if (signal === signals[0]) refuseEmpty(sample, observations)
      addObservations(totals, condition, signal, observations)
    }
    addDetails(totals, condition, counts, signals)
    if (condition === variantSource) alleles = addAlleles(alleles, (counts.events ?? counts.pileup)!)
    if (condition === 'treated') treatedRegions.push(counting?.regions ?? [])
    if (sample.count) countingFacts = addCountingFacts(countingFacts, counts)
    // Counts that record their options, but no UMI, had every copy counted.
    const recorded = counting && { umi: null, ...counting }
    settings.push({ ...recorded, ...(hasMutations && { tally: counts.events ? 'events' : 'pileup' }) })
  }
  const checks = [
    ...countedAlikeChecks(samples, settings, context.warn),
    ...(await sameFileChecks(context, samples, totals.observations[signals[0]!])),
  ]
  const counted = treatedRegions.every((regions) => regions.length > 0)
    ? new Set(treatedRegions.flat().map(({ reference }) => reference))
    : null
  return { totals, checks, variants: findVariants(alleles!, variantSource), countingFacts, counted }
}

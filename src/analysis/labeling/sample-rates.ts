import type { LabelingRates, SampleLabeling } from '../../core/conversions.js'
import { InputError } from '../../core/errors.js'
import { quote } from '../../core/wording.js'
import { estimateRates, overallRate, type RatePriors, type SampleRates, totalOf } from './rates.js'
import type { TypeCounts } from './reads.js'
import { type BySample, isLabeled, lookUpSamples, numbersOfSamples, type PerSample } from './samples.js'

export interface PooledSample extends SampleLabeling {
  name: string
  /** All its reads, for each type. */
  pooled: TypeCounts[]
}

/** What is known of the samples' rates before any fit. A table has an entry for each type. */
export type KnownRates =
  | { kind: 'given'; tables: BySample<LabelingRates>[] }
  | { kind: 'givenUnlabeledRate'; pold: PerSample }
  | { kind: 'unlabeledSamples' }
  | { kind: 'fitted' }

function insufficient(message: string, sample: string): InputError {
  return new InputError('INSUFFICIENT_DATA', { message, details: { sample } })
}

function poldFromControls(
  sample: PooledSample,
  all: readonly PooledSample[],
  type: number,
  typeName: string,
): number {
  const controls = all.filter((other) => !isLabeled(other) && other.group === sample.group)
  const rate = overallRate(controls.map(({ pooled }) => pooled[type]!))
  if (rate > 0 && rate < 0.5) return rate
  const problem =
    controls.length === 0
      ? 'has no unlabelled sample to take pold from'
      : `has unlabelled samples whose ${typeName} rate, ${rate || 0}, cannot be pold`
  throw insufficient(
    `${quote(sample.name)} ${problem}. Add one with time 0, or leave out "unlabeledRateFromControls".`,
    sample.name,
  )
}

/** The rates of one type that the request gives for each of the named samples. Throws if it leaves one out. */
export function givenRates(
  known: KnownRates,
  names: readonly string[],
  type: number,
  typeName: string,
): Partial<LabelingRates>[] {
  if (known.kind === 'given') return lookUpSamples(known.tables[type]!, names, `${typeName} rates`)
  if (known.kind === 'givenUnlabeledRate')
    return numbersOfSamples(known.pold, names, 'unlabeledRate').map((pold) => ({ pold }))
  return names.map(() => ({}))
}

/** The rates of each labelled sample, for each type. */
export function ratesOfSamples(
  samples: readonly PooledSample[],
  types: readonly string[],
  known: KnownRates,
  priors: RatePriors,
): Map<PooledSample, SampleRates[]> {
  const labeled = samples.filter(isLabeled)
  const names = labeled.map(({ name }) => name)
  const fixed = types.map((typeName, type) =>
    known.kind === 'unlabeledSamples'
      ? labeled.map((sample) => ({ pold: poldFromControls(sample, samples, type, typeName) }))
      : givenRates(known, names, type, typeName),
  )
  const ratesOf = ({ name, pooled }: PooledSample, index: number): SampleRates[] =>
    pooled.map((counts, type) => {
      if (totalOf([counts], 'bases') > 0) return estimateRates(counts, priors, fixed[type]![index])
      throw insufficient(
        `No read of ${quote(name)} has a ${types[type]![0]} to convert. Check the input, or leave the sample out.`,
        name,
      )
    })
  return new Map(labeled.map((sample, index) => [sample, ratesOf(sample, index)]))
}

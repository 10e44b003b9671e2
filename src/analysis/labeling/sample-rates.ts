import { estimateRates, overallRate, type SampleRates, totalOf } from './rates.js'
import type { ConversionTable, Rates, TypeCounts } from './reads.js'
import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { quote } from '../../core/wording.js'
import type { FractionsOptions } from '../../options/fractions/resolve.js'
import {
  isLabeled,
  lookUpAll,
  readRatesTable,
  type SampleFacts,
  valuesBySample,
} from '../../formats/labeling/sample-tables.js'

export interface Sample extends SampleFacts {
  name: string
  /** All its reads, for each type. */
  pooled: TypeCounts[]
}

function insufficient(message: string, sample: string): InputError {
  return new InputError('INSUFFICIENT_DATA', { message, details: { sample } })
}

function poldFromControls(sample: Sample, all: readonly Sample[], type: number, typeName: string): number {
  const controls = all.filter((other) => !isLabeled(other) && other.group === sample.group)
  const rate = overallRate(controls.map(({ pooled }) => pooled[type]!))
  if (rate > 0 && rate < 0.5) return rate
  const problem =
    controls.length === 0
      ? 'has no unlabelled sample to take pold from'
      : `has unlabelled samples whose ${typeName} rate, ${rate || 0}, cannot be pold`
  throw insufficient(
    `${quote(sample.name)} ${problem}. Add one with time 0, or leave out "poldFromNolabel".`,
    sample.name,
  )
}

/** For each type, what is known of each labelled sample's rates before any fit. */
async function knownRates(
  samples: readonly Sample[],
  types: readonly string[],
  file: NamedFile | null,
  { pold, poldFromNolabel }: FractionsOptions,
): Promise<Partial<Rates>[][]> {
  const labeled = samples.filter(isLabeled)
  const names = labeled.map(({ name }) => name)
  const given = file && (await readRatesTable(file, types))
  return types.map((name, type) => {
    if (given) return lookUpAll(given[type]!, names, quote(file.name), `${name} rates`)
    if (pold !== null) return valuesBySample(pold, names, 'pold').map((rate) => ({ pold: rate }))
    return labeled.map((sample) =>
      poldFromNolabel ? { pold: poldFromControls(sample, samples, type, name) } : {},
    )
  })
}

/** The rates of each labelled sample, for each type. */
export async function ratesOfSamples(
  samples: readonly Sample[],
  { types }: ConversionTable,
  file: NamedFile | null,
  options: FractionsOptions,
): Promise<Map<Sample, SampleRates[]>> {
  const known = await knownRates(samples, types, file, options)
  const priors = {
    pnew: { mean: options.pnewPriorMean, sd: options.pnewPriorSd },
    pold: { mean: options.poldPriorMean, sd: options.poldPriorSd },
  }
  const ratesOf = ({ name, pooled }: Sample, index: number): SampleRates[] =>
    pooled.map((counts, type) => {
      if (totalOf([counts], 'bases') > 0) return estimateRates(counts, priors, known[type]![index])
      throw insufficient(
        `No read of ${quote(name)} has a ${types[type]![0]} to convert. Check the input, or leave the sample out.`,
        name,
      )
    })
  return new Map(samples.filter(isLabeled).map((sample, index) => [sample, ratesOf(sample, index)]))
}

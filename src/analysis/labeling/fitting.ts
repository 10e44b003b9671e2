import { HIERARCHY_READS, pnewSpreadOf } from './estimates.js'
import { type Feature, listFeatures, rowFinder } from './features.js'
import type { SampleRates } from './rates.js'
import {
  type ConversionTable,
  type CountModel,
  countsOfRows,
  poolBySample,
  type TypeCounts,
} from './reads.js'
import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { sum } from '../../stats/moments.js'
import type { FractionsOptions } from '../../options/fractions/resolve.js'
import { ratesOfSamples, type Sample } from './sample-rates.js'
import { factsOfSamples, isLabeled } from '../../formats/labeling/sample-tables.js'

export interface SideTables {
  samples: NamedFile | null
  rates: NamedFile | null
}

export interface PreparedSample extends Sample {
  /** For each type. Null if the sample had no label. */
  rates: SampleRates[] | null
  features: Feature[]
}

/** Everything that the features' fits share. */
export interface Fitting {
  table: ConversionTable
  samples: PreparedSample[]
  model: CountModel
  rowsOf: (feature: Feature) => number[]
}

function refuseIf(isSo: boolean, message: string): void {
  if (isSo) throw new InputError('INSUFFICIENT_DATA', { message })
}

/** Lists each sample's features, and fits its rates. */
export async function prepareFitting(
  table: ConversionTable,
  files: SideTables,
  options: FractionsOptions,
): Promise<Fitting> {
  const features = table.samples.map((): Feature[] => [])
  for (const feature of listFeatures(table, options)) features[feature.sample]!.push(feature)
  refuseIf(
    features.every(({ length }) => length === 0),
    `No read is assigned to a feature in ${table.featureColumns.join(', ')}. Check the input and "features".`,
  )
  const facts = await factsOfSamples(files.samples, table.samples, table.types, options)
  refuseIf(!facts.some(isLabeled), 'Every sample has a label time of 0. Give the labelled ones their time.')
  const samples = poolBySample(table).map((pooled, i) => ({ name: table.samples[i]!, pooled, ...facts[i]! }))
  const rates = await ratesOfSamples(samples, table, files.rates, options)
  return {
    table,
    samples: samples.map((sample, i) => ({
      ...sample,
      rates: rates.get(sample) ?? null,
      features: features[i]!,
    })),
    model: options.model,
    rowsOf: rowFinder(table),
  }
}

/** The least over the samples that can tell. */
export function findPnewSpread({ table, samples, model, rowsOf }: Fitting): number | null {
  function* deepOnes(features: Feature[]): Generator<TypeCounts> {
    for (const feature of features) {
      const counts = countsOfRows(table, rowsOf(feature), model)[0]!
      if (sum(counts.reads) > HIERARCHY_READS) yield counts
    }
  }
  const spreads = samples.flatMap(
    ({ rates, features }) => (rates && pnewSpreadOf(deepOnes(features), rates[0]!, model)) ?? [],
  )
  return spreads.length > 0 ? Math.min(...spreads) : null
}

// Opens the tables of a fractions job, for its checks and its tasks.
import type { KnownRates } from '../../analysis/labeling/sample-rates.js'
import { labelingsFromTimes, lookUpSamples } from '../../analysis/labeling/samples.js'
import type { SampleLabeling } from '../../core/conversions.js'
import type { NamedFile } from '../../core/files.js'
import type { FileOpener, JobFile } from '../../engine/task.js'
import { type CbLayout, openCbTable } from '../../formats/labeling/cb-table.js'
import { readRatesTable, readSampleTable } from '../../formats/labeling/sample-tables.js'
import { checkAgainstTypes } from '../../options/fractions/checks.js'
import type { EstimationOptions } from '../../options/fractions/schema.js'

/** What a request says about the estimation, whatever the source of its cB table. */
export interface Estimation {
  options: EstimationOptions
  sampleTable: JobFile | null
  rates: JobFile | null
}

export async function openCounts(file: NamedFile, options: EstimationOptions): Promise<CbLayout> {
  const layout = await openCbTable(file, options)
  checkAgainstTypes(options, layout.types)
  return layout
}

export async function loadLabelings(
  context: FileOpener,
  { sampleTable, options }: Estimation,
  samples: readonly string[],
  types: readonly string[],
): Promise<SampleLabeling[]> {
  if (!sampleTable) return labelingsFromTimes(options.labelTime, samples, types)
  const values = await readSampleTable(await context.open(sampleTable), types, options.groupingFactors)
  return lookUpSamples({ source: sampleTable.name, values }, samples, 'label time')
}

export async function loadKnownRates(
  context: FileOpener,
  { rates, options }: Estimation,
  types: readonly string[],
): Promise<KnownRates> {
  if (rates) {
    const tables = await readRatesTable(await context.open(rates), types)
    return { kind: 'given', tables: tables.map((values) => ({ source: rates.name, values })) }
  }
  if (options.unlabeledRate !== null) return { kind: 'givenUnlabeledRate', pold: options.unlabeledRate }
  return { kind: options.unlabeledRateFromControls ? 'unlabeledSamples' : 'fitted' }
}

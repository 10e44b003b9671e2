import { fitColumns, fitSample, type Fitting, prepareFitting } from '../../analysis/labeling/fitting.js'
import { previewSample, type SamplePreview, summarizeFitting } from '../../analysis/labeling/results.js'
import type { KnownRates } from '../../analysis/labeling/sample-rates.js'
import { labelingsFromTimes, lookUpSamples } from '../../analysis/labeling/samples.js'
import { hierarchyWarnings, sampleWarnings } from '../../analysis/labeling/warnings.js'
import type { SampleLabeling } from '../../core/conversions.js'
import type { NamedFile } from '../../core/files.js'
import type { StepContext } from '../../engine/definition.js'
import { type CbLayout, openCbTable, readCbTable } from '../../formats/labeling/cb-table.js'
import {
  type FractionRows,
  writeFractionsTable,
  writeRatesTable,
} from '../../formats/labeling/result-tables.js'
import { readRatesTable, readSampleTable } from '../../formats/labeling/sample-tables.js'
import { checkAgainstTypes, type FractionsOptions } from '../../options/fractions/resolve.js'
import { designRows, resolvePopulations } from '../../options/labeling-design.js'

const MOST_SAMPLES_PREVIEWED = 12

export interface SideTables {
  samples: NamedFile | null
  rates: NamedFile | null
}

export async function openCounts(file: NamedFile, options: FractionsOptions): Promise<CbLayout> {
  const layout = await openCbTable(file, options)
  checkAgainstTypes(options, layout.types)
  return layout
}

export async function loadLabelings(
  file: NamedFile | null,
  samples: readonly string[],
  types: readonly string[],
  { labelTime, groupingFactors }: FractionsOptions,
): Promise<SampleLabeling[]> {
  if (!file) return labelingsFromTimes(labelTime, samples, types)
  const values = await readSampleTable(file, types, groupingFactors)
  return lookUpSamples({ source: file.name, values }, samples, 'label time')
}

async function loadKnownRates(
  file: NamedFile | null,
  types: readonly string[],
  options: FractionsOptions,
): Promise<KnownRates> {
  if (file) {
    const tables = await readRatesTable(file, types)
    return { kind: 'given', tables: tables.map((values) => ({ source: file.name, values })) }
  }
  if (options.pold !== null) return { kind: 'givenUnlabeledRate', pold: options.pold }
  return { kind: options.poldFromNolabel ? 'unlabeledSamples' : 'fitted' }
}

/** Fits and writes one sample at a time, and returns the first labelled ones for the report. */
function fitAndWrite(context: StepContext, fitting: Fitting): SamplePreview[] {
  const { table, samples } = fitting
  const previews: SamplePreview[] = []
  function* fits(): Generator<FractionRows> {
    for (const [index, sample] of samples.entries()) {
      const fit = fitSample(fitting, sample)
      yield { sample: sample.name, features: sample.features, columns: fit.columns }
      context.onProgress({ fraction: 0.5 + (0.5 * (index + 1)) / samples.length })
      for (const warning of sampleWarnings(sample, fit, table.types)) context.warn(warning)
      const preview = previews.length < MOST_SAMPLES_PREVIEWED && previewSample(sample, fit)
      if (preview) previews.push(preview)
    }
  }
  writeFractionsTable(
    context.artifactPath('fractions.csv'),
    table.featureColumns,
    fitColumns(fitting),
    fits(),
  )
  return previews
}

export async function estimateFractions(
  context: StepContext,
  cB: NamedFile,
  files: SideTables,
  options: FractionsOptions,
): Promise<Record<string, unknown>> {
  const layout = await openCounts(cB, options)
  const table = await readCbTable(layout, {
    onProgress: (share) => context.onProgress({ fraction: share / 2 }),
  })
  const { types } = table
  const populations = resolvePopulations(options.fractionDesign ?? undefined, types)
  const fitting = prepareFitting(table, {
    labelings: await loadLabelings(files.samples, table.samples, types, options),
    knownRates: await loadKnownRates(files.rates, types, options),
    priors: {
      pnew: { mean: options.pnewPriorMean, sd: options.pnewPriorSd },
      pold: { mean: options.poldPriorMean, sd: options.poldPriorSd },
    },
    populations,
    model: options.model,
    hierarchical: options.hierarchical,
    dropUnassigned: options.dropUnassigned,
    splitFeatures: layout.splitFeatures,
  })
  for (const warning of hierarchyWarnings(fitting)) context.warn(warning)
  const result = summarizeFitting(fitting, fitAndWrite(context, fitting))
  writeRatesTable(context.artifactPath('rates.csv'), result.rates)
  await context.save('result', result)

  const found = {
    populations: types,
    fractionDesign: designRows(types, populations),
    features: table.featureColumns,
  }
  return {
    options: { ...(await context.summary()).options, ...found },
    populations: result.populations,
    rates: result.rates,
    ...(options.hierarchical && { pnewSpread: result.pnewSpread }),
  }
}

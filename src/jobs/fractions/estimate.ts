import { controlChecks, highestBackgrounds, sampleChecks } from '../../analysis/labeling/checks.js'
import { fitColumns, fitSample, type Fitting, prepareFitting } from '../../analysis/labeling/fitting.js'
import {
  type FractionsResult,
  previewSample,
  type SamplePreview,
  summarizeFitting,
} from '../../analysis/labeling/results.js'
import { hierarchyWarnings, sampleWarnings } from '../../analysis/labeling/warnings.js'
import { worstOfSamples } from '../../core/sample-checks.js'
import {
  isJobFile,
  type JobFile,
  type TaskContext,
  type TaskOutputs,
  type TaskRef,
} from '../../engine/task.js'
import { readCbTable } from '../../formats/labeling/cb-table.js'
import {
  type FractionRows,
  writeFractionsTable,
  writeRatesTable,
} from '../../formats/labeling/result-tables.js'
import { withReleasedNames } from '../../options/aliases.js'
import { ratePriors } from '../../options/fractions/checks.js'
import { RELEASED_NAMES } from '../../options/fractions/schema.js'
import { designRows, resolvePopulations } from '../../options/labeling-design.js'
import { type Estimation, loadKnownRates, loadLabelings, openCounts } from './inputs.js'
import type { FractionsSummary } from './summary.js'
import { CB_ARTIFACT } from './tabulate.js'

const MOST_SAMPLES_PREVIEWED = 12

/** Fits, checks and writes one sample at a time, and returns previews of the first labelled ones. */
function fitAndWrite(context: TaskOutputs, fitting: Fitting, mostPreviews: number): SamplePreview[] {
  const { table, samples } = fitting
  const previews: SamplePreview[] = []
  const backgrounds = highestBackgrounds(fitting)
  const checks = controlChecks(fitting)
  function* fits(): Generator<FractionRows> {
    for (const [index, sample] of samples.entries()) {
      const fit = fitSample(fitting, sample)
      yield { sample: sample.name, features: sample.features, columns: fit.columns }
      context.onProgress({ fraction: 0.5 + (0.5 * (index + 1)) / samples.length })
      for (const warning of sampleWarnings(sample, fit, table.types)) context.warn(warning)
      checks.push(...sampleChecks(fitting, sample, fit, backgrounds))
      const preview = previews.length < mostPreviews && previewSample(sample, fit)
      if (preview) previews.push(preview)
    }
  }
  writeFractionsTable(
    context.artifactPath('fractions.csv'),
    table.featureColumns,
    fitColumns(fitting),
    fits(),
  )
  context.addChecks(worstOfSamples(checks))
  return previews
}

export async function estimateFractions(
  { counts, estimation }: { counts: JobFile | TaskRef; estimation: Estimation },
  context: TaskContext<FractionsSummary>,
): Promise<FractionsResult> {
  const { options } = estimation
  const file = isJobFile(counts)
    ? await context.open(counts)
    : await context.openArtifact(counts, CB_ARTIFACT)
  const layout = await openCounts(file, options)
  const table = await readCbTable(layout, {
    onProgress: (share) => context.onProgress({ fraction: share / 2 }),
  })
  const { types, featureColumns } = table
  const populations = resolvePopulations(options.fractionDesign, types)
  const fitting = prepareFitting(table, {
    labelings: await loadLabelings(context, estimation, table.samples, types),
    knownRates: await loadKnownRates(context, estimation, types),
    priors: ratePriors(options),
    populations,
    model: options.countModel,
    hierarchical: options.hierarchical,
    dropUnassigned: options.dropUnassigned,
    splitFeatures: layout.splitFeatures,
  })
  for (const warning of hierarchyWarnings(fitting)) context.warn(warning)
  const previews = fitAndWrite(context, fitting, options.figures ? MOST_SAMPLES_PREVIEWED : 0)
  const result = summarizeFitting(fitting, previews)
  writeRatesTable(context.artifactPath('rates.csv'), result.rates)

  // The summary lists what the table decided, in the form in which a request would give it.
  const found = { populations: types, fractionDesign: designRows(types, populations), featureColumns }
  context.addToSummary({
    options: { ...(await context.summary()).options, ...withReleasedNames(found, RELEASED_NAMES) },
    populations: result.populations,
    rates: result.rates,
    ...(options.hierarchical && { pnewSpread: result.pnewSpread }),
  })
  return result
}

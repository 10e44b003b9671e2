import { populationName } from '../../analysis/labeling/design.js'
import {
  estimateFeature,
  type Estimator,
  HIERARCHY_READS,
  oneLabelEstimator,
  severalLabelsEstimator,
} from '../../analysis/labeling/estimates.js'
import { mutationSpectrum, overallRate } from '../../analysis/labeling/rates.js'
import { countsOfRows } from '../../analysis/labeling/reads.js'
import type { NamedFile } from '../../core/files.js'
import { type TableWriter, writeTable } from '../../formats/table/writer.js'
import { sum } from '../../stats/moments.js'
import type { StepContext } from '../../engine/definition.js'
import { designRows, resolvePopulations } from '../../options/labeling-design.js'
import { openCbTable, readCbTable } from '../../formats/labeling/cb-table.js'
import { doubtsAboutPoisson, doubtsAboutRates } from '../../analysis/labeling/warnings.js'
import {
  findPnewSpread,
  type Fitting,
  type PreparedSample,
  prepareFitting,
  type SideTables,
} from '../../analysis/labeling/fitting.js'
import type { FractionsOptions } from '../../options/fractions/resolve.js'
import { type FittedSample, SAVED_SAMPLES, type TypeSummary } from '../../analysis/labeling/results.js'

/** The report draws this many samples, and this many mutations per read. */
const MOST_SAMPLES_DRAWN = 12
const MOST_MUTATIONS_DRAWN = 12

/** A column for each of the estimator's, and `n`. */
function fitFeatures(
  { features, rates, times }: PreparedSample,
  { table, rowsOf, model }: Fitting,
  estimator: Estimator,
): { columns: FittedSample['columns']; biased: number } {
  const names = [...estimator.columns, 'n']
  const columns = names.map(() => new Float64Array(features.length))
  let biased = 0
  features.forEach((feature, at) => {
    const rows = rowsOf(feature)
    const { row, isBiased } = rates
      ? estimateFeature(estimator, (law) => countsOfRows(table, rows, law), { rates, times }, model)
      : { row: estimator.unlabeled, isBiased: false }
    const reads = rows.reduce((total, one) => total + table.rows.weights[one]!, 0)
    for (const [i, value] of [...row, reads].entries()) columns[i]![at] = value
    biased += Number(isBiased)
  })
  return { columns: Object.fromEntries(names.map((name, i) => [name, columns[i]!])), biased }
}

function writeFeatures(csv: TableWriter, { name, features }: PreparedSample, columns: Float64Array[]): void {
  features.forEach(({ names }, row) => {
    for (const text of [name, ...names]) csv.text(text)
    for (const column of columns) {
      if (column[row] === -Infinity) csv.verbatim('-Inf')
      else csv.number(column[row]!)
    }
    csv.endRow()
  })
}

/** Writes `fractions.csv`, and returns the estimates of the first labelled samples for the report. */
function fitSamples(context: StepContext, fitting: Fitting, estimator: Estimator): FittedSample[] {
  const { table, samples } = fitting
  const header = ['sample', ...table.featureColumns, ...estimator.columns, 'n']
  const drawn: FittedSample[] = []
  writeTable(context.artifactPath('fractions.csv'), header, (csv) => {
    for (const [index, sample] of samples.entries()) {
      const { name, rates, pooled } = sample
      const { columns, biased } = fitFeatures(sample, fitting, estimator)
      writeFeatures(csv, sample, Object.values(columns))
      context.onProgress({ fraction: 0.5 + (0.5 * (index + 1)) / samples.length })
      const doubts = [...doubtsAboutRates(sample, table.types), ...doubtsAboutPoisson(sample, biased)]
      for (const doubt of doubts) context.warn(doubt)
      if (!rates || drawn.length === MOST_SAMPLES_DRAWN) continue
      drawn.push({
        name,
        columns,
        spectra: rates.map((fit, type) => mutationSpectrum(pooled[type]!, fit, MOST_MUTATIONS_DRAWN)),
      })
    }
  })
  return drawn
}

function summarizeRates({ table, samples }: Fitting): TypeSummary[] {
  return samples.flatMap(({ name, times, pooled, features, rates }) =>
    table.types.map((type, i) => ({
      sample: name,
      type,
      labelTime: Number.isNaN(times[i]) ? null : times[i]!,
      reads: sum(pooled[i]!.reads),
      features: features.length,
      overallRate: overallRate([pooled[i]!]),
      pold: rates?.[i]!.pold ?? null,
      pnew: rates?.[i]!.pnew ?? null,
      fraction: rates?.[i]!.fraction ?? null,
    })),
  )
}

/** With every digit, so that giving the file to another job gives the same fractions. */
function writeRates(path: string, rates: TypeSummary[]): void {
  writeTable(path, ['sample', 'type', 'pold', 'pnew', 'fraction', 'n'], (csv) => {
    for (const { sample, type, pold, pnew, fraction, reads } of rates) {
      if (pold === null) continue
      csv.text(sample).text(type)
      for (const value of [pold, pnew!, fraction!, reads]) csv.number(value, Infinity)
      csv.endRow()
    }
  })
}

export async function estimateFractions(
  context: StepContext,
  cB: NamedFile,
  files: SideTables,
  options: FractionsOptions,
): Promise<Record<string, unknown>> {
  const layout = await openCbTable(cB, options)
  const table = await readCbTable(layout, {
    onProgress: (share) => context.onProgress({ fraction: share / 2 }),
  })
  const splitFeatures = layout.split.map((column) => layout.table.header[column]!)
  const fitting = await prepareFitting(table, files, { ...options, splitFeatures })
  const pnewSpread = options.hierarchical ? findPnewSpread(fitting) : null
  if (options.hierarchical && pnewSpread === null) {
    context.warn({
      code: 'HIERARCHY_UNAVAILABLE',
      message: `No sample has two usable features with over ${HIERARCHY_READS} reads, so every feature has its sample's pnew.`,
    })
  }

  const { types, featureColumns } = table
  const populations = resolvePopulations(options.fractionDesign ?? undefined, types)
  // Without reads that have every label, the labels were fed to separate cultures, and a share is no turnover.
  const withDecay =
    (files.samples !== null || options.labelTime !== null) && populations.some((one) => !one.includes(false))
  const estimator =
    types.length === 1
      ? oneLabelEstimator(types[0]!, { withDecay, pnewSpread })
      : severalLabelsEstimator(types, populations, { withDecay })
  await context.save(SAVED_SAMPLES, fitSamples(context, fitting, estimator))
  const rates = summarizeRates(fitting)
  writeRates(context.artifactPath('rates.csv'), rates)

  const found = {
    populations: types,
    fractionDesign: designRows(types, populations),
    features: featureColumns,
  }
  return {
    options: { ...(await context.summary()).options, ...found },
    populations: populations.map((population) => populationName(types, population)),
    rates,
    ...(options.hierarchical && { pnewSpread }),
  }
}

import {
  corners,
  meanCurve,
  type MeanResult,
  MEASURES,
  standardError,
} from './cutoffs.js'
import { curveOf } from './models/training.js'
import { TableWriter, writeTable } from '../../formats/table/writer.js'
import { mean } from '../../stats/moments.js'
import { precisionRecallArea, rocArea, type RocCurve } from '../../stats/roc.js'
import type { StepContext } from '../../engine/definition.js'
import { CUTOFF_COLUMNS, writeCutoffs } from '../../formats/modifications/cutoff-tables.js'
import { aggregateName } from '../../core/scores.js'
import type { Analysis } from '../../jobs/detect/scope.js'
import type { ColumnStore } from '../../formats/scores/column-store.js'
import type { SiteOptions } from '../../options/detect/resolve.js'
import { chooseColumns } from './comparison.js'

export interface SampleEvaluation {
  sample: string
  column: string
  positives: number
  negatives: number
  auc: number
  averagePrecision: number
}

/** One column against the sites. */
export interface ColumnEvaluation {
  column: string
  samples: SampleEvaluation[]
  /** Follows `samples`; only the corners. */
  curves: RocCurve[]
  /** Null with one sample. */
  mean: MeanResult[] | null
}

export function meanEvaluation({ column, samples }: ColumnEvaluation): Record<string, unknown> {
  const [areas, precisions] = [
    samples.map(({ auc }) => auc),
    samples.map(({ averagePrecision }) => averagePrecision),
  ]
  return {
    column,
    auc: mean(areas),
    aucStandardError: standardError(areas),
    averagePrecision: mean(precisions),
    averagePrecisionStandardError: standardError(precisions),
  }
}

function writeMeans(path: string, evaluations: ColumnEvaluation[]): void {
  writeTable(
    path,
    ['column', 'cutoff', ...MEASURES.flatMap((measure) => [measure, `${measure}_se`])],
    (table) => {
      for (const { column, mean: points } of evaluations) {
        for (const point of points!) {
          table.text(column).number(point.cutoff, Infinity)
          for (const measure of MEASURES)
            table.number(point.mean[measure]).number(point.standardError[measure])
          table.endRow()
        }
      }
    },
  )
}

/** The sites are positive, and every other position that has a score and passes the limits is negative. */
export function evaluateSites(
  context: StepContext,
  { sites, detector, study, transcripts }: Analysis,
  { columns: given, bases, minCoverage }: SiteOptions['evaluation'],
  store: ColumnStore,
): ColumnEvaluation[] {
  const named = given ?? (detector ? [detector.mainScore] : [])
  const columns = chooseColumns('evaluation.columns', named, detector?.scores ?? store.columns, store)
  if (columns.length === 0) return []
  const labels = new Uint8Array(store.length)
  for (const { transcript, index } of sites) labels[store.offsets.get(transcript)! + index] = 1
  const letters = bases === null ? '' : transcripts.map((transcript) => study.sequenceOf(transcript)).join('')
  const curveFor = (column: string, sample: number): RocCurve => {
    const coverage = minCoverage > 0 ? store.read(aggregateName('treated', 'coverage', 'mean'), sample) : null
    const isJudged = (cell: number): boolean =>
      (bases?.includes(letters[cell]!) ?? true) && (!coverage || coverage[cell]! >= minCoverage)
    return curveOf(store.read(column, sample), labels, isJudged)
  }

  const table = new TableWriter(context.artifactPath('roc.csv'), ['sample', 'column', ...CUTOFF_COLUMNS])
  const evaluate = (column: string): ColumnEvaluation => {
    const curves = store.samples.map((_, sample) => curveFor(column, sample))
    const samples = curves.map((curve, number): SampleEvaluation => {
      const [sample, { positives, negatives }] = [store.samples[number]!, curve]
      writeCutoffs(table, curve, [sample, column])
      return {
        sample,
        column,
        positives,
        negatives,
        auc: rocArea(curve),
        averagePrecision: precisionRecallArea(curve),
      }
    })
    return {
      column,
      samples,
      curves: curves.map(corners),
      mean: curves.length > 1 ? meanCurve(curves) : null,
    }
  }
  try {
    const evaluations = columns.map(evaluate)
    if (store.samples.length > 1) writeMeans(context.artifactPath('roc-mean.csv'), evaluations)
    if (evaluations.some(({ samples }) => samples.some(({ auc }) => Number.isNaN(auc)))) {
      const message =
        'In some samples no site, or nothing but sites, has a score and passes the limits of `evaluation`, so they have no curve.'
      context.warn({ code: 'EVALUATION_EMPTY', message })
    }
    return evaluations
  } finally {
    table.close()
  }
}

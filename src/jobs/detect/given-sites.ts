// Compares the samples at the given sites, and judges their scores against them.
import { compareSites, type SiteComparison } from '../../analysis/modifications/comparison.js'
import { type ColumnEvaluation, evaluateColumns } from '../../analysis/modifications/evaluation.js'
import { checkNames } from '../../core/known-names.js'
import type { ScoreColumns } from '../../core/scores.js'
import type { TaskOutputs } from '../../engine/task.js'
import { CUTOFF_COLUMNS, writeCutoffs, writeMeanCutoffs } from '../../formats/modifications/cutoff-tables.js'
import { writeComparisonTable } from '../../formats/modifications/site-tables.js'
import { writeTable } from '../../formats/table/writer.js'
import type { SiteOptions } from '../../options/detect/check.js'
import type { DetectionScope } from './scope.js'

/** `all` stands for the detector's scores or, without a detector, for every column. */
function chooseColumns(
  field: string,
  given: string[],
  { detector }: DetectionScope,
  scores: ScoreColumns,
): string[] {
  const all = detector?.scores ?? scores.columns
  const columns = [...new Set(given.flatMap((name) => (name === 'all' ? all : [name])))]
  checkNames(field, columns, scores.columns, 'columns')
  return columns
}

export function writeComparison(
  context: TaskOutputs,
  scope: DetectionScope,
  { columns: given, normalize, alias }: SiteOptions['comparison'],
  scores: ScoreColumns,
): SiteComparison[] {
  const { sites, detector, counted } = scope
  const columns = chooseColumns(
    'comparison.columns',
    given ?? [detector?.mainScore ?? scores.columns[0]!],
    scope,
    scores,
  )
  if (typeof normalize === 'string')
    checkNames('comparison.normalize', [normalize], scores.samples, 'samples')
  checkNames('comparison.alias', Object.keys(alias), [...counted.catalogue.byName.keys()], 'transcripts')
  const aliases = new Map(Object.entries(alias))
  const comparisons = columns.map((column) => compareSites(scores, column, sites, normalize, aliases))
  writeComparisonTable(context.artifactPath('comparison.csv'), comparisons, sites, scores.samples, aliases)
  return comparisons
}

export function writeEvaluation(
  context: TaskOutputs,
  scope: DetectionScope,
  { columns: given, bases, minDepth }: SiteOptions['evaluation'],
  scores: ScoreColumns,
): ColumnEvaluation[] {
  const { sites, detector, counted } = scope
  const columns = chooseColumns(
    'evaluation.columns',
    given ?? (detector ? [detector.mainScore] : []),
    scope,
    scores,
  )
  let evaluations: ColumnEvaluation[] = []
  if (columns.length === 0) return evaluations
  writeTable(context.artifactPath('roc.csv'), ['sample', 'column', ...CUTOFF_COLUMNS], (table) => {
    evaluations = evaluateColumns(
      scores,
      columns,
      counted,
      sites,
      { bases, minDepth },
      (sample, column, results) => writeCutoffs(table, results, [sample, column]),
    )
  })
  if (scores.samples.length > 1) writeMeanCutoffs(context.artifactPath('roc-mean.csv'), evaluations)
  if (evaluations.some(({ samples }) => samples.some(({ auc }) => Number.isNaN(auc)))) {
    const message =
      'In some samples no site, or nothing but sites, has a score and passes the limits of `evaluation`, so they have no curve.'
    context.warn({ code: 'EVALUATION_EMPTY', message })
  }
  return evaluations
}

// Judges scores against given sites. The sites are positive, and every other position with a score is negative.
import type { CutoffResult, MeanResult } from '../../core/cutoffs.js'
import { aggregateName, type ScoreColumns } from '../../core/scores.js'
import type { ModificationSite } from '../../core/sites.js'
import { mean } from '../../stats/moments.js'
import type { RocCurve } from '../../stats/roc.js'
import {
  corners,
  curveOf,
  cutoffCurve,
  type CutoffCurve,
  meanCurve,
  type Performance,
  performanceOf,
  resultsOf,
  standardError,
} from './cutoffs.js'
import type { CountedSamples } from './samples.js'

/** Which positions are judged. */
export interface EvaluationLimits {
  /** RNA letters. Null is all. */
  bases: string | null
  /** The least mean treated coverage. */
  minDepth: number
}

export interface SamplePerformance extends Performance {
  sample: string
  column: string
}

export interface ColumnEvaluation {
  column: string
  samples: SamplePerformance[]
  /** The corners of each sample's curve. */
  curves: CutoffCurve[]
  /** Null with one sample. */
  mean: MeanResult[] | null
}

export interface MeanPerformance {
  column: string
  auc: number
  aucStandardError: number
  averagePrecision: number
  averagePrecisionStandardError: number
}

/** A 1 for each cell whose letter is among `bases` and which is not masked. */
function eligibleCells(scores: ScoreColumns, counted: CountedSamples, bases: string | null): Uint8Array {
  const eligible = new Uint8Array(scores.length)
  for (const transcript of scores.transcripts) {
    const first = scores.cellOf(transcript, 0)
    const sequence = counted.sequenceOf(transcript)
    const masked = counted.maskOf(transcript)
    for (let i = 0; i < transcript.length; i++) {
      eligible[first + i] = Number(!masked[i] && (bases === null || bases.includes(sequence[i]!)))
    }
  }
  return eligible
}

/** The whole curves are too large to keep, so `onCurve` gets each as it is made. */
export function evaluateColumns(
  scores: ScoreColumns,
  columns: readonly string[],
  counted: CountedSamples,
  sites: readonly ModificationSite[],
  { bases, minDepth }: EvaluationLimits,
  onCurve: (sample: string, column: string, results: Iterable<CutoffResult>) => void,
): ColumnEvaluation[] {
  const labels = new Uint8Array(scores.length)
  for (const { transcript, index } of sites) labels[scores.cellOf(transcript, index)] = 1
  const eligible = eligibleCells(scores, counted, bases)
  const curveFor = (column: string, sample: number): RocCurve => {
    const coverage = minDepth > 0 ? scores.read(aggregateName('treated', 'coverage', 'mean'), sample) : null
    const isJudged = (cell: number): boolean =>
      eligible[cell] === 1 && (!coverage || coverage[cell]! >= minDepth)
    return curveOf(scores.read(column, sample), labels, isJudged)
  }
  return columns.map((column) => {
    const curves = scores.samples.map((_, sample) => curveFor(column, sample))
    scores.samples.forEach((sample, i) => onCurve(sample, column, resultsOf(curves[i]!)))
    return {
      column,
      samples: scores.samples.map((sample, i) => ({ sample, column, ...performanceOf(curves[i]!) })),
      curves: curves.map((curve) => cutoffCurve(corners(curve))),
      mean: curves.length > 1 ? meanCurve(curves) : null,
    }
  })
}

export function meanPerformance({ column, samples }: ColumnEvaluation): MeanPerformance {
  const areas = samples.map(({ auc }) => auc)
  const precisions = samples.map(({ averagePrecision }) => averagePrecision)
  return {
    column,
    auc: mean(areas),
    aucStandardError: standardError(areas),
    averagePrecision: mean(precisions),
    averagePrecisionStandardError: standardError(precisions),
  }
}

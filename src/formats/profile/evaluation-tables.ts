import type { ScoredStructure, Scores } from '../../core/structure-scores.js'
import { type Cell, writeTable } from '../table/writer.js'

const KEY_COLUMNS = ['ChrID', 'Strand', 'Structure', 'Base']

const SCORE_COLUMNS: Record<keyof Scores, string> = {
  auc: 'AUC',
  aucLow: 'AUC_Low',
  aucHigh: 'AUC_High',
  prArea: 'PR_Area',
  threshold: 'Threshold',
  f1: 'F1',
  sensitivity: 'Sensitivity',
  specificity: 'Specificity',
  precision: 'Precision',
  npv: 'NPV',
  accuracy: 'Accuracy',
  unpaired: 'Unpaired',
  paired: 'Paired',
}
const SCORE_NAMES = Object.keys(SCORE_COLUMNS) as (keyof Scores)[]

function* scoreRows(structures: Iterable<ScoredStructure>): Generator<Cell[]> {
  for (const { reference, strand, structure, curves } of structures) {
    const key = [reference, strand, structure]
    if (curves.length === 0) yield [...key, 'all', ...SCORE_NAMES.map(() => null)]
    for (const { base, scores } of curves) yield [...key, base, ...SCORE_NAMES.map((name) => scores[name])]
  }
}

/** Writes `evaluation.csv`. */
export function writeScoresTable(path: string, structures: Iterable<ScoredStructure>): void {
  writeTable(path, [...KEY_COLUMNS, ...Object.values(SCORE_COLUMNS)], scoreRows(structures))
}

/** Writes `curves.csv`. Recall is the true positive rate under another name. */
export function writeCurvesTable(path: string, structures: Iterable<ScoredStructure>): void {
  writeTable(path, [...KEY_COLUMNS, 'Threshold', 'TPR', 'FPR', 'Precision', 'Recall'], (table) => {
    for (const { reference, strand, structure, curves } of structures) {
      for (const { base, points } of curves) {
        const { threshold, tpr, fpr, precision } = points
        for (let i = 0; i < threshold.length; i++) {
          table.text(reference).strand(strand).text(structure).text(base)
          table.number(threshold[i]!).number(tpr[i]!).number(fpr[i]!)
          table.number(precision[i]!).number(tpr[i]!).endRow()
        }
      }
    }
  })
}

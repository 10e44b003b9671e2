export const MEASURES = ['tpr', 'fpr', 'precision', 'accuracy', 'f1', 'mcc'] as const
export type Measure = (typeof MEASURES)[number]

/** How the rule "modified if the score is at least `cutoff`" does. 0/0 is NaN. */
export type CutoffResult = Record<'cutoff' | 'tp' | 'fp' | 'tn' | 'fn' | Measure, number>

export interface MeanResult {
  cutoff: number
  mean: Record<Measure, number>
  standardError: Record<Measure, number>
}

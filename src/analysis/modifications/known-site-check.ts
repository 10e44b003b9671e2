import { type Check, judged, notChecked } from '../../core/checks.js'
import { formatCount, quote } from '../../core/wording.js'
import type { ColumnEvaluation } from './evaluation.js'
import { CHANCE_AUC, USEFUL_AUC } from './models/checks.js'

/**
 * Whether the main score finds the given sites in any sample. One is enough, since a mutant may truly lack them. So may
 * all the samples, and so only a model fails: nothing else shows that it suits these data.
 */
export function knownSitesCheck({ column, samples }: ColumnEvaluation, isModel: boolean): Check {
  const judgedSamples = samples.filter(({ auc }) => !Number.isNaN(auc))
  if (judgedSamples.length === 0) {
    return notChecked(
      'knownSites',
      `No sample has ${column} both at a given site and elsewhere.`,
      'Give sites that the reads cover, or loosen the limits of "evaluation".',
    )
  }
  const { sample, auc, positives } = judgedSamples.reduce((best, one) => (one.auc > best.auc ? one : best))
  return judged(
    {
      name: 'knownSites',
      verdict: auc >= USEFUL_AUC ? 'pass' : isModel && auc < CHANCE_AUC ? 'fail' : 'warn',
      value: auc,
      threshold: USEFUL_AUC,
      message: `${column} finds the ${formatCount(positives)} given sites with a ROC AUC of ${auc.toFixed(2)} in its best sample, ${quote(sample)}. Chance gives 0.5.`,
    },
    `${isModel ? 'The model does not suit these data' : 'The treatment did not work'}, or these samples lack the sites. Check too that the sites count from 1.`,
  )
}

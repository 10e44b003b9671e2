import type { Warning } from '../../core/errors.js'
import { mannWhitneyTest, wilcoxonTest } from '../../stats/rank-tests.js'
import type { CompareOptions, Groups } from './compare.js'

/** A rank test of a few samples cannot give a small p-value, and would otherwise seem to have found no change. */
export function powerWarnings(groups: Groups<unknown>, { test, alpha }: CompareOptions): Warning[] {
  if (test !== 'mann-whitney' && test !== 'wilcoxon') return []
  const higher = groups[0].map((_, i) => i + 1)
  const lower = groups[1].map((_, i) => -i)
  const least = (test === 'wilcoxon' ? wilcoxonTest : mannWhitneyTest)(higher, lower).pValue
  if (least < alpha) return []
  const message =
    `With ${higher.length} and ${lower.length} samples, ${test} cannot give a p-value below ` +
    `${Number(least.toPrecision(3))} even when the groups are wholly apart. Use t-test, or more replicates.`
  return [{ code: 'TOO_FEW_REPLICATES', message }]
}

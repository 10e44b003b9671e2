import type { Groups } from '../../analysis/comparison/compare.js'
import { mannWhitneyTest, wilcoxonTest } from '../../stats/rank-tests.js'
import type { StepContext } from '../../engine/definition.js'
import type { CompareJobOptions } from '../../options/compare/resolve.js'

/** A rank test of a few samples cannot give a small p-value, and would otherwise seem to have found no change. */
export function warnIfPowerless(
  context: Pick<StepContext, 'warn'>,
  groups: Groups<unknown>,
  { test, alpha }: CompareJobOptions,
): void {
  if (test !== 'mann-whitney' && test !== 'wilcoxon') return
  const [higher, lower] = [groups[0].map((_, i) => i + 1), groups[1].map((_, i) => -i)]
  const least = (test === 'wilcoxon' ? wilcoxonTest : mannWhitneyTest)(higher, lower).pValue
  if (least < alpha!) return
  context.warn({
    code: 'TOO_FEW_REPLICATES',
    message:
      `With ${higher.length} and ${lower.length} samples, ${test} cannot give a p-value below ` +
      `${Number(least.toPrecision(3))} even when the groups are wholly apart. Use t-test, or more replicates.`,
  })
}

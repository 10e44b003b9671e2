import { type Check, judged } from '../../core/checks.js'
import type { Warning } from '../../core/errors.js'
import { mannWhitneyTest, wilcoxonTest } from '../../stats/rank-tests.js'
import { studentTwoSided } from '../../stats/student.js'
import type { CompareOptions, Groups } from './compare.js'

/** A local change is taken to cover this share of the positions. After correction it then needs a p-value of that share of alpha. */
const LOCAL_SHARE = 0.1
/** A change of this many standard deviations of the replicates is plain to the eye. */
const PLAIN_CHANGE = 6

function isRankTest({ test }: CompareOptions): boolean {
  return test === 'mann-whitney' || test === 'wilcoxon'
}

/** The p-value of a rank test when the groups are wholly apart. */
function leastPValue(groups: Groups<unknown>, { test }: CompareOptions): number {
  const higher = groups[0].map((_, i) => i + 1)
  const lower = groups[1].map((_, i) => -i)
  return (test === 'wilcoxon' ? wilcoxonTest : mannWhitneyTest)(higher, lower).pValue
}

function pValueOfPlainChange([first, second]: Groups<unknown>): number {
  const t = PLAIN_CHANGE / Math.sqrt(1 / first.length + 1 / second.length)
  return studentTwoSided(t, first.length + second.length - 2)
}

/** A rank test of a few samples cannot give a small p-value, and would otherwise seem to have found no change. */
export function powerWarnings(groups: Groups<unknown>, options: CompareOptions): Warning[] {
  if (!isRankTest(options)) return []
  const least = leastPValue(groups, options)
  if (least < options.alpha) return []
  const message =
    `With ${groups[0].length} and ${groups[1].length} samples, ${options.test} cannot give a p-value below ` +
    `${Number(least.toPrecision(3))} even when the groups are wholly apart. Use t-test, or more replicates.`
  return [{ code: 'TOO_FEW_REPLICATES', message }]
}

/** For the tests whose power is set by the number of replicates. One that has found something has shown its power. */
export function powerChecks(groups: Groups<unknown>, options: CompareOptions, hasFound: boolean): Check[] {
  const { test, alpha } = options
  const isRanked = isRankTest(options)
  if (!isRanked && test !== 't-test') return []
  const value = isRanked ? leastPValue(groups, options) : pValueOfPlainChange(groups)
  const isBlind = isRanked && value >= alpha
  const threshold = isBlind || hasFound ? alpha : LOCAL_SHARE * alpha
  const verdict = isBlind ? 'fail' : hasFound || value < threshold ? 'pass' : 'warn'
  const change = isRanked ? 'groups that are wholly apart' : `a change of ${PLAIN_CHANGE} standard deviations`
  const message = `With ${groups[0].length} and ${groups[1].length} samples, ${test} gives ${change} a p-value of ${Number(value.toPrecision(3))}.`
  const effect = isBlind
    ? `No position can be significant at an alpha of ${alpha}, whatever the data.`
    : 'After correction, a change in a tenth of the positions would be missed, so finding none says little.'
  return [
    judged(
      { name: 'power', verdict, value, threshold, message },
      `${effect} ${isRanked ? 'Set test to t-test, or add replicates.' : 'Add replicates.'}`,
      isRanked ? 'test' : undefined,
    ),
  ]
}

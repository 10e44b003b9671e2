import { type Check, judged } from '../../core/checks.js'
import type { PairwiseSummary } from './summary.js'

/** As many of a library's references may be too shallow for pairs as may be missing from its profile. */
const MOST_SHALLOW_SHARE = 0.2
const REMEDY = 'Where the data are too shallow, a lack of pairs is no evidence that there are none.'

/** Whether the data were deep enough to test pairs. `references` is how many were tried. */
export function pairwiseChecks(summary: PairwiseSummary, references: number): Check[] {
  const { status, message, tooShallowReferences, ring } = summary
  const value = references > 0 ? tooShallowReferences / references : NaN
  const verdict = status === 'too-shallow' || value > MOST_SHALLOW_SHARE ? 'warn' : 'pass'
  const checks = [
    judged({ name: 'pairwiseDepth', value, threshold: MOST_SHALLOW_SHARE, verdict, message }, REMEDY),
  ]
  if (!ring) return checks
  const ringCheck = { name: 'ringDepth', value: ring.validPairs, threshold: 1, message: ring.message }
  return [
    ...checks,
    judged({ ...ringCheck, verdict: ring.status === 'too-shallow' ? 'warn' : 'pass' }, REMEDY),
  ]
}

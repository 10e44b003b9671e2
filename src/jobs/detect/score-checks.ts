// The checks of a detect job's models, and of its scores at the given sites.
import type { ColumnEvaluation } from '../../analysis/modifications/evaluation.js'
import { knownSitesCheck } from '../../analysis/modifications/known-site-check.js'
import { modelSkillCheck, trainingSitesCheck } from '../../analysis/modifications/models/checks.js'
import type { Model } from '../../analysis/modifications/models/predictor.js'
import { siteFingerprint } from '../../analysis/modifications/models/site-fingerprint.js'
import type { Check } from '../../core/checks.js'
import { quote } from '../../core/wording.js'
import { isDetecting } from './args.js'
import type { DetectionScope } from './scope.js'

export function scoreChecks(
  { job, counted, sites, detector, runs }: DetectionScope,
  models: readonly Model[],
  evaluations: readonly ColumnEvaluation[],
): Check[] {
  const checks = models.map(({ name, heldOut }) => modelSkillCheck(`The model ${quote(name)}`, heldOut))
  const main = evaluations.find(({ column }) => column === detector?.mainScore)
  if (main && isDetecting(job)) checks.push(knownSitesCheck(main, models.length > 0))
  if (models.length === 0 || sites.length === 0) return checks

  const fingerprints = sites.map(({ transcript, index }) =>
    siteFingerprint(counted.sequenceOf(transcript), index),
  )
  // Models that are kept apart take turns in the runs.
  const runsPerSample = runs.length / counted.samples.length
  models.forEach((model, number) => {
    const own = main?.samples.filter((_, run) => runsPerSample === 1 || run % runsPerSample === number) ?? []
    const precisions = own.map(({ averagePrecision }) => averagePrecision).filter(Number.isFinite)
    checks.push(
      trainingSitesCheck(model, fingerprints, precisions.length > 0 ? Math.max(...precisions) : NaN),
    )
  })
  return checks
}

import { storedQualityChecks } from '../../analysis/reactivity/checks.js'
import { maskColumn } from '../../analysis/reactivity/mask.js'
import { type Range, toIntervals } from '../../core/references.js'
import type { TaskContext } from '../../engine/task.js'
import { loadProfiles, type StoredProfile } from '../inputs/profiles.js'
import { scoreProfiles, type Scoring } from '../steps/evaluate.js'
import type { Findings } from '../steps/profile-report.js'
import type { EvaluateSummary } from './summary.js'

export async function evaluateStored(
  {
    stored,
    structures,
    mask,
    evaluation,
    figures,
  }: Scoring & { stored: StoredProfile; mask: Range[]; figures: boolean },
  context: TaskContext<EvaluateSummary>,
): Promise<Findings<'profiles' | 'evaluations'>> {
  const profiles = await loadProfiles(context, stored)
  for (const { reactivity, tracks } of profiles)
    maskColumn(reactivity, tracks, toIntervals(mask, tracks.references, 'mask'))
  context.addChecks(profiles.flatMap(storedQualityChecks))
  const evaluations = await scoreProfiles(context, profiles, { structures, evaluation, mustScore: true })
  return figures ? { profiles, evaluations } : null
}

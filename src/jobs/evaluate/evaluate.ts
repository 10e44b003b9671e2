import type { TaskContext } from '../../engine/task.js'
import { loadProfiles, type StoredProfile } from '../inputs/profiles.js'
import { scoreProfiles, type Scoring } from '../steps/evaluate.js'
import type { Findings } from '../steps/profile-report.js'
import type { EvaluateSummary } from './summary.js'

export async function evaluateStored(
  { stored, structures, evaluation, figures }: Scoring & { stored: StoredProfile; figures: boolean },
  context: TaskContext<EvaluateSummary>,
): Promise<Findings<'profiles' | 'evaluations'>> {
  const profiles = await loadProfiles(context, stored)
  const evaluations = await scoreProfiles(context, profiles, { structures, evaluation, mustScore: true })
  return figures ? { profiles, evaluations } : null
}

import type { TaskContext, TaskRef } from '../../engine/task.js'
import { scoreProfiles, type Scoring } from '../steps/evaluate.js'
import type { Findings } from '../steps/profile-report.js'
import type { ProfileSummary } from './summary.js'

export async function evaluateProfiles(
  args: Scoring & { profiles: TaskRef<Findings<'profiles'>>; figures: boolean },
  context: TaskContext<ProfileSummary>,
): Promise<Findings<'evaluations'>> {
  const { profiles } = (await context.load(args.profiles))!
  const evaluations = await scoreProfiles(context, profiles, args)
  return args.figures ? { evaluations } : null
}

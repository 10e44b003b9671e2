import type { TaskContext, TaskRef } from '../../engine/task.js'
import type { ProfileResults } from '../../reports/profile/report.js'
import { defineReport } from './report-task.js'

/** What one task found. It is null if no later task needs it, so never in a job with a report. */
export type Findings<Fields extends keyof ProfileResults> = Pick<ProfileResults, Fields> | null

interface ProfileReportArgs extends Pick<ProfileResults, 'type' | 'options' | 'choices'> {
  profiles: TaskRef<
    Findings<'profiles' | 'digests' | 'fits' | 'maskedVariants' | 'countingFacts' | 'evaluations'>
  >
  pairwise?: TaskRef<Findings<'pairwise'>> | null
  evaluations?: TaskRef<Findings<'evaluations'>> | null
}

/** The report of a `profile`, `normalize` or `evaluate` job. */
export const profileReportTask = defineReport(async () => {
  const { profileReport } = await import('../../reports/profile/report.js')
  return async (
    { type, options, choices, profiles, pairwise, evaluations }: ProfileReportArgs,
    context: TaskContext<unknown>,
  ) => {
    const { warnings, checks, samples } = await context.summary()
    return profileReport({
      type,
      options,
      choices,
      warnings,
      checks,
      samples,
      ...(await context.load(profiles))!,
      ...(pairwise && (await context.load(pairwise))),
      ...(evaluations && (await context.load(evaluations))),
    })
  }
})

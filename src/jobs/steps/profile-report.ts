import { SAVED_PAIRWISE } from '../../analysis/pairwise/input.js'
import { SAVED_PROFILES } from '../../core/detailed-profile.js'
import type { JobSummary, Step, StepContext } from '../../engine/definition.js'
import type { ProfileResults } from '../../reports/profile/report.js'
import { SAVED_EVALUATIONS } from './plan-evaluation.js'
import { reportStep } from './report.js'

type ProfileSummary = Pick<ProfileResults, 'type' | 'options' | 'warnings' | 'checks'> & {
  pairwise?: NonNullable<ProfileResults['pairwise']>['summary']
}

async function gatherResults(context: StepContext, summary: JobSummary): Promise<ProfileResults> {
  const { type, options, warnings, checks, pairwise } = summary as ProfileSummary
  return {
    type,
    options: summary.samples?.length ? options : { ...options, counting: null },
    warnings,
    checks,
    profiles: await context.load(SAVED_PROFILES),
    evaluations: summary.evaluation ? await context.load(SAVED_EVALUATIONS) : [],
    pairwise: pairwise && { summary: pairwise, maps: await context.load(SAVED_PAIRWISE) },
  }
}

/** The last step of `profile`, `normalize` and `evaluate`, or none. */
export function profileReportSteps(figures: boolean): Step[] {
  if (!figures) return []
  return [
    reportStep(async (context, summary) => {
      const { profileReport } = await import('../../reports/profile/report.js')
      return profileReport(await gatherResults(context, summary))
    }),
  ]
}
